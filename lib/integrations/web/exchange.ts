import type { EventEmitter } from 'node:events';
import type { IncomingMessage, ServerResponse } from 'node:http';
import { TenonError, type Scope } from '../../index.js';
import { runInScope } from '../ambient/ambient.js';
import { Lease } from './lease.js';
import { onResponseEnd } from './response-end.js';

/** What the adapters know about a request that has passed one of them. */
interface Exchange {
  /** In the container that the request passed last. */
  current: Lease;
  /** A request may pass one container twice, or enter a mounted app that has its own. */
  readonly leases: Lease[];
}

// A property, because a WeakMap entry for each request weighs on the garbage collector.
const exchangeKey = Symbol('tenon.exchange');
type Request = IncomingMessage & { [exchangeKey]?: Exchange };

/** Gives the request its scope in `container`, and sees to the disposal. `report` must not fail. */
export function enterRequestScope(
  container: Scope,
  request: Request,
  response: ServerResponse,
  report: (error: AggregateError) => unknown,
): Lease {
  const known = request[exchangeKey];
  const entered = known?.leases.find((each) => each.container === container);
  if (entered) return (known!.current = entered);

  const lease = new Lease(container, report);
  onResponseEnd(request, response, () => lease.endResponse());
  if (known) {
    known.leases.push(lease);
    return (known.current = lease);
  }
  const exchange = (request[exchangeKey] = { current: lease, leases: [lease] });
  emitInScope(request, exchange);
  emitInScope(response, exchange);
  return lease;
}

/** @param remedy How to give requests a scope in the caller's framework. */
export function leaseOf(request: Request | undefined, remedy: string): Lease {
  const exchange = request?.[exchangeKey];
  if (!exchange) throw new TenonError('no-scope', `This request has no scope.\n${remedy}`);
  return exchange.current;
}

// Stream events come from the connection, which has no current scope, or that of an earlier request on it.
// Whatever follows a body parser that goes on from `request.on('end')` would inherit that.
function emitInScope(emitter: EventEmitter, exchange: Exchange): void {
  const emit = emitter.emit.bind(emitter);
  emitter.emit = (...args: Parameters<typeof emit>) => runInScope(exchange.current.scope, () => emit(...args));
}
