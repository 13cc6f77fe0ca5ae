// All that the adapters change on Node's own objects, besides adding listeners:
// - The request gets the key of protocol/exchange.ts, under which its scopes are kept.
// - The request's and the response's `emit` are wrapped, unless `ambient` is false.
// - A pipelined response whose connection is lost is closed.
import type { EventEmitter } from 'node:events';
import type { ServerResponse } from 'node:http';
import { isFunction } from '../../util/values.js';
import type { Exchange } from './exchange.js';

/**
 * Makes the request's scope current in an emitter's listeners. Stream events come from the connection, which has no
 * current scope, or that of an earlier request. Whatever follows a parser that goes on from 'end' would inherit that.
 */
export function emitInScope(emitter: EventEmitter, exchange: Exchange): void {
  const { emit } = emitter as { emit: unknown };
  // The request that `app.injectWS()` makes is a plain object.
  if (!isFunction(emit)) return;
  emitter.emit = (...args: [event: string, ...unknown[]]) =>
    // Most events have no listener, and switching the current scope costs more than all else that an event does.
    (emitter.listenerCount(args[0])
      ? exchange.current.apply(emit, emitter, args)
      : emit.apply(emitter, args)) as boolean;
}

/**
 * When a connection drops, Node closes the response that is being sent, but not those that wait for their turn. A stream
 * that is piped into one of them would never end, and nor would a method that awaits it. This does what Node does for
 * the first response, with the flag by which Node closes none twice.
 */
export function closeQueuedResponse(response: ServerResponse & { _closed?: boolean }): void {
  if (response._closed) return;
  response.destroyed = response._closed = true;
  response.emit('close');
}
