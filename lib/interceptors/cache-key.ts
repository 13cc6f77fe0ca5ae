// These bound the memory of an entry's key, and end the walk through a value that contains itself.
const maxLength = 10_000;
const maxDepth = 32;

/**
 * Writes plain data as a text that no different data has, or gives `undefined`.
 * The order of properties counts, because it can matter, as in `{ name: 1, age: -1 }` for sorting.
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
    const opening = openingOf(object);
    if (!opening || !append(opening)) return false;
    const complete = Reflect.ownKeys(object).every((name) => {
      const field = Reflect.getOwnPropertyDescriptor(object, name)!;
      const isPlain = 'value' in field && (field.enumerable || (name === 'length' && Array.isArray(object)));
      return isPlain && write(name, depth) && write(field.value, depth);
    });
    return complete && append('}');
  }

  return write(data, 0) ? text : undefined;
}

/** An instance of any other class may have state that cannot be seen, such as `#private` fields. */
function openingOf(object: object): string | undefined {
  switch (Reflect.getPrototypeOf(object)) {
    case Object.prototype:
      return '{';
    case null:
      return 'bare{';
    case Array.prototype:
      return 'array{';
    case Date.prototype:
      return `date${(object as Date).getTime()}{`;
    default:
      return undefined;
  }
}
