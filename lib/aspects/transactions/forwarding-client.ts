import { isClass, isFunction } from '../../util/values.js';
import { currentLevelOf } from './context.js';

// With these, an `await` would take the client for a promise, and a scope would close the pool or a transaction.
const hiddenNames: readonly PropertyKey[] = ['then', 'dispose', Symbol.dispose, Symbol.asyncDispose];

type Members = Record<PropertyKey, (...args: unknown[]) => unknown>;

/** Makes a stand-in for the pool, which sends each read and call to the pool's current transaction, if there is one. */
export function forwardingClient<Client extends object>(pool: Client): Client {
  const current = (): Members => (currentLevelOf(pool)?.use() ?? pool) as Members;
  // A proxy over the pool itself would have to give the true value of its frozen properties.
  return new Proxy(isFunction(pool) ? () => {} : {}, {
    get(_shadow, name) {
      if (hiddenNames.includes(name)) return undefined;
      if (name === 'constructor') return pool.constructor;
      const value = current()[name];
      if (!isFunction(value) || isClass(value)) return value;
      // A method may be kept, and called in another transaction than the one that it was read in.
      return new Proxy(value, { apply: (_method, _self, args: unknown[]) => current()[name]!(...args) });
    },
    apply: (_shadow, _self, args: unknown[]): unknown => Reflect.apply(current() as never, undefined, args),
    set: (_shadow, name, value) => Reflect.set(current(), name, value),
    has: (_shadow, name) => !hiddenNames.includes(name) && name in pool,
    getPrototypeOf: () => Reflect.getPrototypeOf(pool),
  }) as Client;
}
