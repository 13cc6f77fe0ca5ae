import type { NextFunction, Request, RequestHandler, Response } from 'express';
import type { Dependency } from '../../index.js';
import { Action, type MethodName, type MethodOf } from '../web/action.js';
import { leaseFor } from './request-scope.js';

type RouteMethod = (request: never, response: never, next: never) => unknown;

// The handler keeps the method's parameter types, so that Express checks them as it would the method's own.
type HandlerFor<Method> = Method extends (...args: infer Args) => unknown ? (...args: Args) => void : never;

/**
 * A route handler that resolves the controller in the request's scope and calls `method(request, response, next)`.
 * The scope stays open until the method settles, and a failure goes to `next`, on Express 4 too.
 *
 * @example app.post('/orders', handle(OrderController, 'place'));
 */
export function handle<T, Name extends MethodName<T, RouteMethod>>(
  controller: Dependency<T>,
  method: Name,
): HandlerFor<MethodOf<T, Name, RequestHandler>>;
export function handle(controller: Dependency, method: PropertyKey): unknown {
  const action = new Action(controller, method);

  return function tenonHandler(request: Request, response: Response, next: NextFunction): void {
    const lease = leaseFor(request);
    const call = (instance: unknown): unknown => action.call(instance, request, response, next);
    lease.run(action.name, () => action.resolveIn(lease.scope).then(call), ignore, next);
  };
}

function ignore(): void {}
