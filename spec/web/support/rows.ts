import { someTurns } from './client.js';

/**
 * Endless rows, which end as an async generator with a `finally` does. It is written out because a generator that is
 * compiled to ES2016 may skip what follows an `await` there.
 */
export function rows(cleanUp: () => Promise<void>, onRow = () => {}): AsyncIterable<Uint8Array> {
  const iterator = {
    next: () => someTurns().then(() => (onRow(), { done: false as const, value: Buffer.from('row') })),
    return: () => cleanUp().then(() => ({ done: true as const, value: undefined })),
  };
  return { [Symbol.asyncIterator]: () => iterator };
}
