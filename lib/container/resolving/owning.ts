// Hands each new instance to its scope, by the rules of `lifetimes/ownership.ts`.
import { addStoppers, leaveToUser, takeIfDisposable, takeWithHooks } from '../../lifetimes/ownership.js';
import { releasesOf, type Definition } from '../registering/definition.js';
import { isGiven, type State } from './runtime.js';

/** What a registration made becomes the scope's to dispose. What it was given, or only hands on, does not. */
export function takeOwnership(definition: Definition, scope: State, instance: unknown): void {
  if (isGiven(definition)) return;
  const releases = releasesOf(definition);
  if (releases) takeWithHooks(scope, instance, releases, definition);
  else if (definition.isExternallyOwned) leaveToUser(scope, instance);
  else if (definition.kind !== 'selector') takeIfDisposable(scope, instance, definition, !!definition.implementation);
}

/** Whether `takeOwnership` has something to do even for an instance that has no disposal method. */
export function takesEveryInstance(definition: Definition): boolean {
  return !!(definition.isExternallyOwned || releasesOf(definition));
}

/** Has the scope run the hooks of a registered instance or a provided value, whether or not it is ever resolved. */
export function takeGiven(scope: State, definition: Definition, value: unknown): void {
  const { releases, stoppers } = definition;
  if (releases) takeWithHooks(scope, value, releases, definition);
  if (stoppers) addStoppers(scope, value, stoppers, definition);
}
