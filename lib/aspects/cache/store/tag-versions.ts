import { callTimeoutMs, type Connection } from './connection.js';
import {
  everythingKey,
  isEvictionMarker,
  isVersionLasting,
  longestLifeMs,
  newEvictionMarker,
  newVersion,
  tagKeyOf,
} from './format.js';

/** The tag that every stored entry has. */
export const everything: unique symbol = Symbol('everything');

export type Tag = string | typeof everything;

const evictionTimeoutMs = 1000;
const evictionAttempts = 8;
const markerLifeMs = 10_000;

/**
 * Eviction across processes, with nothing but `get`, `set` and `delete`.
 *
 * Each tag has a random version in the store. An entry is valid only while its tags have the versions that they had
 * before its method ran. Evicting a tag removes its version, which also spoils the result of any run under way. A
 * version that the store loses, or that cannot be read, therefore costs a miss and never gives a stale hit.
 */
export class TagVersions {
  readonly #connection: Connection;
  readonly #maxFailed: number;
  readonly #creations = new Map<string, Promise<string>>();
  readonly #evictions = new Map<Tag, Promise<void>>();
  /** The evictions that the store has not confirmed. They are repeated until it does. */
  readonly #failed = new Set<Tag>();
  #isRepeating = false;

  constructor(connection: Connection, maxFailed: number) {
    this.#connection = connection;
    this.#maxFailed = maxFailed;
  }

  /** The versions for an entry with these tags. A tag that has none is given one. */
  read(tags: readonly string[], entryLifeMs: number): Promise<string[]> {
    // A version cannot be renewed, because writing it again could undo an eviction. Its entries end with it, so it
    // lasts several times as long as they do, and a minute more for a slow method.
    const lifeMs = Math.min(4 * entryLifeMs + 60_000, longestLifeMs);
    const versions = tags.map((tag) => this.#versionOf(tag, lifeMs));
    return Promise.all([this.#versionOf(everything, longestLifeMs), ...versions]);
  }

  /** Rejects unless the store confirms that the tag's version is gone. */
  evict(tag: Tag): Promise<void> {
    this.#failed.delete(tag);
    const eviction = this.#connection
      .within(evictionTimeoutMs, this.#removeVersion(tag))
      .catch((error: unknown) => {
        this.#rememberFailure(tag);
        throw error;
      })
      .finally(() => {
        if (this.#evictions.get(tag) === eviction) this.#evictions.delete(tag);
      });
    this.#evictions.set(tag, eviction);
    return eviction;
  }

  /** Repeats the failed evictions in the background, up to the first that fails again. */
  async repeatFailedEvictions(): Promise<void> {
    if (this.#isRepeating) return;
    this.#isRepeating = true;
    try {
      for (const tag of this.#failed) await this.evict(tag);
    } catch {
      // It was reported when it first failed, and it is remembered for the next time.
    } finally {
      this.#isRepeating = false;
    }
  }

  #rememberFailure(tag: Tag): void {
    // Evicting everything covers any number of tags, and keeps this list bounded through a long outage.
    if (this.#failed.has(everything)) return;
    const isFull = this.#failed.size >= this.#maxFailed;
    if (isFull) this.#failed.clear();
    this.#failed.add(isFull ? everything : tag);
  }

  async #versionOf(tag: Tag, lifeMs: number): Promise<string> {
    // This process never reads what it has evicted, even if nobody awaited the eviction, or if it failed.
    await (this.#failed.has(tag) ? this.evict(tag) : this.#evictions.get(tag));
    const key = await keyOf(tag);
    const version = await this.#connection.get(key);
    return version !== undefined && isVersionLasting(version, lifeMs) ? version : this.#createVersion(key, lifeMs);
  }

  /** Concurrent calls share one new version, or each would write over the last and spoil its entry. */
  #createVersion(key: string, lifeMs: number): Promise<string> {
    let creation = this.#creations.get(key);
    if (!creation) {
      const version = newVersion(lifeMs);
      creation = this.#connection
        .within(callTimeoutMs, this.#connection.set(key, version, lifeMs))
        .then(() => version)
        .finally(() => this.#creations.delete(key));
      this.#creations.set(key, creation);
    }
    return creation;
  }

  /**
   * By default Keyv and its adapters swallow errors, and then a failed `delete` looks like that of an absent key.
   * So this writes a marker over the version, and takes reading it back as the proof.
   */
  async #removeVersion(tag: Tag): Promise<void> {
    const key = await keyOf(tag);
    let versionSeen: string | undefined;
    for (let attempt = 0; attempt < evictionAttempts; attempt++) {
      const marker = newEvictionMarker();
      try {
        await this.#connection.set(key, marker, markerLifeMs);
      } catch (error) {
        // A store that is full refuses writes, but still deletes.
        if (await this.#connection.delete(key)) return;
        throw error;
      }
      const found = await this.#connection.get(key);
      if (found === marker) return void (await this.#connection.delete(key));
      // If nothing was found, the store is failing or another eviction has just tidied up. The next attempt tells.
      if (found === undefined) continue;
      // Another eviction of this tag is under way, and needs its marker as its own proof.
      if (isEvictionMarker(found)) return;
      // Either the marker was not written, or a reader has already replaced it. A version that changes proves the latter.
      if (versionSeen === undefined) versionSeen = found;
      else if (found !== versionSeen || (await this.#connection.delete(key))) return;
    }
    throw new Error('The cache store gave no error, but did not keep what was written to it.');
  }
}

async function keyOf(tag: Tag): Promise<string> {
  return tag === everything ? everythingKey : tagKeyOf(tag);
}
