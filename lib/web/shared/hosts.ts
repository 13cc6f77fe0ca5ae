// What a runtime passes beside a Fetch request, and what an adapter can learn from it.
import { AsyncLocalStorage } from 'node:async_hooks';
import type { IncomingMessage, ServerResponse } from 'node:http';
import { requestHostHolder, type RequestHost } from '../../protocol/web-host.js';
import { isFunction, isObject } from '../../util/values.js';
import { setRealTimeout } from './patience.js';
import { onResponseEnd } from './response-end.js';

/** What Cloudflare Workers and similar hosts pass. They stop a request's code as soon as its client hangs up. */
interface ExecutionContext {
  waitUntil(work: Promise<unknown>): void;
}

/** What `@hono/node-server` passes. */
export interface NodeBindings {
  readonly incoming: IncomingMessage;
  readonly outgoing: ServerResponse;
}

export function isExecutionContext(value: unknown): value is ExecutionContext {
  return isObject(value) && isFunction(value.waitUntil);
}

export function isNodeBindings(value: unknown): value is NodeBindings {
  return (
    isObject(value) && isObject(value.incoming) && isObject(value.outgoing) && isFunction(value.outgoing.writeHead)
  );
}

export function hostOf(context: unknown): RequestHost | undefined {
  if (!isExecutionContext(context)) return undefined;
  return {
    waitUntil(work) {
      // Whoever awaits the work reports its failure. The host would report it a second time.
      const settled = Promise.resolve(work).catch(() => {});
      try {
        context.waitUntil(settled);
      } catch {
        // A host refuses only when the request is over, and then nothing can prolong it.
      }
    },
  };
}

/** Calls `work` so that shared work which it begins, such as an async singleton, can find the host. */
export function withHost<T>(host: RequestHost | undefined, work: () => T): T {
  return host ? (requestHostHolder().storage ??= new AsyncLocalStorage<RequestHost>()).run(host, work) : work();
}

/** Calls back once nothing more can be sent. That covers bodies which the server never reads or cancels. */
export function onNodeResponseEnd({ incoming, outgoing }: NodeBindings, listener: () => void): void {
  onResponseEnd(incoming, outgoing, listener, (work) => setRealTimeout(work));
}
