// The build finds every cycle that the lists show. These are the ones that user code makes, by resolving more while it
// is being constructed. Each is found where user code asks, so that the reference way and the shortcuts find the same.
import type { Pending } from '../../lifetimes/pending.js';
import { maxDepth, targetOf, type Link } from '../planning/graph.js';
import { withWaiters, type Construction } from './construction.js';
import { chainTooDeep, loopAt } from './errors.js';
import type { State } from './runtime.js';

/** The resolves on the call stack that were made from inside another one. */
export const nestedResolves: { link: Link; scope: State }[] = [];

/** Throws if the same thing is being resolved further up the call stack, and otherwise records it. */
export function beginNestedResolve(link: Link, scope: State, hasParameters: boolean): void {
  if (nestedResolves.length >= maxDepth) throw chainTooDeep();
  // With other parameters, a component may well ask for one more of itself.
  if (!hasParameters && nestedResolves.some((outer) => outer.scope === scope && isSameLink(outer.link, link))) {
    throw loopAt(targetOf(link));
  }
  nestedResolves.push({ link: hasParameters ? { kind: 'constant', value: link } : link, scope });
}

function isSameLink(first: Link, second: Link): boolean {
  if (first.kind === 'keyed' && second.kind === 'keyed')
    return first.node === second.node && Object.is(first.key, second.key);
  if (first.kind !== 'all' || second.kind !== 'all') return first === second && first.kind !== 'inner';
  return (
    first.members.length === second.members.length &&
    first.members.every((each, position) => isSameLink(each, second.members[position]!))
  );
}

/** Throws if the construction was asked for, in the same way, by async code that it is itself waiting for. */
export function refuseAsyncLoop({ parent, cell, scope, key, parameters, depth }: Construction): void {
  if (depth > maxDepth) throw chainTooDeep();
  for (let outer = parent; outer && !parameters; outer = outer.parent) {
    if (outer.cell === cell && outer.scope === scope && Object.is(outer.key, key) && !outer.parameters)
      throw loopAt(cell.node);
  }
}

/** Whether `target` is waiting for `construction`, directly or not. If so, waiting for `target` would never end. */
export function isAwaitedBy(construction: Construction | undefined, target: Pending): boolean {
  if (construction) for (const each of withWaiters(construction)) if (each === target) return true;
  return false;
}
