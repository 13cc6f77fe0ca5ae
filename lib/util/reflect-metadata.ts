// Reads what decorators and the compiler have left on a class through `reflect-metadata`.
import { type Callable, isFunction, isObject } from './values.js';

/** What `reflect-metadata` adds to `Reflect`. Its smaller stand-ins cannot list a class's keys. */
interface MetadataApi {
  getOwnMetadata?(key: string, target: object): unknown;
  getOwnMetadataKeys?(target: object): unknown[];
}

// What the compiler emits for an interface, union, array or function type names no service.
const vagueTypes: unknown[] = [Object, Function, Array, Promise];

export function ownMetadataOf<T>(key: string, Class: Callable): T | undefined {
  return (Reflect as MetadataApi).getOwnMetadata?.(key, Class) as T | undefined;
}

/** Whether a class or one of its bases may have any metadata. Most have none, and are spared all other lookups. */
export function mayHaveMetadata(Class: unknown): boolean {
  if (!('getOwnMetadata' in Reflect)) return false;
  for (; isFunction(Class) && Class !== Function.prototype; Class = Object.getPrototypeOf(Class)) {
    if ((Reflect as MetadataApi).getOwnMetadataKeys?.(Class).length !== 0) return true;
  }
  return false;
}

/**
 * The parameter types that the compiler emitted for a constructor chain, with `undefined` for those that name no
 * service. The furthest base counts, since a subclass in the chain has only the type of its `...args` to show.
 */
export function emittedTypesOf(chain: readonly Callable[]): unknown[] | undefined {
  return chain
    .map((Class) => ownMetadataOf<unknown[]>('design:paramtypes', Class))
    .findLast(Boolean)
    ?.map((type) => (vagueTypes.includes(type) ? undefined : type));
}

/** Whether a piece of metadata holds more than empty collections and unset fields, whatever its shape. */
export function saysAnything(value: unknown): boolean {
  return isObject(value) ? !!(value.size ?? Object.values(value).some(saysAnything)) : !!value;
}
