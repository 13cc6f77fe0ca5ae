/** Where `CacheInterceptor` keeps entries for all processes. A `Keyv` has this shape. */
export interface CacheStore {
  /** Gives the string that was set, or `undefined`. */
  get(key: string): unknown;
  /** Keeps the string for `ms` milliseconds. A result of `false` means that it failed. */
  set(key: string, value: string, ms: number): unknown;
  /** Removes the key. A result of `true` means that the key was there. */
  delete(key: string): unknown;
}
