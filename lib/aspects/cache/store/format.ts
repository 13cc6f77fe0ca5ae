// What is written to a store. Processes of different releases share one store during a deployment, so any change to
// these keys and values needs a new number. spec/aspects/cache/fixtures holds a store in each format.
import { deserialize } from './values.js';

// Keys keep their number while they keep their meaning, so that one release's evictions reach another's entries.
const keyFormat = 1;

/** The longest that a key is kept. memcached would read a longer time as a date in 1970. */
export const longestLifeMs = 30 * 24 * 3600 * 1000;

/** The key whose version every entry depends on, as if all had one more tag. `clear` evicts it. */
export const everythingKey = `tenon:${keyFormat}:all`;

/** A tag is hashed because it is often made of an argument. */
export async function tagKeyOf(tag: string): Promise<string> {
  return `tenon:${keyFormat}:tag:${await hashOf(tag)}`;
}

export async function entryKeyOf(name: string, call: string): Promise<string> {
  return `tenon:${keyFormat}:entry:${encodeURIComponent(name)}:${await hashOf([name, call])}`;
}

/** Where an entry belongs: its key, and the versions that its tags had before the method ran. */
export interface Slot {
  readonly key: string;
  readonly versions: readonly string[];
}

interface StoredEntry {
  readonly format: unknown;
  readonly storedAt: number;
  readonly value: string;
  /** Format 2 adds this, for an entry that `keepFor` gives a shorter life than its mark's. All others have format 1. */
  readonly keptMs?: number | undefined;
}

export async function encodeEntry(slot: Slot, value: string, keptMs: number | undefined): Promise<string> {
  const entry: StoredEntry = { format: keptMs === undefined ? 1 : 2, storedAt: Date.now(), value, keptMs };
  return JSON.stringify({ ...entry, checksum: await checksumOf(slot, entry) });
}

/** Gives `undefined` for anything but a sound entry of a known format and this slot, that is younger than `lifeMs`. */
export async function decodeEntry(
  slot: Slot,
  text: string | undefined,
  lifeMs: number,
): Promise<{ value: unknown } | undefined> {
  if (text === undefined) return undefined;
  try {
    const entry = JSON.parse(text) as StoredEntry & { readonly checksum: unknown };
    const { format, storedAt, keptMs } = entry;
    if (format !== (keptMs === undefined ? 1 : 2)) return undefined;
    // The age is checked here too, since the entry may have been written when the mark had more `seconds`.
    if (Date.now() - storedAt >= Math.min(lifeMs, keptMs ?? Infinity)) return undefined;
    return entry.checksum === (await checksumOf(slot, entry)) ? { value: deserialize(entry.value) } : undefined;
  } catch {
    return undefined;
  }
}

/** It covers the slot, so one comparison finds an entry that is damaged, misplaced or evicted. */
function checksumOf({ key, versions }: Slot, { storedAt, value, keptMs }: StoredEntry): Promise<string> {
  return hashOf([key, versions, storedAt, value, ...(keptMs === undefined ? [] : [keptMs])]);
}

/** A new version of a tag. It tells how long the store keeps it, and no version is ever made twice. */
export function newVersion(lifeMs: number): string {
  return `version:${Math.ceil(lifeMs)}:${crypto.randomUUID()}`;
}

export function isVersionLasting(value: string, lifeMs: number): boolean {
  return Number(/^version:(\d+):/.exec(value)?.[1]) >= lifeMs;
}

/** What stands in place of a tag's version while the tag is being evicted. */
export function newEvictionMarker(): string {
  return `evicted:${crypto.randomUUID()}`;
}

export function isEvictionMarker(value: string): boolean {
  return value.startsWith('evicted:');
}

// JSON escapes lone surrogates, which UTF-8 would all turn into the same character.
async function hashOf(data: unknown): Promise<string> {
  const digest = await crypto.subtle.digest('SHA-256', new TextEncoder().encode(JSON.stringify(data)));
  return Array.from(new Uint8Array(digest), (byte) => byte.toString(16).padStart(2, '0')).join('');
}
