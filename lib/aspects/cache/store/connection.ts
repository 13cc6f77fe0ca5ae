import { requestHost } from '../../../protocol/web-host.js';
import { isFunction, isThenable } from '../../../util/values.js';
import type { CacheStore } from './cache-store.js';

/** How long a call waits for a lookup, and again for a write. */
export const callTimeoutMs = 500;

// After this many timeouts in a row, calls pass the store by, except for one call in each pause that tries it again.
const timeoutsBeforePause = 3;
const pauseMs = 1000;

/** The connection that used each store last. It is told of the errors that the store emits. */
const lastUsers = new WeakMap<CacheStore, Connection>();

/** The user's store, with bounds on the waits for it, and with a place for its errors to go. */
export class Connection {
  readonly #store: CacheStore;
  readonly #onError: ((error: unknown) => unknown) | undefined;
  #timeoutsInARow = 0;
  #pausedUntil = 0;
  #quietUntil = 0;

  constructor(store: CacheStore, onError: ((error: unknown) => unknown) | undefined) {
    this.#store = store;
    this.#onError = onError;
    // Keyv tells only its listeners of most errors, and from version 6 it ends the process if it has none. One listener
    // serves all interceptors, of which there may be one for each request.
    const { on } = store as { on?: unknown };
    if (!lastUsers.has(store) && isFunction(on)) on.call(store, 'error', listenerFor(store));
    lastUsers.set(store, this);
  }

  /** A key that cannot be read counts as absent. Keyv throws on a corrupt one, which must be written over. */
  async get(key: string): Promise<string | undefined> {
    try {
      const value = await this.#store.get(key);
      return typeof value === 'string' ? value : undefined;
    } catch (error) {
      this.report(error);
      return undefined;
    }
  }

  async set(key: string, value: string, lifeMs: number): Promise<void> {
    // Redis takes only whole milliseconds.
    const result = await this.#store.set(key, value, Math.ceil(lifeMs));
    if (result === false) throw new Error('The cache store refused a write.');
  }

  /** Whether the store says that it removed the key. Keyv gives `false` both for an absent key and for a failure. */
  async delete(key: string): Promise<boolean> {
    const result = await this.#store.delete(key);
    return result === true || result === 1;
  }

  /** Whether this call should use the store. While the store is not answering, most calls should not wait for it. */
  mayTry(): boolean {
    if (this.#timeoutsInARow < timeoutsBeforePause) return true;
    if (performance.now() < this.#pausedUntil) return false;
    this.#pausedUntil = performance.now() + callTimeoutMs + pauseMs;
    return true;
  }

  /** Rejects if the work takes longer than `ms`. The work goes on, since a store's commands cannot be cancelled. */
  async within<T>(ms: number, work: Promise<T>): Promise<T> {
    lastUsers.set(this.#store, this);
    let timer: ReturnType<typeof setTimeout> | undefined;
    const timeout = new Promise<never>((_resolve, reject) => {
      timer = setTimeout(() => {
        this.#timeoutsInARow++;
        this.#pausedUntil = performance.now() + pauseMs;
        reject(new Error(`The cache store did not answer within ${ms} ms.`));
      }, ms);
    });
    const end = Promise.race([work, timeout]);
    // Other requests may be waiting for the work, and nobody awaits the eviction of a sync method.
    requestHost()?.waitUntil(end);
    try {
      const result = await end;
      this.#timeoutsInARow = 0;
      return result;
    } finally {
      clearTimeout(timer);
    }
  }

  /** Reports a failure that costs only a miss. Without a handler, it logs one a minute, so as not to flood the log. */
  report(error: unknown): void {
    if (!this.#onError && performance.now() < this.#quietUntil) return;
    this.#quietUntil = performance.now() + 60_000;
    this.reportAlways(error);
  }

  /** It never throws, because the call that met the failure must still answer. */
  reportAlways(error: unknown): void {
    const log = (...errors: unknown[]): void => console.error('CacheInterceptor:', ...errors);
    const onError = this.#onError ?? log;
    try {
      const result = onError(error);
      if (isThenable(result)) result.then(undefined, (handlerError) => log(error, handlerError));
    } catch (handlerError) {
      log(error, handlerError);
    }
  }
}

function listenerFor(store: CacheStore): (error: unknown) => void {
  return (error) => lastUsers.get(store)!.report(error);
}
