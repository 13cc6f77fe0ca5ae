import type { ErrorRequestHandler, NextFunction, Request, RequestHandler, Response } from 'express';
import { isFunction, isObject } from '../../util/values.js';
import type { Dependency } from '../../entries/index.js';
import { Action, type Method, type MethodName, type MethodOf } from '../shared/action.js';
import { hasOpenScope } from '../shared/exchange.js';
import { ownErrorOf } from '../shared/failure.js';
import { callNext } from './call-next.js';
import { errorMiddlewareLength, isErrorMethod, unseenErrorMethod, warnIfUnclear } from './four-parameters.js';
import { leaseFor } from './request-scope.js';

type RouteMethod = (first: never, second: never, third: never, fourth: never) => unknown;
type ErrorMethod = (error: never, request: Request<never>, response: Response, next: NextFunction) => unknown;

// The handler keeps the method's parameter types, so that Express checks them as it would the method's own.
type HandlerFor<Method> = Method extends (...args: infer Args) => unknown ? (...args: Args) => void : never;

/**
 * A route handler that resolves the controller in the request's scope and calls `method(request, response, next)`.
 * The scope stays open until the method settles, and a failure goes to `next`, on Express 4 too.
 *
 * Giving it a method with four parameters is deprecated, since it must then guess whether that is error middleware. Use
 * {@link handleError} for that, and give a route's fourth parameter a default value.
 *
 * @example app.post('/orders', handle(OrderController, 'place'));
 */
export function handle<T, Name extends MethodName<T, RouteMethod>>(
  controller: Dependency<T>,
  method: Name,
): HandlerFor<MethodOf<T, Name, RequestHandler>>;
export function handle(controller: Dependency, method: PropertyKey): unknown {
  const action = new Action(controller, method);

  function tenonHandler(...args: unknown[]): void {
    // A handler of errors has its response where other handlers have `next`.
    if (isFunction(args[2]) || args.length < errorMiddlewareLength) serve(action, args, 0);
    else serveError(action, args);
  }

  warnIfUnclear(action);
  const length = isErrorMethod(action.declaredMethod) ? errorMiddlewareLength : 3;
  return Object.defineProperty(tenonHandler, 'length', { value: length });
}

/**
 * Error middleware that resolves the controller in the request's scope and calls `method(error, request, response, next)`.
 * An error that comes before the request has a scope, or after it is disposed, goes on to the next error handler.
 *
 * @example app.use(handleError(ErrorPages, 'show'));
 */
export function handleError<T>(controller: Dependency<T>, method: MethodName<T, ErrorMethod>): ErrorRequestHandler;
export function handleError(controller: Dependency, method: PropertyKey): ErrorRequestHandler {
  const action = new Action(controller, method, 'handleError');
  return function tenonErrorHandler(error, request, response, next) {
    serveError(action, [error, request, response, next]);
  };
}

function serveError(action: Action, args: unknown[]): void {
  const [error, request, , next] = args;
  if (hasOpenScope(request)) serve(action, args, 1);
  else (next as NextFunction)(error);
}

function serve(action: Action, args: unknown[], requestAt: number): void {
  const request = args[requestAt] as Request;
  const response = args[requestAt + 1] as Response;
  const next = args[requestAt + 2] as NextFunction;
  const lease = leaseFor(request);

  const fail = (error: unknown): void => callNext(lease, request, response, next, error);
  args[requestAt + 2] = (outcome?: unknown): void => {
    if (isObject(outcome)) lease.holdForErrorHandler();
    callNext(lease, request, response, next, ownErrorOf(outcome));
  };
  const call = (method: Method, controller: unknown): unknown => {
    if (args.length < errorMiddlewareLength && isErrorMethod(method) && isErrorMethod(action.declaredMethod ?? method))
      throw unseenErrorMethod(action);
    return method.apply(controller, args);
  };
  lease.run(action.name, () => action.withMethod(lease.scope, call), undefined, fail);
}
