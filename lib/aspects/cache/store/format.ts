// What is written to a store. Processes of different releases share one store during a deployment, so any change to
// these keys and values needs a new number. spec/interceptors/fixtures holds a store in each format.
import { deserialize } from './values.js';

const format = 1;

/** The key whose version every entry depends on, as if all had one more tag. `clear` evicts it. */
export const everythingKey = `tenon:${format}:all`;

/** A tag is hashed because it is often made of an argument. */
export async function tagKeyOf(tag: string): Promise<string> {
  return `tenon:${format}:tag:${await hashOf(tag)}`;
}

export async function entryKeyOf(name: string, call: string): Promise<string> {
  return `tenon:${format}:entry:${encodeURIComponent(name)}:${await hashOf([name, call])}`;
}

/** Where an entry belongs: its key, and the versions that its tags had before the method ran. */
export interface Slot {
  readonly key: string;
  readonly versions: readonly string[];
}

/** The checksum covers the slot, so one comparison finds an entry that is damaged, misplaced or evicted. */
export async function encodeEntry({ key, versions }: Slot, value: string): Promise<string> {
  const storedAt = Date.now();
  return JSON.stringify({ format, storedAt, value, checksum: await hashOf([key, versions, storedAt, value]) });
}

/** Gives `undefined` for anything but a sound entry of this format and slot, that is younger than `lifeMs`. */
export async function decodeEntry(
  { key, versions }: Slot,
  text: string | undefined,
  lifeMs: number,
): Promise<{ value: unknown } | undefined> {
  if (text === undefined) return undefined;
  try {
    const entry = JSON.parse(text) as { format: unknown; storedAt: number; value: string; checksum: unknown };
    const { storedAt, value } = entry;
    // The age is checked here too, since the entry may have been written when the mark had more `seconds`.
    if (entry.format !== format || Date.now() - storedAt >= lifeMs) return undefined;
    if (entry.checksum !== (await hashOf([key, versions, storedAt, value]))) return undefined;
    return { value: deserialize(value) };
  } catch {
    return undefined;
  }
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
