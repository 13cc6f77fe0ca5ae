import { isThenable } from '../util/values.js';

/** Runs `next` at once on a plain value, and later on a promise: a sync graph must stay sync. */
export function whenReady<T>(value: unknown, next: (value: unknown) => T): T | Promise<T> {
  // Inversify awaits whatever has a `then` method, so the bridge does too.
  return isThenable(value) ? Promise.resolve(value).then(next) : next(value);
}
