import { versions } from 'node:process';
import type { Request, Response } from 'express';

// V8 13, which is in Node 24, shares these hidden classes between requests. There a hash table is the slower way.
const isDearToAddProperties = Number.parseInt(versions.v8) < 13;

/**
 * Makes it cheap to add properties to Express's request and response, as the adapter is about to do.
 *
 * Express replaces the prototype of both. From then on, V8 makes a new hidden class for each property that is added to
 * them, anew for every request, and all code that reads them misses its caches. Our three properties would cost more
 * than all else that Tenon does. Deleting a property makes V8 keep the object as a hash table, which has no such cost.
 */
export function useDictionaryMode(request: Request, response: Response): void {
  if (!isDearToAddProperties) return;
  deleteAndRestore(request, 'res');
  deleteAndRestore(response, 'req');
}

function deleteAndRestore(object: object, name: string): void {
  const property = Reflect.getOwnPropertyDescriptor(object, name);
  if (!property || !Reflect.isExtensible(object)) return;
  if (Reflect.deleteProperty(object, name)) Reflect.defineProperty(object, name, property);
}
