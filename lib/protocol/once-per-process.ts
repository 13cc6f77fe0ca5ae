/**
 * Makes a function that gives the same object to every copy of Tenon in the process. There can be several: a plug-in may
 * install its own, and tsx loads one for ES modules and another for CommonJS. The object is made at the first call, so
 * that importing the main entry changes no global.
 *
 * Copies may be of different releases, so what is kept under a name must keep its shape for good.
 */
export function oncePerProcess<T extends object>(name: string, make: () => T): () => T {
  let value: T | undefined;
  return () => (value ??= findOrShare(Symbol.for(`tenon-di.${name}`), make));
}

function findOrShare<T>(key: symbol, make: () => T): T {
  const shared = globalThis as Record<symbol, unknown>;
  // It is not enumerable, so that test runners do not report it as a leaked global.
  if (!(key in shared)) Reflect.defineProperty(shared, key, { value: make(), configurable: true });
  // A frozen global object cannot keep it, and then each copy has its own.
  return (shared[key] as T | undefined) ?? make();
}
