import { isFunction, isThenable } from '../util/values.js';

/**
 * Whether this is a promise, whose work is already under way, so that calling `then` on it changes nothing.
 *
 * It is one if its `then` comes from a promise class, which has its own static `resolve` and `all`. That holds in other
 * realms and for libraries such as Bluebird. It does not hold for a subclass of `Promise` that overrides `then` to
 * start its work, as the queries of postgres.js do.
 */
export function isPromise(value: unknown): value is Promise<unknown> {
  if (!isThenable(value)) return false;
  if (value.then === Promise.prototype.then) return true;
  let holder: object | null = value;
  while (holder && !Object.hasOwn(holder, 'then')) holder = Reflect.getPrototypeOf(holder);
  const Class: unknown = holder && Reflect.getOwnPropertyDescriptor(holder, 'constructor')?.value;
  return isFunction(Class) && Object.hasOwn(Class, 'resolve') && Object.hasOwn(Class, 'all');
}

/** Any other thenable may be a query, such as knex's or Prisma's, that runs only when its `then` is called. */
export function isLazyQuery(value: unknown): value is PromiseLike<unknown> {
  return isThenable(value) && !isPromise(value);
}
