import { compileFunction } from 'node:vm';
import type { Constructor } from 'tenon-di';

// Stands in for each free variable, so that a class can be defined away from the file that it came from.
const anything: object = new Proxy(function () {}, {
  get(target, key) {
    if (key === Symbol.toPrimitive) return () => 'anything';
    if (key === Symbol.iterator) return () => [].values();
    if (key === 'prototype') return target.prototype;
    return typeof key === 'symbol' || key === 'inject' ? undefined : anything;
  },
  set: () => true,
  apply: () => anything,
  construct: () => anything,
});

const freeVariables = new Proxy(
  {},
  { has: () => true, get: (_, key) => (key === Symbol.unscopables ? undefined : anything), set: () => true },
);

/** Defines a class or function with exactly this source, which no compiler or formatter has touched. */
export function evaluate(source: string): Constructor {
  return compileFunction(`with (scope) return (${source}\n)`, ['scope'])(freeVariables);
}
