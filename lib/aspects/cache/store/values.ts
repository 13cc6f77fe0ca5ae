import { parse, stringify } from 'devalue';
import { nameOf } from '../../../util/names.js';
import { isObject } from '../../../util/values.js';
import { kindOf, ownNamesOf, plainFieldOf } from '../plain-data.js';

// Browsers have no `Buffer`.
const NodeBuffer = (globalThis as { Buffer?: typeof Buffer }).Buffer;

/** Writes a result as text. It throws if reading the text would not give an equal value. */
export function serialize(result: unknown): string {
  // These copies are left to devalue, which writes them in base64.
  const copies = new Set<unknown>();
  return stringify(result, {
    // Left to itself, devalue would write all the memory that bytes share with others, such as Node's buffer pool.
    Buffer: (value: unknown) => NodeBuffer?.isBuffer(value) && [value.toString('base64')],
    Bytes(value: unknown) {
      if (!isObject(value) || kindOf(value) !== 'Uint8Array' || copies.has(value)) return false;
      const copy = new Uint8Array(value as object as Uint8Array);
      copies.add(copy).add(copy.buffer);
      return copy;
    },
    // devalue shows every value to each custom type, which is the chance to refuse what it would silently change.
    Refused(value: unknown) {
      if (typeof value !== 'object' || value === null || copies.has(value) || survivesUnchanged(value)) return false;
      const Class: unknown = Reflect.getPrototypeOf(value)?.constructor;
      throw new Error(`An instance of ${nameOf(Class ?? Object)} in the result would not be read back as it is.`);
    },
  });
}

export function deserialize(text: string): unknown {
  return parse(text, {
    Buffer: ([base64]: [string]) => NodeBuffer!.from(base64, 'base64'),
    // Release 0.2 wrote an array of numbers.
    Bytes: (bytes: Uint8Array | number[]) => new Uint8Array(bytes),
  });
}

function survivesUnchanged(object: object): boolean {
  const kind = kindOf(object);
  if (kind === undefined) return false;
  const names = ownNamesOf(object);
  switch (kind) {
    case 'Object':
    case 'bare':
      return names.every((name) => plainFieldOf(object, name));
    case 'Array':
      // An array's indexes come first, so any other property, such as a driver's `count`, follows `length`.
      return names.at(-1) === 'length';
    case 'RegExp':
      return names.length === 1 && (object as RegExp).lastIndex === 0;
    default:
      return names.length === 0;
  }
}
