import { LRUCache } from 'lru-cache';
import { attribute, type Attribute, type Interceptor, type Invocation, type Member } from '../index.js';
import { cacheKeyOf } from './cache-key.js';
import { badOptions, hasOnly, isThenable, labelOf } from './support.js';

/** What `@Cache` takes. */
export interface CacheOptions {
  /** How long a result is kept once it is there. With 0, only concurrent calls share it. */
  readonly seconds: number;
  /** Gives plain data that stands for the arguments in the entry's key. `this` is the real instance. */
  readonly key?: (this: never, ...args: never[]) => unknown;
}

/** What `CacheInterceptor` takes. */
export interface CacheInterceptorOptions {
  /** How many results are kept, over all methods; the least recently used goes first. The default is 1,000. */
  readonly maxEntries?: number;
}

/** Marks a method, or all methods of a class, for {@link CacheInterceptor}. */
export const Cache: Attribute<CacheOptions> = /* @__PURE__ */ attribute<CacheOptions>('Cache');

interface Entry {
  readonly result: unknown;
  expires: number;
}

/**
 * Caches the methods marked `@Cache`. All instances and scopes that share this interceptor share its entries,
 * so a result that depends on the user or tenant needs a `key`.
 */
export class CacheInterceptor implements Interceptor {
  readonly #entries: LRUCache<string, Entry>;
  readonly #methodIds = new WeakMap<Member['component'], Map<Member['method'], number>>();
  #lastMethodId = 0;

  constructor(options: CacheInterceptorOptions = {}) {
    const maxEntries = typeof options === 'object' && options ? (options.maxEntries ?? 1000) : NaN;
    if (!Number.isSafeInteger(maxEntries) || maxEntries < 1 || !hasOnly(options, ['maxEntries'])) {
      throw badOptions('CacheInterceptor', 'Pass { maxEntries } with a whole number of 1 or more.');
    }
    // `max` would allocate every slot at once, which is dear for an interceptor that is made per instance.
    this.#entries = new LRUCache({ maxSize: maxEntries, sizeCalculation: () => 1 });
  }

  /** Applies to the methods marked `@Cache`. */
  appliesTo(member: Member): boolean {
    return member.kind === 'method' && member.attribute(Cache) !== undefined;
  }

  /** Gives the kept result, or proceeds and keeps what comes back. */
  intercept(invocation: Invocation): unknown {
    const options = invocation.attribute(Cache);
    if (options === undefined) return invocation.proceed();
    if (!isWellFormed(options)) {
      throw badOptions(
        `@Cache on ${labelOf(invocation)}`,
        'Give seconds as a number of 0 or more, key as a function, and nothing else.',
      );
    }
    const { args, target } = invocation;
    const argumentsKey = cacheKeyOf(options.key ? Reflect.apply(options.key, target, args) : args);
    if (argumentsKey === undefined) return invocation.proceed();

    const key = `${this.#idOf(invocation)}:${argumentsKey}`;
    const entry = this.#entries.get(key);
    if (entry && performance.now() < entry.expires) return entry.result;
    return this.#run(invocation, key, options.seconds * 1000);
  }

  #run(invocation: Invocation, key: string, lifeMs: number): unknown {
    const result = invocation.proceed();
    if (!isThenable(result)) {
      if (isReusable(result, invocation)) this.#entries.set(key, { result, expires: performance.now() + lifeMs });
      return result;
    }

    // The entry may have been evicted meanwhile, and the key taken by a newer run.
    const drop = (): void => void (this.#entries.peek(key) === entry && this.#entries.delete(key));
    const entry: Entry = {
      expires: Infinity,
      result: Promise.resolve(result).then(
        (value) => {
          if (isReusable(value, invocation)) entry.expires = performance.now() + lifeMs;
          else drop();
          return value;
        },
        (error: unknown) => {
          drop();
          throw error;
        },
      ),
    };
    this.#entries.set(key, entry);
    return entry.result;
  }

  /** Names are not enough: two registrations, keys or symbols can have the same one. */
  #idOf({ component, method }: Member): number {
    let ids = this.#methodIds.get(component);
    if (!ids) this.#methodIds.set(component, (ids = new Map<Member['method'], number>()));
    if (!ids.has(method)) ids.set(method, ++this.#lastMethodId);
    return ids.get(method)!;
  }
}

function isWellFormed(options: CacheOptions | null): boolean {
  return (
    typeof options?.seconds === 'number' &&
    options.seconds >= 0 &&
    hasOnly(options, ['seconds', 'key']) &&
    (options.key === undefined || typeof options.key === 'function')
  );
}

/** The first reader uses up an iterator or a stream, and the instance itself belongs to one scope. */
function isReusable(result: unknown, { target }: Invocation): boolean {
  if (typeof result !== 'object' || result === null) return true;
  const isIterator = Symbol.iterator in result && 'next' in result;
  return result !== target && !isIterator && !(Symbol.asyncIterator in result);
}
