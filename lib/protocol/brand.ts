// `instanceof` and `===` fail between two copies of Tenon, so its special classes carry a name that all copies can read.
const brandKey = /* @__PURE__ */ Symbol.for('tenon-di.brand');

/** Marks a class, or a prototype and so its instances. */
export function brand<T extends object>(holder: T, name: string): T {
  return Object.defineProperty(holder, brandKey, { value: name });
}

/** Whether this very class has the brand. A subclass does not count. */
export function isBrandedClass(value: unknown, name: string): boolean {
  return typeof value === 'function' && Object.getOwnPropertyDescriptor(value, brandKey)?.value === name;
}

/** Whether the object's class has the brand. It asks the prototype, so that a strict proxy sees no unknown name. */
export function isBrandedInstance(value: unknown, name: string): boolean {
  return (
    typeof value === 'object' &&
    value !== null &&
    (Object.getPrototypeOf(value) as Record<symbol, unknown> | null)?.[brandKey] === name
  );
}

/** What every copy of Tenon may read from another's error. */
export interface BrandedError extends Error {
  readonly code: string;
  readonly path: readonly string[];
}

/** Unlike `instanceof`, this also knows an error that another copy of Tenon threw. Pass `TenonError` as the type. */
export function isTenonError<E extends BrandedError = BrandedError>(error: unknown): error is E {
  return isBrandedInstance(error, 'TenonError');
}
