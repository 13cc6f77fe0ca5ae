import type { Graph, GraphNode } from '../container/graph-data.js';
import { detailsOf, groupBy, isDeferred, labelOf, visible } from './labels.js';

/** Fill and border colours. A label also says the lifetime in words, for readers who cannot tell them apart. */
export const colours = {
  singleton: ['#dbeafe', '#3b82f6'],
  scoped: ['#dcfce7', '#22a058'],
  transient: ['#ffffff', '#94a3b8'],
  problem: ['#fee2e2', '#dc2626'],
  module: ['#f8fafc', '#cbd5e1'],
} as const;

function styleOf({ problems, lifetime }: GraphNode): keyof typeof colours {
  return problems.length || !lifetime ? 'problem' : lifetime;
}

/** How a diagram language writes each part. `number` is a node's or module's position, and the only identifier used. */
export interface Notation {
  escape(text: string): string;
  node(number: number, name: string, details: string[], style: keyof typeof colours): string;
  module(number: number, name: string): [open: string, close: string];
  edge(from: number, to: number, label: string, isDeferred: boolean): string;
}

/** The statements of a diagram: the nodes, boxed by module, then the edges. */
export function statementsOf(graph: Graph, notation: Notation): string[] {
  const text = (raw: string): string => notation.escape(visible(raw));
  const numbers = new Map(graph.nodes.map(({ id }, number) => [id, number]));
  const nodes = [...groupBy(graph.nodes, ({ module }) => module)].flatMap(([module, members], number) => {
    const lines = members.map((node) =>
      notation.node(numbers.get(node.id)!, text(node.name), detailsOf(node, graph).map(text), styleOf(node)),
    );
    if (module === undefined) return lines;
    const [open, close] = notation.module(number, text(module));
    return [open, ...lines.map((line) => `  ${line}`), close];
  });
  const edges = graph.edges.map((edge) =>
    notation.edge(numbers.get(edge.from)!, numbers.get(edge.to)!, text(labelOf(edge)), isDeferred(edge)),
  );
  return [...nodes, ...new Set(edges)];
}
