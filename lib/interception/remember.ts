interface Memory<Key, Value> {
  readonly size?: number;
  has(key: Key): boolean;
  get(key: Key): Value | undefined;
  set(key: Key, value: Value): unknown;
  clear?(): void;
}

/** Gives what `make` gave for this key before. A full `Map` starts afresh, as keys and names can come from requests. */
export function remember<Key, Value>(memory: Memory<Key, Value>, key: Key, make: () => Value): Value {
  let value = memory.get(key);
  if (value === undefined && !memory.has(key)) {
    if (memory.size === 1000) memory.clear?.();
    memory.set(key, (value = make()));
  }
  return value as Value;
}
