import { kindOf, ownNamesOf, plainFieldOf } from './plain-data.js';

// These bound the memory of an entry's key, and end the walk through a value that contains itself.
const maxLength = 10_000;
const maxDepth = 32;

/**
 * Writes plain data as a text that no different data has, or gives `undefined`.
 * The order of properties counts, because it can matter, as in `{ name: 1, age: -1 }` for sorting.
 *
 * The keys in a store are hashes of this text, so a change to it is a change to the format of the store.
 */
export function cacheKeyOf(data: unknown): string | undefined {
  let text = '';

  function append(part: string): boolean {
    return (text += part).length <= maxLength;
  }

  function write(value: unknown, depth: number): boolean {
    switch (typeof value) {
      case 'string':
        return append(`${value.length}"${value}`);
      case 'bigint':
        return append(`${value}n,`);
      case 'number':
      case 'boolean':
      case 'undefined':
        return append(Object.is(value, -0) ? '-0,' : `${value},`);
      case 'object':
        return value === null ? append('null,') : depth < maxDepth && writeObject(value, depth + 1);
      default:
        return false;
    }
  }

  function writeObject(object: object, depth: number): boolean {
    // Listing the keys of a huge array would make a string of each index, and could fill the heap.
    if (Array.isArray(object) && object.length > maxLength) return false;
    const opening = openingOf(object);
    if (!opening || !append(opening)) return false;
    const complete = ownNamesOf(object).every((name) => {
      const field = plainFieldOf(object, name);
      return field && write(name, depth) && write(field.value, depth);
    });
    return complete && append('}');
  }

  return write(data, 0) ? text : undefined;
}

function openingOf(object: object): string | undefined {
  switch (kindOf(object)) {
    case 'Object':
      return '{';
    case 'bare':
      return 'bare{';
    case 'Array':
      return 'array{';
    case 'Date':
      return `date${(object as Date).getTime()}{`;
    default:
      return undefined;
  }
}
