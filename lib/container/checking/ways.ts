import { isEager, plainParameter, type Edge, type Node } from '../planning/graph.js';

/** For each node from which a sought one can be reached: the next node on a shortest way, and the end of that way. */
export type Ways = ReadonlyMap<Node, { readonly next?: Node; readonly end: Node }>;

/** Spreads from the sought nodes up through their consumers, so each edge is looked at once, however many ask. */
export function waysTo(
  nodes: readonly Node[],
  isSought: (node: Node) => unknown,
  follows: (from: Node, edge: Edge) => boolean,
): Ways {
  const ways = new Map<Node, { next?: Node; end: Node }>();
  const consumers = new Map<Node, Node[]>();
  for (const node of nodes) {
    if (isSought(node)) ways.set(node, { end: node });
    node.needs.forEach((to, position) => {
      if (!follows(node, node.edges?.[position] ?? plainParameter)) return;
      if (!consumers.get(to)?.push(node)) consumers.set(to, [node]);
    });
  }
  for (const [next, { end }] of ways) {
    for (const consumer of consumers.get(next) ?? []) if (!ways.has(consumer)) ways.set(consumer, { next, end });
  }
  return ways;
}

/** The nodes from `start` to the end of its way. The middle of a very long one is left out, to keep reports linear. */
export function pathAlong(ways: Ways, start: Node): Node[] {
  const { end } = ways.get(start)!;
  const path = [];
  for (let node = start; node !== end && path.length < 100; node = ways.get(node)!.next!) path.push(node);
  return [...path, end];
}

/** Whether it is built from the scope that asks for it, so that its needs are the asker's. */
export function isBuiltInPlace({ component }: Node): boolean {
  return component.lifetime !== 'singleton' && !component.tags;
}

/** The nodes, and all that those which are built in place need. A scope's plan may share these with its parent's. */
export function builtFor(starts: readonly Node[]): Node[] {
  const reached = new Set(starts);
  for (const node of reached) if (isBuiltInPlace(node)) for (const to of node.needs) reached.add(to);
  return [...reached];
}

/** The ways to a scope value or a tagged service, which only a scope that the user has prepared can give. */
export function waysToPreparedScope(nodes: readonly Node[]): Ways {
  return waysTo(
    nodes,
    ({ component }) => component.tags ?? component.definition.kind === 'scope-value',
    (from, edge) => isBuiltInPlace(from) && isEager(edge),
  );
}
