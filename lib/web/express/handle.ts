import type { NextFunction, Request, RequestHandler, Response } from 'express';
import { readSignature } from '../../function-text/signature.js';
import { isFunction, isObject } from '../../util/values.js';
import { TenonError, type Dependency } from '../../entries/index.js';
import { Action, type Method, type MethodName, type MethodOf } from '../shared/action.js';
import { hasOpenScope } from '../shared/exchange.js';
import { ownErrorOf } from '../shared/failure.js';
import { callNext } from './call-next.js';
import { leaseFor } from './request-scope.js';

type RouteMethod = (first: never, second: never, third: never, fourth: never) => unknown;

// The handler keeps the method's parameter types, so that Express checks them as it would the method's own.
type HandlerFor<Method> = Method extends (...args: infer Args) => unknown ? (...args: Args) => void : never;

/** Express tells error middleware by this number of parameters. */
const errorMiddlewareLength = 4;

/**
 * A route handler that resolves the controller in the request's scope and calls `method(request, response, next)`.
 * The scope stays open until the method settles, and a failure goes to `next`, on Express 4 too.
 * A class's method with the four parameters `(error, request, response, next)` gives error middleware.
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
    const requestAt = isFunction(args[2]) || args.length < errorMiddlewareLength ? 0 : 1;
    // An error may come before the request has a scope, or after. It must reach the next error handler all the same.
    if (requestAt === 1 && !hasOpenScope(args[1])) return (args[3] as NextFunction)(args[0]);
    serve(action, args, requestAt);
  }

  const length = isErrorMethod(action.declaredMethod) ? errorMiddlewareLength : 3;
  return Object.defineProperty(tenonHandler, 'length', { value: length });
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
      throw unseenErrorHandler(action);
    return method.apply(controller, args);
  };
  lease.run(action.name, () => action.withMethod(lease.scope, call), undefined, fail);
}

/** A route's method may have a fourth parameter for other callers, and Express would then never call it. */
function isErrorMethod(method: Method | undefined): boolean {
  if (method?.length !== errorMiddlewareLength) return false;
  const signature = readSignature(method);
  const [first, , third] = typeof signature === 'object' ? signature : [];
  return !/^_?req(uest)?$/.test(first?.name ?? '') && !/^_?next$/.test(third?.name ?? '');
}

function unseenErrorHandler({ name }: Action): TenonError {
  return new TenonError(
    'invalid-registration',
    `${name} has the four parameters of error middleware, but handle() could not see that before the controller was built.\n` +
      'Keep what handle() returns as `handler`, and add app.use((error, request, response, next) => handler(error, request, response, next)).',
  );
}
