import type { Member } from '../../../entries/index.js';
import type { CacheStore } from './cache-store.js';
import { callTimeoutMs, Connection } from './connection.js';
import { decodeEntry, encodeEntry, entryKeyOf, longestLifeMs, type Slot } from './format.js';
import { StoredMethods } from './stored-methods.js';
import { TagVersions, type Tag } from './tag-versions.js';
import { serialize } from './values.js';

/** A call whose result belongs in the store. */
export interface StoredCall {
  readonly member: Member;
  /** The mark's `name`. */
  readonly name: string;
  /** Stands for the method and its arguments in every process. */
  readonly identity: string;
  readonly tags: readonly string[];
  readonly lifeMs: number;
}

/** What the store has for a call, and where a new result would go. */
export interface Lookup {
  readonly slot: Slot;
  readonly hit: { readonly value: unknown } | undefined;
}

/** The entries that all processes share. Only `evict` rejects: any other failure is reported, and costs a miss. */
export class StoredCache {
  readonly methods: StoredMethods;
  readonly #connection: Connection;
  readonly #versions: TagVersions;
  readonly #lookups = new Map<string, Set<Promise<unknown>>>();

  constructor(store: CacheStore, onError: ((error: unknown) => unknown) | undefined, maxEntries: number) {
    this.#connection = new Connection(store, onError);
    this.#versions = new TagVersions(this.#connection, maxEntries);
    this.methods = new StoredMethods((error) => this.#connection.reportAlways(error));
  }

  /** Gives `undefined` if the store is failing or slow. */
  lookUp(call: StoredCall): Promise<Lookup | undefined> {
    const underWay = this.#lookups.get(call.identity) ?? new Set();
    const lookup = this.#tryToRead(call).finally(() => {
      underWay.delete(lookup);
      if (underWay.size === 0) this.#lookups.delete(call.identity);
    });
    this.#lookups.set(call.identity, underWay.add(lookup));
    return lookup;
  }

  /** The lookups that began before the write may miss. This ends after them, so that they can still join the run. */
  async write(call: StoredCall, slot: Slot, result: unknown, lifeMs: number): Promise<void> {
    await this.#tryToWrite(call, slot, result, lifeMs);
    await Promise.all([...(this.#lookups.get(call.identity) ?? [])]);
  }

  /** Reports a failure, and then rejects with it. */
  async evict(tags: readonly Tag[]): Promise<void> {
    const outcomes = await Promise.allSettled(tags.map((tag) => this.#versions.evict(tag)));
    const failure = outcomes.find((outcome) => outcome.status === 'rejected');
    if (!failure) return void this.#versions.repeatFailedEvictions();
    const error = new Error(
      'The cache store did not confirm an eviction, so other processes may serve stale results.\nThis process repeats the eviction when it next reaches the store.',
      { cause: failure.reason },
    );
    this.#connection.reportAlways(error);
    throw error;
  }

  async #tryToRead(call: StoredCall): Promise<Lookup | undefined> {
    if (!this.#connection.mayTry()) return undefined;
    try {
      const lookup = await this.#connection.within(callTimeoutMs, this.#read(call));
      void this.#versions.repeatFailedEvictions();
      return lookup;
    } catch (error) {
      this.#connection.report(error);
      return undefined;
    }
  }

  async #tryToWrite(call: StoredCall, slot: Slot, result: unknown, lifeMs: number): Promise<void> {
    let value: string;
    try {
      value = serialize(result);
    } catch (cause) {
      const reason = 'the store could not give back an equal value.\nReturn plain data, or remove name from @Cache.';
      return this.methods.reportNotStored(call.member, reason, { cause });
    }
    const writing = encodeEntry(slot, value, lifeMs < call.lifeMs ? lifeMs : undefined).then((entry) =>
      this.#connection.set(slot.key, entry, Math.min(lifeMs, longestLifeMs)),
    );
    await this.#connection.within(callTimeoutMs, writing).catch((error: unknown) => this.#connection.report(error));
  }

  async #read(call: StoredCall): Promise<Lookup> {
    const key = await entryKeyOf(call.name, call.identity);
    const [text, versions] = await Promise.all([
      this.#connection.get(key),
      this.#versions.read(call.tags, call.lifeMs),
    ]);
    const slot = { key, versions };
    return { slot, hit: await decodeEntry(slot, text, call.lifeMs) };
  }
}
