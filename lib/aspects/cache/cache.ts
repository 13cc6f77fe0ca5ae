import { instanceOwnerOf } from '../../protocol/instance-owner.js';
import { currentTransaction } from '../../protocol/transactions.js';
import { TenonError, type Interceptor, type Invocation, type Member } from '../../entries/index.js';
import { readOptions, type CacheInterceptorOptions } from './cache-interceptor-options.js';
import { cacheKeyOf } from './cache-key.js';
import {
  Cache,
  checkCacheOptions,
  checkEvictOptions,
  Evict,
  isListOfTags,
  isSharedOnPurpose,
  keyDataOf,
  lifeOfResult,
  tagsOf,
  type CacheOptions,
} from './cache-marks.js';
import { proceedAndEvict } from './evicting.js';
import { MemoryCache, type Miss } from './memory-cache.js';
import { isPromise } from '../promises.js';
import { outcomeOfValue } from './shared-run.js';
import { holdArguments } from './store/held-arguments.js';
import { StoredCache, type StoredCall } from './store/stored-cache.js';
import { isDeclaredAsync, type CachedMethod } from './store/stored-methods.js';
import { everything } from './store/tag-versions.js';

/**
 * Caches the methods marked `@Cache`, and evicts entries after those marked `@Evict`.
 * The entries in memory belong to this object, so the classes that read and those that write must share it.
 */
export class CacheInterceptor implements Interceptor {
  /** The marks that it acts on, to which `registerInterceptor(cache)` applies it. */
  static readonly handlesAttributes: NonNullable<Interceptor['handlesAttributes']> = [Cache, Evict];

  readonly #memory: MemoryCache;
  readonly #stored: StoredCache | undefined;
  readonly #methods = new WeakMap<Member['component'], Map<Member['method'], CachedMethod>>();
  /** Keys hold these numbers in place of the scope values, so that no entry keeps a scope alive. */
  readonly #scopeValueIds = new WeakMap<object, number>();
  #lastId = 0;

  constructor(options: CacheInterceptorOptions = {}) {
    const { maxEntries, store, onStoreError } = readOptions(options);
    this.#memory = new MemoryCache(maxEntries);
    this.#stored = store && new StoredCache(store, onStoreError, maxEntries);
  }

  /** Applies to the methods marked `@Cache` or `@Evict`. */
  appliesTo(member: Member): boolean {
    return member.kind === 'method' && (member.attribute(Cache) !== undefined || member.attribute(Evict) !== undefined);
  }

  /** Gives the kept result, or proceeds and keeps what comes back. For `@Evict`, it proceeds and then evicts. */
  intercept(invocation: Invocation): unknown {
    // A method that evicts is a write, so it runs every time, even in a class that is marked `@Cache` as a whole.
    const eviction = invocation.attribute(Evict);
    if (eviction !== undefined) {
      checkEvictOptions(eviction, invocation);
      const tags = tagsOf(eviction, '@Evict', invocation);
      this.#evictAgainAfterTransactions(() => this.#evict(tags));
      return proceedAndEvict(invocation, () => this.#evict(tags));
    }
    const options = invocation.attribute(Cache);
    if (options === undefined) return invocation.proceed();
    checkCacheOptions(options, invocation);
    // A transaction must see its own writes, and what it reads may yet be rolled back.
    return currentTransaction() ? invocation.proceed() : this.#answer(invocation, options);
  }

  /**
   * Drops the entries that have any of these tags, from memory at once and then from the store. The result of a run
   * that is under way is not kept. The promise rejects if the store does not confirm the eviction.
   */
  async evict(...tags: string[]): Promise<void> {
    if (!isListOfTags(tags)) {
      throw new TenonError(
        'invalid-registration',
        `evict got a tag that is not a string.\nPass each tag as an argument, as in evict('prices', 'stock') or evict(...tags).`,
      );
    }
    this.#evictAgainAfterTransactions(() => this.#evict(tags));
    return this.#evict(tags);
  }

  /** Drops every entry, as `evict` does for some. Keys in the store that are not the cache's are left alone. */
  async clear(): Promise<void> {
    this.#evictAgainAfterTransactions(() => this.#clear());
    return this.#clear();
  }

  /** Until a transaction ends, callers outside it can cache the old rows again. A failure has been reported already. */
  #evictAgainAfterTransactions(evict: () => Promise<void> | undefined): void {
    currentTransaction()?.atEnd(() => evict()?.catch(() => {}));
  }

  #clear(): Promise<void> | undefined {
    this.#memory.clear();
    return this.#stored?.evict([everything]);
  }

  /** Without a store it makes no promise, of which a sync loop of writes would pile up one for each. */
  #evict(tags: readonly string[]): Promise<void> | undefined {
    this.#memory.evict(tags);
    return this.#stored?.evict(tags);
  }

  #answer(invocation: Invocation, options: CacheOptions): unknown {
    const argumentsKey = argumentsKeyOf(invocation, options);
    if (argumentsKey === undefined) return invocation.proceed();
    const method = this.#methodOf(invocation);
    const scopeKey = isSharedOnPurpose(options) ? '' : this.#scopeKeyOf(invocation);
    if (scopeKey !== '') reportUnshared(invocation, method);
    const key = `${method.id}${scopeKey}:${argumentsKey}`;
    const result = this.#memory.find(key);
    if (result) return result.isAsync ? Promise.resolve(result.value) : result.value;

    const miss: Miss = {
      invocation,
      key,
      tags: tagsOf(options, '@Cache', invocation),
      lifeMs: options.seconds * 1000,
      lifeOf: (value) => lifeOfResult(options, invocation, value),
      run: invocation.proceed,
      startOver: () => this.#answer(invocation, options),
    };
    const stored = this.#stored;
    const { name } = options;
    if (!stored || name === undefined || !miss.lifeMs) return this.#memory.joinOrRun(miss);
    // Scope values and the registrations of child scopes are told apart by identity, which no other process can see.
    const isOfChildScope = !isSharedOnPurpose(options) && instanceOwnerOf(invocation)?.isRegisteredInChildScope();
    if (isOfChildScope) reportUnshared(invocation, method);
    if (scopeKey !== '' || isOfChildScope) return this.#memory.joinOrRun(miss);
    if (!(method.isAsync ||= isDeclaredAsync(invocation))) return this.#runAndLearn(miss, method);

    const methodIdentity = stored.methods.identityOf(invocation, method, options);
    if (methodIdentity === undefined) return invocation.proceed();
    const { tags, lifeMs } = miss;
    const call: StoredCall = { member: invocation, name, identity: methodIdentity + argumentsKey, tags, lifeMs };
    return this.#answerFromStore(stored, call, miss, () => argumentsKeyOf(invocation, options) === argumentsKey);
  }

  /**
   * A sync method must stay sync, so one that is not declared async runs without the store until it returns a promise.
   * That first promise is not kept: no eviction by another process would reach it.
   */
  #runAndLearn(miss: Miss, method: CachedMethod): unknown {
    return this.#memory.joinOrRun({
      ...miss,
      lifeOf: (value) => (method.isAsync ? 0 : miss.lifeOf(value)),
      run() {
        const result = miss.run();
        method.isAsync = isPromise(result);
        return result;
      },
    });
  }

  async #answerFromStore(
    stored: StoredCache,
    call: StoredCall,
    miss: Miss,
    hasSameKey: () => boolean,
  ): Promise<unknown> {
    const restoreArguments = holdArguments(miss.invocation);
    const lookup = await stored.lookUp(call);
    if (lookup?.hit) return lookup.hit.value;
    restoreArguments();
    // What a `key` function reads may have changed during the lookup, and then the result belongs under another key.
    if (!hasSameKey()) return miss.run();
    return this.#memory.joinOrRun({
      ...miss,
      // With the versions in its key, a run cannot be joined once another process has evicted one of its tags.
      key: `${lookup?.slot.versions.join() ?? ''}/${miss.key}`,
      lifeOf: () => 0,
      async run() {
        const value = await miss.run();
        const lifeMs = outcomeOfValue(value, miss.invocation).kind === 'value' ? miss.lifeOf(value) : 0;
        if (lookup && lifeMs > 0) await stored.write(call, lookup.slot, value, lifeMs);
        return value;
      },
    });
  }

  #methodOf({ component, method }: Member): CachedMethod {
    let methods = this.#methods.get(component);
    if (!methods) this.#methods.set(component, (methods = new Map<Member['method'], CachedMethod>()));
    let known = methods.get(method);
    if (!known) methods.set(method, (known = { id: ++this.#lastId, isAsync: false }));
    return known;
  }

  /** Stands for the scope values that the instance can see. It is empty if the instance depends on none. */
  #scopeKeyOf(invocation: Invocation): string {
    let scopeKey = '';
    for (const identity of instanceOwnerOf(invocation)?.scopeValueIdentities() ?? []) {
      if (!this.#scopeValueIds.has(identity)) this.#scopeValueIds.set(identity, ++this.#lastId);
      scopeKey += `,${this.#scopeValueIds.get(identity)}`;
    }
    return scopeKey;
  }
}

function argumentsKeyOf(invocation: Invocation, options: CacheOptions): string | undefined {
  return cacheKeyOf(keyDataOf(options, invocation));
}

function reportUnshared(invocation: Invocation, method: CachedMethod): void {
  if (!method.wasUnshared) instanceOwnerOf(invocation)?.reportUnshared?.(invocation.method);
  method.wasUnshared = true;
}
