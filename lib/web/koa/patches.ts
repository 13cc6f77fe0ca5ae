// All that this adapter changes on Koa's objects, each of which lasts for one request:
// - The context's `onerror` is wrapped, after a failure.
// - A streamed body's `_read` is wrapped, unless `ambient` is false.
// See also shared/node-patches.ts.
import type { Readable } from 'node:stream';
import type { Context } from 'koa';
import { isFunction } from '../../util/values.js';
import type { NodeLease } from '../shared/node-lease.js';

/** Koa gives an error that no middleware has caught to `context.onerror`, which tells the app's 'error' listeners. */
export function handleErrorInScope(context: Context, lease: NodeLease, thrown: unknown): void {
  const onerror = context.onerror.bind(context);
  const { body } = context;
  let wasReported = false;
  // Koa may send nothing to a client that has gone, so the signs are the report and a body from earlier middleware.
  lease.isErrorHandled = () => wasReported || context.body !== body;
  context.onerror = (error) => {
    // Koa also calls this for the connection's own errors.
    wasReported ||= error === thrown;
    lease.enter(() => onerror(error));
  };
}

/** Koa starts to read a streamed body once all middleware has returned, and so outside the current scope. */
export function readBodyInScope({ res }: Context, lease: NodeLease): void {
  res.prependOnceListener('pipe', (body: Readable) => {
    const { _read } = body as { _read: unknown };
    if (isFunction(_read)) body._read = (size) => void lease.enter(() => _read.call(body, size));
  });
}
