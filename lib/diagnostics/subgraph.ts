import type { Graph } from '../container/graph-data.js';
import { TenonError } from '../services/errors.js';
import { nameOf, quote, suggest } from '../util/names.js';
import type { Service } from '../services/service.js';
import { groupBy, namesOf } from './labels.js';
import { needGraph } from './need-graph.js';

/** Which part of a graph to keep. With both, it is the failures beneath the root. */
export interface SubgraphOptions {
  /** A service or class, or its name. It is kept with all that it depends on. */
  readonly root?: Service;
  /** Keeps the nodes that take part in a problem, and one way down to each. */
  readonly problemsOnly?: boolean;
}

/**
 * Cuts a graph down to one root or to its failures, ready for drawing.
 *
 * @example toMermaid(subgraph(builder.inspect(), { root: OrderController }))
 */
export function subgraph(graph: Graph, { root, problemsOnly }: SubgraphOptions = {}): Graph {
  needGraph('subgraph', graph);
  if (root !== undefined) graph = keeping(graph, beneath(graph, nameOf(root)), false);
  return problemsOnly ? { ...keeping(graph, failures(graph), true), warnings: [] } : graph;
}

function beneath({ nodes, edges }: Graph, name: string): Set<string> {
  const kept = new Set(nodes.filter((node) => namesOf(node).includes(name)).map(({ id }) => id));
  if (!kept.size) {
    throw new TenonError('missing-service', `The graph has no ${quote(name)}.${suggest(name, nodes.flatMap(namesOf))}`);
  }
  const needs = groupBy(edges, ({ from }) => from);
  for (const id of kept) needs.get(id)?.forEach(({ to }) => kept.add(to));
  return kept;
}

function failures({ nodes, edges }: Graph): Set<string> {
  const kept = new Set(nodes.filter(({ problems }) => problems.length).map(({ id }) => id));
  const consumers = groupBy(edges, ({ to }) => to);
  for (const id of kept) kept.add(consumers.get(id)?.[0]!.from ?? id);
  return kept;
}

/** A problem that concerns no node, such as a factory exposed as nothing, stays only with `allProblems`. */
function keeping(graph: Graph, ids: Set<string>, allProblems: boolean): Graph {
  const nodes = graph.nodes.filter(({ id }) => ids.has(id));
  const marked = new Set(nodes.flatMap(({ problems }) => problems));
  const positions = [...graph.problems.keys()].filter((position) => allProblems || marked.has(position));
  const renumbered = new Map(positions.map((old, position) => [old, position]));
  const names = new Set(nodes.flatMap(namesOf));
  return {
    nodes: nodes.map((node) => ({ ...node, problems: node.problems.map((old) => renumbered.get(old)!) })),
    edges: graph.edges.filter(({ from, to }) => ids.has(from) && ids.has(to)),
    problems: positions.map((position) => graph.problems[position]!),
    warnings: graph.warnings.filter(({ path }) => names.has(path.at(-1)!)),
  };
}
