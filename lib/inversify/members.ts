import { whenReady } from './promises.js';

/**
 * Each container wants one binding per member of a collection, and can ask the other only for the whole of it.
 * Members asked for in order therefore share one fetch, so that nothing transient is built twice.
 */
export function splitIntoMembers(count: number, fetchAll: () => unknown): (() => unknown)[] {
  let collection: unknown;
  let expected: number | undefined;
  return Array.from({ length: count }, (_, position) => () => {
    const fetched = position === expected ? collection : fetchAll();
    expected = position + 1;
    collection = expected < count ? fetched : undefined;
    return whenReady(fetched, (members) => (members as unknown[])[position]);
  });
}
