// What the copies of `tenon-di/inversify` in a process must agree on.
import { oncePerProcess } from './once-per-process.js';
import { SymbolTable } from './symbol-table.js';

/** What `@named` and `@tagged` say about one injection. Tenon has one key in its place. */
export interface Qualifiers {
  readonly name: string | number | symbol | undefined;
  readonly tags: ReadonlyMap<string | number | symbol, unknown>;
}

/** Keys compare by identity, so equal tags must give the same symbol, in any order and in every copy of Tenon. */
export const taggedKeys = oncePerProcess('inversifyTaggedKeys', () => new SymbolTable<Qualifiers>());

/** For each Inversify container and service: the token that marks the registrations by which Tenon takes it. */
export const importMarkers = oncePerProcess(
  'inversifyImportMarkers',
  () => new WeakMap<object, Map<unknown, symbol>>(),
);
