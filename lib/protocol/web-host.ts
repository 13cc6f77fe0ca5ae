import { oncePerProcess } from './once-per-process.js';

/**
 * A host such as Cloudflare Workers, as one request sees it. It drops a request's timers and I/O when that request
 * ends, even if other requests wait for them.
 */
export interface RequestHost {
  /** Keeps the request's timers and I/O going until `work` settles. It never throws, and `work` may reject. */
  waitUntil(work: PromiseLike<unknown>): void;
}

/** Carries the host through `await`, timers and callbacks. `AsyncLocalStorage` has this shape. */
interface RequestHostStorage {
  getStore(): RequestHost | undefined;
  run<T>(host: RequestHost, work: () => T): T;
}

/**
 * Where an adapter leaves its storage, once it has met such a host. The current scope cannot carry the host, since
 * shared work runs outside the request's scope, and `ambient: false` makes no scope current.
 */
export const requestHostHolder = /* @__PURE__ */ oncePerProcess<{ storage: RequestHostStorage | undefined }>(
  'requestHost',
  () => ({ storage: undefined }),
);

/**
 * The host of the request whose code is running; `undefined` on Node, Bun, Deno and in browsers. Whoever begins work
 * that other requests may wait for calls `requestHost()?.waitUntil(work)`.
 */
export function requestHost(): RequestHost | undefined {
  return requestHostHolder().storage?.getStore();
}
