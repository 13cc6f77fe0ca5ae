import { oncePerProcess } from './once-per-process.js';

/** Carries the current `Scope` through `await`, timers and callbacks. `AsyncLocalStorage` has this shape. */
interface CurrentScopeStorage {
  getStore(): unknown;
  run<T>(scope: unknown, work: () => T): T;
}

/**
 * Where `tenon-di/ambient` leaves its storage, once a scope has been made current. The engine cannot import it, since
 * the main entry runs in browsers, but it must build whatever outlives a request outside that request's current scope.
 */
export const currentScopeHolder = /* @__PURE__ */ oncePerProcess<{ storage: CurrentScopeStorage | undefined }>(
  'currentScope',
  () => ({ storage: undefined }),
);

/** Calls `work` with `scope` as the current scope, or with none if it is `undefined`. It makes no storage. */
export function switchCurrentScope<T>(scope: unknown, work: () => T): T {
  const { storage } = currentScopeHolder();
  return storage && storage.getStore() !== scope ? storage.run(scope, work) : work();
}

/** The key of the method that resolves as `resolve` does, and still serves while the scope is being disposed. */
export const resolveAmbientKey: unique symbol = /* @__PURE__ */ Symbol.for('tenon-di.resolveAmbient');

/** A scope of any copy of Tenon, as `ambient` and `currentValue` see it. A test's stand-in has only `resolve`. */
export interface AmbientScope {
  resolve(dependency: unknown, parameters?: unknown): unknown;
  /** With `onlyValue`, it gives `undefined` for all but a provided scope value. A scope of 0.2.0 passes that over. */
  [resolveAmbientKey]?(dependency: unknown, parameters?: unknown, onlyValue?: boolean): unknown;
}
