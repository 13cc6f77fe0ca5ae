// Where the specs are compiled to ES2016, only a method's emitted return type shows that it is async.
import 'reflect-metadata';
import { Keyv } from 'keyv';
import { CacheInterceptor, type CacheInterceptorOptions } from 'tenon-di/interceptors';

/** What stands behind Keyv, in place of a server, with the ways in which Keyv's adapters fail. */
export class Backend {
  readonly data = new Map<string, string>();
  readonly lives = new Map<string, number | undefined>();
  state: 'up' | 'throwing' | 'swallowing' | 'hanging' | 'read-only' | 'full' = 'up';
  commands = 0;

  get = (key: string) => this.#answer(() => this.data.get(key), undefined);
  delete = (key: string) => this.#answer(() => this.state !== 'read-only' && this.data.delete(key), false);
  clear = () => Promise.reject(new Error('The whole store must never be cleared.'));
  set = (key: string, value: string, ms?: number) =>
    this.#answer(() => {
      if (this.state === 'full') throw new Error('Out of memory.');
      if (this.state === 'read-only') return;
      this.data.set(key, value);
      this.lives.set(key, ms);
    }, undefined);

  keysOf(kind: 'entry' | 'tag'): string[] {
    return [...this.data.keys()].filter((key) => key.includes(`:${kind}:`));
  }

  /** An interceptor with a Keyv of its own, as another process has. */
  connect(options: CacheInterceptorOptions = {}, throwOnErrors = false) {
    const errors: Error[] = [];
    const store = new Keyv({ store: this as never, throwOnErrors });
    const cache = new CacheInterceptor({ store, onStoreError: (error) => errors.push(error as Error), ...options });
    return { cache, errors, store };
  }

  async #answer<T>(work: () => T, swallowed: T): Promise<T> {
    this.commands++;
    if (this.state === 'throwing') throw new Error('Connection refused.');
    if (this.state === 'hanging') return new Promise(() => {});
    return this.state === 'swallowing' ? swallowed : work();
  }
}
