// Hands each new instance to its scope, by the rules of `lifetimes/ownership.ts`.
import { lineageOf, sourceOf } from '../../util/values.js';
import * as ownership from '../../lifetimes/ownership.js';
import { partsOf } from '../../interception/mixins/parts.js';
import { releasesOf, type Definition } from '../registering/definition.js';
import type { Cell, State } from './runtime.js';

/** What a registration made becomes the scope's to dispose. What it was given, or only hands on, does not. */
export function takeOwnership(cell: Cell, scope: State, instance: unknown): void {
  const { disposal } = cell;
  if (disposal === 'never') return;
  if (typeof disposal === 'function') return ownership.takeConstructed(scope, instance as object, disposal);
  const { definition, lifetime } = cell.node.component;
  if (isGiven(definition)) return;
  const releases = releasesOf(definition);
  if (releases) return ownership.takeWithHooks(scope, instance, releases);
  const isFirst = !disposal;
  if (definition.isExternallyOwned) ownership.leaveToUser(scope, instance);
  else if (definition.kind !== 'selector' && (isFirst || !ownership.lacksDisposer(instance))) {
    ownership.takeIfDisposable(scope, instance, !!definition.implementation);
  }
  if (isFirst && lifetime !== 'singleton') cell.disposal = disposalShownBy(instance as object, cell);
}

/** The scope takes such a value when it gets it, whether or not it is ever resolved. */
export function isGiven({ kind }: Definition): boolean {
  return kind === 'instance' || kind === 'scope-value';
}

/** Has the scope run the registration's hooks for a registered instance or a provided value. */
export function takeGiven(scope: State, { releases, stoppers }: Definition, value: unknown): void {
  if (releases) ownership.takeWithHooks(scope, value, releases);
  if (stoppers) ownership.addStoppers(scope, value, stoppers);
}

/** Asking each instance for its disposal method costs more than making it, so the first answers for a plain class. */
function disposalShownBy(instance: object, { node: { component } }: Cell): Cell['disposal'] {
  const { implementation, kind, isExternallyOwned } = component.definition;
  if (!implementation) return kind === 'selector' && !isExternallyOwned ? 'never' : 'ask';
  const { prototype } = (component.wrapper?.Class ?? implementation) as { prototype: unknown };
  if (partsOf(instance) || Object.getPrototypeOf(instance) !== prototype) return 'ask';
  if (ownership.mayBeDisposable(instance)) {
    // An instance that has an owner but no mark came from elsewhere.
    return (ownership.hasOwnerMark(instance) && !isExternallyOwned && ownership.disposerOf(instance)) || 'ask';
  }
  return 'unseen';
}

/** A class that speaks of disposal, or copies fields in, may give a disposal method to only some of its instances. */
export function settleDisposal(cell: Cell): void {
  if (cell.disposal !== 'unseen') return;
  const lineage = lineageOf(cell.node.component.definition.implementation);
  cell.disposal = lineage.some((Class) => /dispose|\.assign\(/i.test(sourceOf(Class))) ? 'ask' : 'never';
}
