import { kindOf } from './plain-data.js';

// These keep the search quick, however large an argument or a result is.
const maxValuesPerObject = 1000;
const maxObjects = 10_000;

/**
 * The objects among these values and inside them, nearest first. It goes through plain objects, arrays, maps and sets.
 * Of any other class it lists the fields but does not go into them: a client or an entity leads to sockets that have
 * nothing to do with the call.
 */
export function objectsWithin(values: readonly unknown[]): object[] {
  const found = new Set<object>();
  const toOpen: object[] = [values];
  for (const holder of toOpen) {
    const isData = kindOf(holder) !== undefined;
    for (const value of valuesOf(holder)) {
      if (typeof value !== 'object' || value === null || found.has(value)) continue;
      found.add(value);
      if (isData) toOpen.push(value);
    }
    if (found.size > maxObjects) break;
  }
  return [...found];
}

/** It runs no getter. */
function valuesOf(holder: object): unknown[] {
  if (Array.isArray(holder)) return Array.prototype.slice.call(holder, 0, maxValuesPerObject);
  if (ArrayBuffer.isView(holder)) return [];
  const kind = kindOf(holder);
  if (kind === 'Map' || kind === 'Set') {
    const values: unknown[] = [];
    for (const value of (holder as Set<unknown>).values()) if (values.push(value) === maxValuesPerObject) break;
    return values;
  }
  return Object.keys(holder)
    .slice(0, maxValuesPerObject)
    .map((name): unknown => Reflect.getOwnPropertyDescriptor(holder, name)?.value);
}

/** It asks before it reads, because a strict proxy throws when an unknown name is read. */
export function hasMethods(object: object, ...names: (string | symbol)[]): boolean {
  return names.every((name) => name in object && typeof Reflect.get(object, name) === 'function');
}

/** Whether one of the values is, or holds, something that its first user uses up, such as a stream or an iterator. */
export function holdsSingleUse(values: readonly unknown[]): boolean {
  return objectsWithin(values).some(isSingleUse);
}

function isSingleUse(object: object): boolean {
  const isIterator = hasMethods(object, Symbol.iterator, 'next') || hasMethods(object, Symbol.asyncIterator);
  const isWebStream = hasMethods(object, 'getReader') || hasMethods(object, 'getWriter');
  // A query builder has `pipe` and `on` too, but it can run any number of times.
  const isNodeStream =
    hasMethods(object, 'write', 'end', 'on') || (hasMethods(object, 'pipe', 'on') && !hasMethods(object, 'then'));
  // This is a `Request` or a `Response`, or the pair of streams that makes a `TransformStream`.
  const hasBody = 'bodyUsed' in object && (object as { body?: unknown }).body !== null;
  const isStreamPair = 'readable' in object && 'writable' in object && Symbol.toStringTag in object;
  return isIterator || isWebStream || isNodeStream || hasBody || isStreamPair;
}
