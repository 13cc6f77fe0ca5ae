import type { Next, ParameterizedContext } from 'koa';
import type { Dependency } from '../../entries/index.js';
import { Action, type AsyncHandlerFor, type MethodName, type MethodOf } from '../shared/action.js';
import { leaseFor } from './request-scope.js';

type RouteMethod = (context: never, next: never) => unknown;

/**
 * Middleware that resolves the controller in the request's scope and calls `method(context, next)`.
 * The method answers as any Koa middleware does, by setting `context.body`.
 *
 * @example router.post('/orders', handle(OrderController, 'place'));
 */
export function handle<T, Name extends MethodName<T, RouteMethod>>(
  controller: Dependency<T>,
  method: Name,
): AsyncHandlerFor<MethodOf<T, Name, (context: unknown, next: unknown) => unknown>>;
export function handle(controller: Dependency, method: PropertyKey): unknown {
  const action = new Action(controller, method);

  return async function tenonHandler(context: ParameterizedContext, next: Next): Promise<unknown> {
    const lease = leaseFor(context);
    return await lease.run(action.name, () => action.call(lease.scope, [context, next]));
  };
}
