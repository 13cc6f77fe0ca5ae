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
  if (!kindsOfPrototypes.has(prototype)) kindsOfPrototypes.set(prototype, builtInKindOf(object, prototype));
  return kindsOfPrototypes.get(prototype);
}

function isEmptyAndBare(prototype: object): boolean {
  return Reflect.getPrototypeOf(prototype) === null && Reflect.ownKeys(prototype).length === 0;
}

function builtInKindOf(object: object, prototype: object): DataKind | undefined {
  // Fake timers put a class of their own in place of the global `Date`.
  const own = builtInKinds.find((kind) => prototype === globalThis[kind].prototype);
  if (own) return own;
  const Class: unknown = Reflect.getOwnPropertyDescriptor(prototype, 'constructor')?.value;
  if (!isFunction(Class) || Class.prototype !== prototype) return undefined;
  // Only a realm's own `Object` is an instance of itself with nothing above its prototype.
  if (depthOf(prototype) === 0) return Object.prototype.isPrototypeOf.call(prototype, Class) ? 'Object' : undefined;
  const kind = kindOfInternalsIn(object);
  // A subclass has the same internals, beneath one more prototype.
  return kind && Class.name === kind && depthOf(prototype) === (kind === 'Uint8Array' ? 2 : 1) ? kind : undefined;
}

function depthOf(prototype: object): number {
  const above = Reflect.getPrototypeOf(prototype);
  return above ? depthOf(above) + 1 : 0;
}

/** A built-in member throws on anything but a real instance of its class, from any realm. */
function kindOfInternalsIn(object: object): DataKind | undefined {
  if (Array.isArray(object)) return 'Array';
  if (Reflect.get(Uint8Array.prototype, Symbol.toStringTag, object) === 'Uint8Array') return 'Uint8Array';
  const probes = {
    Date: () => Date.prototype.getTime.call(object),
    Map: () => Reflect.get(Map.prototype, 'size', object),
    Set: () => Reflect.get(Set.prototype, 'size', object),
    RegExp: () => Reflect.get(RegExp.prototype, 'source', object),
  };
  for (const [kind, probe] of Object.entries(probes)) {
    try {
      probe();
      return kind as DataKind;
    } catch {
      // It may be one of the others.
    }
  }
  return undefined;
}

/** The names of an object's own properties, without the `constructor` that fake timers hide in each of their dates. */
export function ownNamesOf(object: object): (string | symbol)[] {
  const names = Reflect.ownKeys(object);
  return names[0] === 'constructor' && kindOf(object) === 'Date' ? names.slice(1) : names;
}

/** The value of an own property, in a descriptor, unless the property is hidden, a getter or named by a symbol. */
export function plainFieldOf(object: object, name: string | symbol): { readonly value?: unknown } | undefined {
  const field = Reflect.getOwnPropertyDescriptor(object, name);
  if (typeof name !== 'string' || !field || !('value' in field)) return undefined;
  return field.enumerable || (name === 'length' && Array.isArray(object)) ? field : undefined;
}
