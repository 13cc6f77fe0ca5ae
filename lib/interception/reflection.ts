import { isClass, isFunction } from '../common/values.js';

export type Name = string | symbol;
export type Method = (...args: unknown[]) => unknown;

export function isName(value: unknown): value is Name {
  return typeof value === 'string' || typeof value === 'symbol';
}

/** A class in a field is data: nobody calls it, and its identity matters. */
export function isMethod(value: unknown): value is Method {
  return isFunction(value) && !isClass(value);
}

/** An object and its prototypes, nearest first, without those that every object or function has. */
export function layersOf(object: object | null | undefined): object[] {
  const layers: object[] = [];
  for (let next = object; next; next = Reflect.getPrototypeOf(next)) if (!isUniversal(next)) layers.push(next);
  return layers;
}

/** `Object.prototype` is known by a member, because a test runner's sandbox has a second one. */
function isUniversal(layer: object): boolean {
  return layer === Function.prototype || Object.hasOwn(layer, 'isPrototypeOf');
}

/** The same names as `Reflect.ownKeys` gives, which takes V8 twice as long. */
export function ownNamesOf(object: object): Name[] {
  return [...Object.getOwnPropertyNames(object), ...Object.getOwnPropertySymbols(object)];
}

/** The names of an object's members, inherited ones too. An overridden one comes more than once. */
export function namesOf(object: object): Name[] {
  return layersOf(object)
    .flatMap(Reflect.ownKeys)
    .filter((name) => name !== 'constructor');
}

/** The layer that gives an object its member. */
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
