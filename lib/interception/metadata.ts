// reflect-metadata files what it knows under an object's identity, so a proxy or a stub needs a copy of its own.
import type { Name } from './reflection.js';

interface MetadataLibrary {
  getOwnMetadataKeys?(object: object, member?: Name): unknown[];
  getOwnMetadata(key: unknown, object: object, member?: Name): unknown;
  defineMetadata(key: unknown, value: unknown, object: object, member?: Name): void;
}

/** It has these functions once the program loads reflect-metadata, which can be at any time. */
export const metadataLibrary = Reflect as unknown as MetadataLibrary;

/** Copies the metadata of an object, or of one of its members, and says whether there was any. */
export function copyMetadata(from: object, to: object, fromMember?: Name, toMember = fromMember): boolean {
  const keys = metadataLibrary.getOwnMetadataKeys?.(from, fromMember) ?? [];
  for (const key of keys)
    metadataLibrary.defineMetadata(key, metadataLibrary.getOwnMetadata(key, from, fromMember), to, toMember);
  return keys.length > 0;
}
