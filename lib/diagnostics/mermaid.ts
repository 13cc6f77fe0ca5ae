import type { Graph } from '../container/graph-data.js';
import { colours, statementsOf, type Notation } from './diagram.js';
import { needGraph } from './need-graph.js';

const mermaid: Notation = {
  // Mermaid reads labels as Markdown, HTML, icons and formulas, so only what is known to be harmless stays as it is.
  // It finds `$$` and `\n` even after decoding, and `direction TB` even in quotes: an invisible joiner parts those.
  escape: (text) =>
    text.replace(/[$\\]|direction/g, '$&\u2060').replace(/[^a-z\d ,]/giu, (sign) => `#${sign.codePointAt(0)};`),
  node: (number, name, details, style) =>
    `n${number}("<b>${name}</b>${details.map((line) => `<br><small>${line}</small>`).join('')}"):::${style}`,
  module: (number, name) => [`subgraph m${number}["${name}"]`, `end\n  class m${number} module`],
  edge: (from, to, label, isDeferred) => `n${from} ${isDeferred ? '-.->' : '-->'}${label && `|"${label}"|`} n${to}`,
};

/** Draws a graph as a Mermaid flowchart, which GitHub and many editors render inside Markdown. */
export function toMermaid(graph: Graph): string {
  needGraph('toMermaid', graph);
  const styles = Object.entries(colours).map(
    ([style, [fill, border]]) => `classDef ${style} fill:${fill},stroke:${border},color:#0f172a`,
  );
  return `flowchart LR\n  ${[...statementsOf(graph, mermaid), ...styles].join('\n  ')}\n`;
}
