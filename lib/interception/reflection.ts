import { isClass, isFunction } from '../util/values.js';

export type Name = string | symbol;
export type Method = (...args: unknown[]) => unknown;

export function isName(value: unknown): value is Name {
  return typeof value === 'string' || typeof value === 'symbol';
}

/** Any function but a class. A class in a field is data: nobody calls it, and its identity matters. */
export function isMethod(value: unknown): value is Method {
  return isFunction(value) && !isClass(value);
}

/** An object's layers: the object and its prototypes, nearest first, without those that every object or function has. */
export function layersOf(object: object | null | undefined): object[] {
  const layers: object[] = [];
  for (let next = object; next; next = Reflect.getPrototypeOf(next)) if (!isUniversal(next)) layers.push(next);
  return layers;
}

/** It recognises `Object.prototype` by one of its members, because a test runner's sandbox has a second one. */
function isUniversal(layer: object): boolean {
  return layer === Function.prototype || Object.hasOwn(layer, 'isPrototypeOf');
}

/** The names of an object's members, inherited ones too. The name of an overridden member is listed twice. */
export function namesOf(object: object): Name[] {
  return layersOf(object)
    .flatMap(Reflect.ownKeys)
    .filter((name) => name !== 'constructor');
}

/** The nearest layer that has the member as its own property. `constructor` does not count as a member. */
export function holderOf(object: object, name: Name): object | undefined {
  if (name === 'constructor') return undefined;
  let layer: object | null = object;
  while (layer && !Object.hasOwn(layer, name)) layer = Reflect.getPrototypeOf(layer);
  return layer && (layer === object || !isUniversal(layer)) ? layer : undefined;
}

/** A member's descriptor, own or inherited. It runs no getter. */
export function describe(object: object, name: Name): TypedPropertyDescriptor<unknown> | undefined {
  const holder = holderOf(object, name);
  return holder && Reflect.getOwnPropertyDescriptor(holder, name);
}
