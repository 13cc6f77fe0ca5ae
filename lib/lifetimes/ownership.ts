import { isFunction, isObject } from '../services/values.js';
import { enlist, findProvision, type Release, type ScopeState } from './scope-state.js';

// Where a runtime lacks these symbols, compilers and polyfills fall back on the registered ones.
export const asyncDisposeSymbol: typeof Symbol.asyncDispose = Symbol.asyncDispose ?? Symbol.for('Symbol.asyncDispose');
const disposeSymbol: typeof Symbol.dispose = Symbol.dispose ?? Symbol.for('Symbol.dispose');

function disposerOf(instance: Record<PropertyKey, unknown>): unknown {
  let method;
  return (
    (isFunction((method = instance[asyncDisposeSymbol])) ||
      isFunction((method = instance[disposeSymbol])) ||
      isFunction((method = instance.dispose))) &&
    method
  );
}

function callDisposer(instance: unknown): unknown {
  return (disposerOf(instance as Record<PropertyKey, unknown>) as () => unknown).call(instance);
}

/** Whether the object has a disposal member, even a field that holds no function yet. */
export function mayBeDisposable(instance: object): boolean {
  return asyncDisposeSymbol in instance || disposeSymbol in instance || 'dispose' in instance;
}

/** Marks an object as somebody's, so that a factory which hands it on does not become its owner. */
export function claim(scope: ScopeState, instance: unknown): void {
  if (isObject(instance)) scope.claimed.add(instance);
}

export function hold(scope: ScopeState, instance: unknown, release: Release): void {
  scope.holdings = { instance, release, older: scope.holdings };
  enlist(scope);
}

/** Has the scope call the instance's disposal method, unless it has none or already has an owner. */
export function ownIfDisposable(scope: ScopeState, instance: unknown): void {
  if (!isObject(instance) || !disposerOf(instance)) return;
  if (scope.claimed.has(instance) || findProvision(scope, 'value', instance)) return;
  scope.claimed.add(instance);
  hold(scope, instance, callDisposer);
}

/** Has the scope run the hooks, in order. A pooled object comes back in later scopes, but each releases it once. */
export function ownWithHooks(scope: ScopeState, instance: unknown, hooks: readonly Release[]): void {
  if (isObject(instance) && scope.claimed.has(instance)) {
    for (let held = scope.holdings; held; held = held.older) {
      if (held.instance === instance && held.release === hooks[0]) return;
    }
  }
  claim(scope, instance);
  for (let position = hooks.length; position--;) hold(scope, instance, hooks[position]!);
}
