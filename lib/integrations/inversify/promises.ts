/** Inversify awaits whatever has a `then` method, so the bridge does too. */
export function isPromiseLike(value: unknown): value is PromiseLike<unknown> {
  return typeof (value as Partial<PromiseLike<unknown>> | null | undefined)?.then === 'function';
}

/** Runs `next` at once on a plain value, and later on a promise: a sync graph must stay sync. */
export function whenReady<T>(value: unknown, next: (value: unknown) => T): T | Promise<T> {
  return isPromiseLike(value) ? Promise.resolve(value).then(next) : next(value);
}
