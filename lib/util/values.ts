/** Any function or class, seen from outside. */
export type Callable = ((...args: never) => unknown) | (abstract new (...args: never) => unknown);

export function isFunction(value: unknown): value is (...args: unknown[]) => unknown {
  return typeof value === 'function';
}

export function isObject(value: unknown): value is Record<PropertyKey, unknown> {
  return (typeof value === 'object' && value !== null) || typeof value === 'function';
}

export function isThenable(value: unknown): value is PromiseLike<unknown> {
  return isObject(value) && isFunction(value.then);
}

/** Only `class` syntax and built-in constructors have a read-only `prototype`, so this reads no source. */
export function isClass(value: unknown): boolean {
  return isFunction(value) && Object.getOwnPropertyDescriptor(value, 'prototype')?.writable === false;
}

/** A class followed by its base classes, nearest first. */
export function lineageOf(Class: unknown): Callable[] {
  const lineage: Callable[] = [];
  for (let next = Class; isFunction(next) && next.prototype; next = Object.getPrototypeOf(next)) lineage.push(next);
  return lineage;
}

/**
 * Whether a function is written with a native `async`. A compiler's target changes the answer, so `false` proves
 * nothing: use it to warn or to refuse sooner, and let what the function returns decide the rest.
 */
export function isAsyncFunction(value: unknown): boolean {
  return isFunction(value) && (value as { [Symbol.toStringTag]?: string })[Symbol.toStringTag] === 'AsyncFunction';
}
