export { anyKey } from '../protocol/services.js';

declare const carried: unique symbol;

/** A symbol that stands for a `T`, usually an interface. Make one with {@link token}. */
export type Token<T> = symbol & { readonly [carried]?: [T] };

/** A class that the container can construct. */
export type Constructor<T = unknown> = new (...args: never) => T;

/** A class, abstract or not. */
export type AbstractConstructor<T = unknown> = abstract new (...args: never) => T;

// eslint-disable-next-line @typescript-eslint/no-wrapper-object-types -- these are what `new Number()` and its kin give
type Boxed = Number | String | Boolean;

// Naming `Boxed` beside `T` keeps the compiler from inferring `Number`, so `PrimitiveService` can infer `number`.
type ClassService<T> = AbstractConstructor<T | Boxed> & { readonly prototype: NoInfer<T> };

interface PrimitiveService<T> {
  (): T;
  new (): Boxed;
}

/** What a registration is exposed as: a token, a class, a string, a symbol, or `Number`, `String` or `Boolean`. */
export type Service<T = unknown> = Token<T> | ClassService<T> | PrimitiveService<T> | string;

/**
 * Makes a service for a type that has no value at run time. Equal names never make equal services.
 *
 * @example const IOrders = token<IOrders>('IOrders');
 */
export function token<T>(name: string): Token<T> {
  return Symbol(name);
}

export function isService(value: unknown): value is Service {
  return typeof value === 'function' || typeof value === 'symbol' || typeof value === 'string';
}

export function isPrimitive(value: unknown): value is Service {
  return value === Number || value === String || value === Boolean;
}
