import type { Place } from '../protocol/wrapper.js';
import { callRoute, type Route } from './invocation.js';
import type { Method, Name } from './reflection.js';

/** The function that a wrapper hands out for a method, for as long as the real object still has that method. */
export interface CachedStub {
  readonly part: object;
  readonly realName: Name;
  readonly method: Method;
  readonly stub: Method;
  /** Whether the stub has the method's metadata. That has to wait until reflect-metadata is loaded. */
  hasMetadataCopy: boolean;
}

/** A stub that looks like the method, and calls the route. One object is both its record and its proxy's handler. */
export class RoutedStub implements CachedStub, ProxyHandler<Method> {
  declare readonly part: object;
  declare readonly realName: Name;
  declare readonly method: Method;
  declare readonly stub: Method;
  declare hasMetadataCopy: boolean;
  declare readonly route: Route;
  declare readonly isAsync: boolean;

  /**
   * A proxy of the method shows all that frameworks look at, such as its properties and whether it is async, and is quick
   * to make. A plain function is quicker to call, but giving it a name and a length costs as much as 30 calls save.
   */
  constructor({ part, realName }: Place, method: Method, route: Route, isAsync: boolean, prefersProxy: boolean) {
    this.part = part;
    this.realName = realName;
    this.method = method;
    this.hasMetadataCopy = false;
    this.route = route;
    this.isAsync = isAsync;
    this.stub =
      prefersProxy || Reflect.getPrototypeOf(method) !== Function.prototype || Object.keys(method).length
        ? new Proxy(method, this)
        : plainStub(this);
  }

  apply(_method: Method, _self: unknown, args: unknown[]): unknown {
    return callStub(this.route, this.isAsync, args);
  }
}

function plainStub({ method, route, isAsync }: RoutedStub): Method {
  const stub = Object.defineProperty((...args: unknown[]) => callStub(route, isAsync, args), 'name', {
    value: method.name,
  });
  return method.length ? Object.defineProperty(stub, 'length', { value: method.length }) : stub;
}

const callStub = (route: Route, isAsync: boolean, args: unknown[]): unknown => {
  const result = callRoute(route, args);
  if (typeof result !== 'object' && typeof result !== 'function') return result;
  const { wrapper, target } = route;
  // Only an async function's promise is sure to be new. Any other may be known by its identity, so it is left alone,
  // unless the target that it may give would get its caller past a required mark.
  return result instanceof Promise && (isAsync || (wrapper.handlesRequiredMark() && isPlain(result)))
    ? result.then((value) => wrapper.hideTarget(value, target))
    : wrapper.hideTarget(result, target);
};

/** A subclass may be a lazy query, and a derived promise would lack a member such as `cancel`. */
function isPlain(promise: Promise<unknown>): boolean {
  return promise.constructor === Promise && !Object.keys(promise).length;
}
