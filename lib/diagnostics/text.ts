import type { Graph, GraphNode } from '../container/graph-data.js';
import { detailsOf, groupBy, labelOf, titlesOf, visible } from './labels.js';
import { needGraph } from './need-graph.js';

// A longer chain goes on in a tree of its own. That keeps lines readable, and the recursion shallow.
const maxIndent = 60;

/** Draws a graph as trees, one for each service that nothing depends on, followed by the problems and warnings. */
export function toText(graph: Graph): string {
  needGraph('toText', graph);
  const { nodes, edges } = graph;
  const byId = new Map(nodes.map((node) => [node.id, node]));
  const needs = groupBy(edges, ({ from }) => from);
  const needed = new Set(edges.map(({ to }) => to));
  const titles = titlesOf(nodes);
  const drawn = new Set<GraphNode>();
  const cutOff: GraphNode[] = [];
  const lines: string[] = [];

  function draw(node: GraphNode, lead: string, indent: string): void {
    const { name, unique } = titles.get(node)!;
    if (drawn.has(node)) return void lines.push(`${lead}${visible(unique)} (see above)`);
    if (indent.length > maxIndent) {
      cutOff.push(node);
      return void lines.push(`${lead}${visible(unique)} (see below)`);
    }
    drawn.add(node);
    const details = [...detailsOf(node, graph), ...(node.module ? [`from ${node.module}`] : [])];
    lines.push(`${lead}${visible(name)}  [${visible(details.join('; '))}]`);
    needs.get(node.id)?.forEach((edge, position, { length }) => {
      const isLast = position === length - 1;
      const label = visible(labelOf(edge));
      draw(
        byId.get(edge.to)!,
        `${indent}${isLast ? '└─' : '├─'} ${label && `${label}: `}`,
        indent + (isLast ? '   ' : '│  '),
      );
    });
  }

  // What is left after the roots can be reached only from a loop.
  for (const root of [...nodes.filter(({ id }) => !needed.has(id)), ...nodes]) {
    for (let node: GraphNode | undefined = root; node; node = cutOff.pop()) if (!drawn.has(node)) draw(node, '', '');
  }
  for (const kind of ['problem', 'warning'] as const) {
    graph[`${kind}s`].forEach(({ code, message }, position) => {
      if (lines.length) lines.push('');
      lines.push(`${kind} ${position + 1}: ${code}`, ...message.split('\n').map((line) => `  ${visible(line)}`));
    });
  }
  return lines.map((line) => `${line}\n`).join('');
}
