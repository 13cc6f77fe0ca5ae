import { isObject } from '../../util/values.js';
import { hasMethods } from './contents.js';
import { hasOnly, isOptional } from '../../util/options.js';
import { badOptions } from '../options.js';
import type { CacheStore } from './store/cache-store.js';

/** What `CacheInterceptor` takes. */
export interface CacheInterceptorOptions {
  /** How many results are kept in memory, over all methods; the least recently used goes first. The default is 1,000. */
  readonly maxEntries?: number;
  /** Keeps the entries of async methods whose mark has a `name`, for all processes. Pass a `Keyv`. */
  readonly store?: CacheStore;
  /** Is told when the store fails or is slow, or a result cannot be stored. By default, that goes to `console.error`. */
  readonly onStoreError?: (error: unknown) => void;
}

/** Checks the options, and fills in the default. */
export function readOptions(options: CacheInterceptorOptions): CacheInterceptorOptions & { maxEntries: number } {
  if (!hasOnly(options, ['maxEntries', 'store', 'onStoreError'])) {
    refuse('Pass an object with any of maxEntries, store and onStoreError, and nothing else.');
  }
  const { store, onStoreError } = options;
  const maxEntries = options.maxEntries ?? 1000;
  if (!Number.isSafeInteger(maxEntries) || maxEntries < 1) {
    refuse('Pass { maxEntries } with a whole number of 1 or more.');
  }
  if (!isOptional(onStoreError, 'function')) refuse('Give onStoreError as a function that takes the error.');
  if (store !== undefined) checkStore(store);
  return { maxEntries, store, onStoreError };
}

function checkStore(store: unknown): void {
  if (!isObject(store) || !hasMethods(store, 'get', 'set', 'delete')) {
    refuse('Give store as a Keyv, or as another object that has get, set and delete.');
  }
  if (!globalThis.crypto?.subtle) {
    refuse(
      "A store needs crypto.subtle to hash its keys. Browsers have it on HTTPS pages, and Jest in its 'node' environment.",
    );
  }
}

function refuse(advice: string): never {
  throw badOptions('CacheInterceptor', advice);
}
