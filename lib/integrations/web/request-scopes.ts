import type { EventEmitter } from 'node:events';
import type { IncomingMessage, ServerResponse } from 'node:http';
import { TenonError, type Scope } from '../../index.js';
import { runInScope } from '../node/ambient.js';
import { responseEnd } from './response-end.js';

/** What the adapters know about a request that has passed one of them. */
export interface Exchange {
  /** The scope of the container that the request passed last. */
  scope: Scope;
  /** A request may pass one container twice, or enter a mounted app that has its own. */
  readonly scopeByContainer: Map<Scope, Scope>;
  readonly ended: Promise<void>;
}

const exchanges = new WeakMap<IncomingMessage, Exchange>();

/** Gives the request its scope in `container`, and sees to the disposal. `report` must not fail. */
export function enterRequestScope(
  container: Scope,
  request: IncomingMessage,
  response: ServerResponse,
  report: (error: AggregateError) => unknown,
): Scope {
  const known = exchanges.get(request);
  const entered = known?.scopeByContainer.get(container);
  if (known && entered) return (known.scope = entered);

  const scope = container.beginScope('request');
  const exchange = known ?? beginExchange(scope, request, response);
  exchange.scope = scope;
  exchange.scopeByContainer.set(container, scope);
  runInScope(scope, () => {
    // Holding the scope makes a container that is being disposed wait for the response, a streamed one too.
    scope
      .keepOpen(() => exchange.ended)
      .then(() => scope.dispose())
      .catch(report);
  });
  return scope;
}

/** @param remedy How to give requests a scope in the caller's framework. */
export function exchangeOf(request: IncomingMessage, remedy: string): Exchange {
  const exchange = exchanges.get(request);
  if (!exchange) throw new TenonError('no-scope', `This request has no scope.\n${remedy}`);
  return exchange;
}

function beginExchange(scope: Scope, request: IncomingMessage, response: ServerResponse): Exchange {
  const exchange: Exchange = { scope, scopeByContainer: new Map(), ended: responseEnd(request, response) };
  exchanges.set(request, exchange);
  emitInScope(request, exchange);
  emitInScope(response, exchange);
  return exchange;
}

// Stream events come from the connection, which has no current scope, or that of an earlier request on it.
// Whatever follows a body parser that goes on from `request.on('end')` would inherit that.
function emitInScope(emitter: EventEmitter, exchange: Exchange): void {
  const emit = emitter.emit.bind(emitter);
  emitter.emit = (...args: Parameters<typeof emit>) => runInScope(exchange.scope, () => emit(...args));
}
