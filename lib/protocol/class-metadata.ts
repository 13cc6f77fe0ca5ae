import { type Callable, isFunction, isObject } from '../util/values.js';

/** What `reflect-metadata` adds to `Reflect`. Its smaller stand-ins cannot list a class's keys. */
interface MetadataApi {
  getOwnMetadata?(key: string, target: object): unknown;
  getOwnMetadataKeys?(target: object): unknown[];
}

/**
 * The key under which `InversifyModule` puts a `ParameterOverlay` into a registration's defaults. It also tells the
 * core that the class's decorators were read, which defaults from any other module do not.
 */
export const overlayKey: unique symbol = /* @__PURE__ */ Symbol.for('tenon-di.parameterOverlay');

/** Lays what decorators say over the list that another module or the compiler gave. */
export type ParameterOverlay = (inferred: readonly unknown[]) => readonly unknown[];

/** Where Inversify 7 and later keep all that they know about a class. */
export const inversifyKey = '@inversifyjs/core/classMetadataReflectKey';

/** Where Inversify 5 and 6 keep the decorators of constructor parameters, by position. */
export const parameterTagsKey = 'inversify:tagged';

/** Where Inversify 5 and 6 keep the decorators of properties, by name. */
export const propertyTagsKey = 'inversify:tagged_props';

/** How Inversify 5 and 6 record one decorator. */
export interface Tag {
  readonly key: string | number | symbol;
  readonly value: unknown;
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
