import { oncePerProcess } from './once-per-process.js';

/** Carries the current `Scope` through `await`, timers and callbacks. `AsyncLocalStorage` has this shape. */
export interface CurrentScopeStorage {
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

/** Calls `work` with `scope` as the current scope, or with none if it is `undefined`. */
export function withCurrentScope<T>(scope: unknown, work: () => T): T {
  const { storage } = currentScopeHolder();
  return storage && storage.getStore() !== scope ? storage.run(scope, work) : work();
}
