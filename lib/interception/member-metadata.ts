import { copyMetadata, metadataLibrary } from './metadata.js';
import { layersOf, namesOf, type Name } from './reflection.js';
import type { Wrapper } from './wrapper.js';

/**
 * Makes the function that gives a wrapper's proxy the metadata that reflect-metadata cannot reach through the host's
 * prototype: that of the host itself, and that of the mixins' members. It is for the wrappers of one registration.
 */
export function metadataCopier(): (wrapper: Wrapper) => void {
  // Asking about every member takes microseconds, so the first instance of a class tells which ones have metadata.
  let knownPrototypes: readonly unknown[] = [];
  let knownNames: readonly Name[];

  return (wrapper) => {
    if (!metadataLibrary.getOwnMetadataKeys) return;
    const { target, proxy } = wrapper;
    const parts = wrapper.parts();
    const copyMember = (name: Name): number => {
      const { part, realName } = wrapper.locate(name);
      // Base classes go first, so that a subclass's value wins.
      const holders = part === target ? [part] : layersOf(part).reverse();
      return holders.filter((holder) => copyMetadata(holder, proxy, realName, name)).length;
    };

    copyMetadata(target, proxy);
    if (parts.every((part, position) => Reflect.getPrototypeOf(part) === knownPrototypes[position])) {
      knownNames.forEach(copyMember);
    } else {
      knownNames = [...new Set([...namesOf(target), ...wrapper.ownNames()])].filter(copyMember);
      // A plain object has no class, and so tells nothing about the next one.
      knownPrototypes = parts.map((part) => layersOf(part)[1]);
    }
  };
}
