import { currentScopeHolder } from '../../protocol/current-scope.js';
import { edgesOf, mapLink, type Link, type Node, type Plan } from '../planning/graph.js';

/** How an instance can come to differ from one scope to the next. */
export interface ScopeDependence {
  /** A scope value that it depends on, if there is one. */
  scopeValue: Node | undefined;
  /** What it gets from the scope that builds it may differ between scopes. */
  dependsOnOwnScope: boolean;
  /** The functions that give the scopes of its `ambient` dependencies, each with whether values may be read there. */
  readonly scopesOfCall: Map<() => unknown, boolean>;
}

/** Looks through everything that the node needs, whether it is built at once or later. */
export function scopeDependenceOf(start: Node): ScopeDependence {
  const found: ScopeDependence = { scopeValue: undefined, dependsOnOwnScope: false, scopesOfCall: new Map() };
  const differsIn = (scopeOfCall: (() => unknown) | undefined): unknown =>
    scopeOfCall ? found.scopesOfCall.set(scopeOfCall, true) : (found.dependsOnOwnScope = true);
  // A mixin's host is not known here, and may have ambient dependencies.
  if (start.call?.usesHost) differsIn(() => currentScopeHolder().storage?.getStore() ?? start);
  // The nodes that are reached, by what gives the scope that they are resolved from.
  const reached = new Map<(() => unknown) | undefined, Set<Node>>([[undefined, new Set([start])]]);
  const queue: [Node, (() => unknown) | undefined][] = [[start, undefined]];
  for (const [node, scopeOfCall] of queue) {
    const { args, extras, plan, component } = node;
    const isValue = component.definition.kind === 'scope-value';
    if (isValue) found.scopeValue ??= node;
    // A child scope's own registration is as private as a value.
    if (isValue || component.level > start.component.level) differsIn(scopeOfCall);
    const lookInto = (link: Link, ambientScope?: () => unknown): unknown =>
      mapLink(link, (part) => {
        if (part.kind === 'ambient') {
          found.scopesOfCall.set(part.scopeOfCall, !!found.scopesOfCall.get(part.scopeOfCall));
          lookInto(part.planned, part.scopeOfCall);
        }
        // The build cannot see what a Scope is asked for.
        if (part.kind === 'scope' && (ambientScope || component.lifetime !== 'singleton') && mayHaveValues(plan))
          differsIn(ambientScope ?? scopeOfCall);
        return false;
      });
    for (const link of [...args, ...(extras?.properties ?? []), ...(extras?.hooks ?? [])]) lookInto(link);
    for (const [to, edge] of edgesOf(node)) {
      const giver = edge.scopeOfCall ?? scopeOfCall;
      const nodes = reached.get(giver) ?? new Set();
      if (!nodes.has(to)) queue.push([to, giver]);
      reached.set(giver, nodes.add(to));
    }
  }
  return found;
}

function mayHaveValues({ parent, catalog }: Plan): boolean {
  return !!parent || catalog.offers.some(({ component }) => component.definition.kind === 'scope-value');
}
