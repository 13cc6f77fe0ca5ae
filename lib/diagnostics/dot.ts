import type { Graph } from '../container/graph-data.js';
import { colours, statementsOf, type Notation } from './diagram.js';
import { needGraph } from './need-graph.js';

function paint(style: keyof typeof colours): string {
  const [fill, border] = colours[style];
  return `fillcolor="${fill}" color="${border}"`;
}

const dot: Notation = {
  // Graphviz expands `\N` and its kin in HTML labels too.
  escape: (text) => text.replace(/[&<>"'[\]]/g, (sign) => `&#${sign.charCodeAt(0)};`).replaceAll('\\', '\\\\'),
  node(number, name, details, style) {
    const rows = [`<b>${name || ' '}</b>`, ...details.map((line) => `<font point-size="10">${line}</font>`)];
    const table = rows.map((row) => `<tr><td>${row}</td></tr>`).join('');
    return `n${number} [${paint(style)} label=<<table border="0" cellspacing="0" cellpadding="1">${table}</table>>]`;
  },
  module: (number, name) => [`subgraph cluster${number} { label=<${name}>`, '}'],
  edge: (from, to, label, isDeferred) =>
    `n${from} -> n${to}${label && ` [label=< ${label} >]`}${isDeferred ? ' [style=dashed]' : ''}`,
};

/** Draws a graph in Graphviz's DOT language. Render it with `dot -Tsvg`. */
export function toDot(graph: Graph): string {
  needGraph('toDot', graph);
  const statements = [
    `graph [rankdir=LR pad=0.2 fontname=Helvetica fontsize=11 labelloc=b labeljust=l style="rounded,filled" ${paint('module')}]`,
    'node [shape=box style="rounded,filled" fontname=Helvetica fontsize=12]',
    'edge [fontname=Helvetica fontsize=10 color="#64748b" arrowsize=0.7]',
    ...statementsOf(graph, dot),
  ];
  return `digraph {\n  ${statements.join('\n  ')}\n}\n`;
}
