import { isFunction } from '../../util/values.js';

const builtInKinds = ['Object', 'Array', 'Date', 'Map', 'Set', 'RegExp', 'Uint8Array'] as const;

/** The built-in class of an object. A `bare` object inherits nothing, like one from `Object.create(null)`. */
export type DataKind = (typeof builtInKinds)[number] | 'bare';

const kindsOfPrototypes = new WeakMap<object, DataKind | undefined>();

/**
 * Tells what kind of data an object is, whichever realm made it: under Jest, what Node's own functions return has
 * other prototypes than the test's literals. An instance of any other class, a subclass included, has no kind, because
 * it may have state that cannot be seen, such as `#private` fields.
 */
export function kindOf(object: object): DataKind | undefined {
  const prototype = Reflect.getPrototypeOf(object);
  if (prototype === Object.prototype) return 'Object';
  if (prototype === Array.prototype) return 'Array';
  // Query-string parsers, Fastify's among them, make objects whose prototype is an empty bare object.
  if (prototype === null || isEmptyAndBare(prototype)) return 'bare';
  if (!kindsOfPrototypes.has(prototype)) kindsOfPrototypes.set(prototype, builtInKindOf(prototype));
  return kindsOfPrototypes.get(prototype);
}

function isEmptyAndBare(prototype: object): boolean {
  return Reflect.getPrototypeOf(prototype) === null && Reflect.ownKeys(prototype).length === 0;
}

function builtInKindOf(prototype: object): DataKind | undefined {
  const Class: unknown = Reflect.getOwnPropertyDescriptor(prototype, 'constructor')?.value;
  if (!isFunction(Class) || Class.prototype !== prototype) return undefined;
  const isNative = /^function \w+\(\) \{\s+\[native code\]/.test(Function.prototype.toString.call(Class));
  // Fake timers put a class of their own in place of the global `Date`.
  return builtInKinds.find((kind) => Class === (globalThis[kind] as unknown) || (isNative && Class.name === kind));
}

/** The value of an own property, in a descriptor, unless the property is hidden, a getter or named by a symbol. */
export function plainFieldOf(object: object, name: string | symbol): { readonly value?: unknown } | undefined {
  const field = Reflect.getOwnPropertyDescriptor(object, name);
  if (typeof name !== 'string' || !field || !('value' in field)) return undefined;
  return field.enumerable || (name === 'length' && Array.isArray(object)) ? field : undefined;
}
