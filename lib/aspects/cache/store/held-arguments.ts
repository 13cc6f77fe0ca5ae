import type { Invocation } from '../../../entries/index.js';
import { cacheKeyOf } from '../cache-key.js';
import { kindOf } from '../plain-data.js';

/**
 * Notes the plain arguments of a call that must wait for the store. The result puts a copy in place of each one that
 * has changed since. Without the cache, the method would have begun before its caller could go on to `filter.page++`.
 */
export function holdArguments(invocation: Invocation): () => void {
  const held = invocation.args.map((argument) => {
    const key = typeof argument === 'object' ? cacheKeyOf(argument) : undefined;
    return key === undefined ? undefined : { key, copy: copyOf(argument) };
  });
  return () => {
    invocation.args = invocation.args.map((argument, position) => {
      const original = held[position];
      return original && original.key !== cacheKeyOf(argument) ? original.copy : argument;
    });
  };
}

/** Copies data that has a cache key, and so is small and has no cycle. `structuredClone` would refuse a proxy. */
function copyOf(data: unknown): unknown {
  if (typeof data !== 'object' || data === null) return data;
  if (kindOf(data) === 'Date') return new Date(data as Date);
  if (Array.isArray(data)) return data.map(copyOf);
  const copy = Object.fromEntries(Object.entries(data).map(([name, value]) => [name, copyOf(value)]));
  return Object.setPrototypeOf(copy, Reflect.getPrototypeOf(data));
}
