import { edgesOf, mapLink, type Node } from './graph.js';

/** How an instance can come to differ from one scope to the next. */
export interface ScopeDependence {
  /** A scope value that it depends on, if there is one. */
  scopeValue: Node | undefined;
  /** What it gets from the scope that builds it may differ between scopes. */
  dependsOnOwnScope: boolean;
  /** The functions that give the scopes in which its `ambient` dependencies find scope values. */
  readonly scopesOfCall: Set<() => unknown>;
}

/** Looks through everything that the node needs, whether it is built at once or later. */
export function scopeDependenceOf(start: Node): ScopeDependence {
  const found: ScopeDependence = { scopeValue: undefined, dependsOnOwnScope: false, scopesOfCall: new Set() };
  // The nodes that are reached, by what gives the scope that they are resolved from.
  const reached = new Map<(() => unknown) | undefined, Set<Node>>([[undefined, new Set([start])]]);
  const queue: [Node, (() => unknown) | undefined][] = [[start, undefined]];
  for (const [node, scopeOfCall] of queue) {
    const { definition, level, lifetime } = node.component;
    const isValue = definition.kind === 'scope-value';
    if (isValue) found.scopeValue ??= node;
    // A child scope's own registration is as private as a value, and the build cannot see what a Scope is asked for.
    if (isValue || level > start.component.level || (lifetime !== 'singleton' && mayAskForValues(node))) {
      if (scopeOfCall) found.scopesOfCall.add(scopeOfCall);
      else found.dependsOnOwnScope = true;
    }
    for (const [to, edge] of edgesOf(node)) {
      const giver = edge.scopeOfCall ?? scopeOfCall;
      const nodes = reached.get(giver) ?? new Set();
      if (!nodes.has(to)) queue.push([to, giver]);
      reached.set(giver, nodes.add(to));
    }
  }
  return found;
}

function mayAskForValues({ args, extras, plan }: Node): boolean {
  let takesScope = false;
  for (const link of [...args, ...(extras?.properties ?? []), ...(extras?.hooks ?? [])]) {
    mapLink(link, ({ kind }) => void (takesScope ||= kind === 'scope'));
  }
  return (
    takesScope &&
    (!!plan.parent || plan.catalog.offers.some(({ component }) => component.definition.kind === 'scope-value'))
  );
}
