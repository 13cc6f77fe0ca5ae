import { type Constructor, type Registration, TenonError } from '../entries/index.js';
import { nameOf } from '../util/names.js';
import { isAsyncFunction } from '../util/values.js';
import type { Decoration } from './decoration.js';
import { whenReady } from './promises.js';

type Members = Record<string | symbol, unknown>;

/** Has the registration call the class's `@postConstruct` and `@preDestroy` methods. */
export function applyLifecycle(registration: Registration, Class: Constructor, decoration: Decoration): void {
  const { postConstruct: starters, preDestroy: stoppers, ignoresPromises } = decoration;
  if (starters.length > 0) {
    const refuse = (name: string | symbol): never => {
      const message = `Move @postConstruct to a method: ${nameOf(Class)}.${nameOf(name)} is not one.`;
      throw new TenonError('activation-failed', message);
    };
    const start = (instance: unknown): unknown => callInTurn(instance as Members, starters, refuse);
    registration.withDefaults({ initialize: ignoresPromises ? (instance) => void start(instance) : start });
    // Once the registration is known to be async, a plain `resolve` is refused before it starts anything.
    if (!ignoresPromises && starters.some((name) => isAsyncMethod(Class.prototype as object, name)))
      registration.onActivatedAsync(() => {});
  }
  if (stoppers.length > 0)
    registration.withDefaults({ release: (instance) => callInTurn(instance as Members, stoppers) });
}

/** It returns a promise only if one of the methods does. */
function callInTurn(
  instance: Members,
  names: readonly (string | symbol)[],
  onMissing?: (name: string | symbol) => void,
): unknown {
  let previous: unknown;
  for (const name of names) {
    previous = whenReady(previous, (): unknown => {
      const method = instance[name];
      return typeof method === 'function' ? method.call(instance) : onMissing?.(name);
    });
  }
  return previous;
}

function isAsyncMethod(prototype: object | null, name: string | symbol): boolean {
  if (!prototype) return false;
  // Reading the member itself would run a getter against the prototype.
  const member = Object.getOwnPropertyDescriptor(prototype, name);
  if (!member) return isAsyncMethod(Object.getPrototypeOf(prototype) as object | null, name);
  return isAsyncFunction(member.value);
}
