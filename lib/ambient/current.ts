import { AsyncLocalStorage } from 'node:async_hooks';
import { currentScopeHolder, switchCurrentScope } from '../protocol/current-scope.js';
import type { Scope } from '../entries/index.js';

/** The scope of the nearest `runInScope`, or of the web request being served; `undefined` outside both. */
export function currentScope(): Scope | undefined {
  return currentScopeHolder().storage?.getStore() as Scope | undefined;
}

/** Calls `work` with `scope` as the current scope. */
export function withCurrentScope<T>(scope: Scope, work: () => T): T {
  // The storage is made on first use, since it slows every promise in the process, and the engine looks for it.
  return (currentScopeHolder().storage ??= new AsyncLocalStorage()).run(scope, work);
}

/** The same for a method, which spares code that runs for every request a new closure. */
export function applyWithCurrentScope<This, Args extends unknown[], T>(
  scope: Scope,
  method: (this: This, ...args: Args) => T,
  self: This,
  args: Args,
): T {
  const storage = (currentScopeHolder().storage ??= new AsyncLocalStorage()) as AsyncLocalStorage<unknown>;
  return storage.run(scope, Reflect.apply<This, Args, T>, method, self, args);
}

/** Calls `work` with no current scope, so that nothing which it starts can see the caller's. */
export function withNoCurrentScope<T>(work: () => T): T {
  return switchCurrentScope(undefined, work);
}
