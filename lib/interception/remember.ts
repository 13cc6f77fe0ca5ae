/** What `Map` and `WeakMap` have in common, and the two members that only `Map` has. */
interface Cache<Key, Value> {
  readonly size?: number;
  has(key: Key): boolean;
  get(key: Key): Value | undefined;
  set(key: Key, value: Value): unknown;
  clear?(): void;
}

/**
 * Gives the cached value of a key, and calls `make` for it the first time. A `Map` is emptied when it has 1,000
 * entries, because keys and member names can come from requests.
 */
export function remember<Key, Value>(cache: Cache<Key, Value>, key: Key, make: () => Value): Value {
  let value = cache.get(key);
  if (value === undefined && !cache.has(key)) {
    if (cache.size === 1000) cache.clear?.();
    cache.set(key, (value = make()));
  }
  return value as Value;
}
