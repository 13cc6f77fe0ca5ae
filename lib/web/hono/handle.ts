import type { Dependency } from '../../entries/index.js';
import { Action, type AsyncHandlerFor, type MethodName, type MethodOf } from '../shared/action.js';
import { hasOpenScope } from '../shared/exchange.js';
import { leaseFor } from './request-scope.js';

type RouteMethod = (context: never, next: never) => unknown;

/**
 * A handler that resolves the controller in the request's scope and calls `method(context, next)`.
 * The method answers as any Hono handler does, by returning a `Response`. It may also be middleware or an error handler.
 *
 * @example app.post('/orders', handle(OrderController, 'place'));
 */
export function handle<T, Name extends MethodName<T, RouteMethod>>(
  controller: Dependency<T>,
  method: Name,
): AsyncHandlerFor<MethodOf<T, Name, (context: unknown, next?: unknown) => Response>>;
export function handle(controller: Dependency, method: PropertyKey): unknown {
  const action = new Action(controller, method);

  async function tenonHandler(...args: unknown[]): Promise<unknown> {
    const [first, second] = args;
    const isErrorHandler = first instanceof Error;
    // An error may come before the request has a scope, or after. It must not be hidden by an error about that.
    if (isErrorHandler && !hasOpenScope(second)) throw first;
    const lease = leaseFor(isErrorHandler ? second : first);
    return await lease.run(action.name, () => action.call(lease.scope, args));
  }

  // Hono's route listings and static site generator tell middleware from handlers by the number of parameters.
  return Object.defineProperty(tenonHandler, 'length', { value: action.declaredMethod?.length ?? 1 });
}
