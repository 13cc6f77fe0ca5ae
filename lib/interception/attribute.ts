import type { Attribute } from '../services/attribute-type.js';
import { invalidRegistration } from '../services/errors.js';
import { nameOf } from '../util/names.js';
import { oncePerProcess } from '../protocol/once-per-process.js';
import { isService } from '../services/service.js';
import { isFunction, isObject } from '../util/values.js';
import { isName, layersOf, type Name } from './reflection.js';

export type { Attribute };

/** Where to look: a prototype or a service, and a member's name, or none for the class as a whole. */
export type Site = readonly [holder: unknown, name?: Name];

/** What an attribute has marked. */
interface Marks {
  /** The values on a prototype, function or service, by member name. */
  readonly on: (holder: unknown) => Map<unknown, unknown> | undefined;
  /** The names of the members that carry a mark on their function, as a standard decorator leaves it. */
  readonly functionNames: Set<unknown>;
}

// The attribute itself carries its marks, under a registered symbol, so that another copy of Tenon can read them.
const marksKey = /* @__PURE__ */ Symbol.for('tenon-di.marks');
type Marking = { [marksKey]?: Marks } | undefined;

/** The classes that any attribute has marked, and the `functionNames` of all attributes. */
const allMarks = /* @__PURE__ */ oncePerProcess('allMarks', () => ({
  classes: new WeakSet<object>(),
  functionNames: new Set<unknown>(),
}));

/**
 * Makes an attribute that carries a `T`. Without a type it is a plain marker, whose value is `true`.
 *
 * @example const Audit = attribute<{ level: string }>('Audit');
 */
export function attribute<T = true>(name: string): Attribute<T> {
  const onObjects = new WeakMap<object, Map<unknown, unknown>>();
  const onTokens = new Map<unknown, Map<unknown, unknown>>();
  const tableFor = (holder: unknown): typeof onTokens => (isObject(holder) ? onObjects : onTokens) as typeof onTokens;
  const mark = (holder: unknown, member: unknown, value: unknown): void => {
    const table = tableFor(holder);
    if (isObject(holder) && !isFunction(holder)) allMarks().classes.add((holder as object).constructor ?? holder);
    table.set(holder, (table.get(holder) ?? new Map<unknown, unknown>()).set(member, value));
  };

  const marks: Marks = { on: (holder) => tableFor(holder).get(holder), functionNames: new Set() };

  const decorator = (value: unknown = true, ...rest: unknown[]) => {
    // As a decorator itself, this function would replace the member with what it returns.
    if (rest.length) {
      throw invalidRegistration(
        `@${name} must be called, and takes one value.\n` +
          `Write @${name}({ … }) with its options or other value. Only a mark with no value is written @${name}().`,
      );
    }
    return (target: unknown, context?: Name | DecoratorContext): void => {
      if (typeof context !== 'object' || context.kind === 'class') {
        if (!isName(context)) mark(prototypeOf(target), undefined, value);
        // A static member is no member of an instance.
        else if (!isFunction(target)) mark(target, context, value);
        return;
      }
      // A standard decorator is not told its class, and `Symbol.metadata` may be absent. So the function carries
      // the mark; for a field, or a method that another decorator replaces, the first instance tells the class.
      if (isFunction(target)) {
        mark(target, context.name, value);
        marks.functionNames.add(context.name);
        allMarks().functionNames.add(context.name);
      }
      context.addInitializer(function (this: unknown) {
        mark((this as object).constructor, context.name, value);
      });
    };
  };

  const on = (service: unknown, member: unknown, value: unknown = true): void => {
    if (!isService(service) || !isName(member)) {
      throw invalidRegistration(
        `${name}.on got ${nameOf(service)} and ${nameOf(member)}.\nPass a service or class, then a member's name.`,
      );
    }
    mark(prototypeOf(service), member, value);
  };

  return Object.defineProperty(Object.assign(decorator, { on }), marksKey, { value: marks }) as Attribute<T>;
}

export function isAttribute(value: unknown): value is object {
  return isFunction(value) && marksKey in value;
}

function marksOf(attribute: object): Marks {
  const marks = (attribute as Marking)?.[marksKey];
  if (!marks) throw invalidRegistration(`${nameOf(attribute)} is not an attribute.\nMake one with attribute(name).`);
  return marks;
}

function prototypeOf(service: unknown): unknown {
  return isFunction(service) ? service.prototype : service;
}

/** The sites of a member of a class, given as its prototype, or of a service; the nearest first. */
export function sitesOf(classOrService: unknown, name?: Name): Site[] {
  const holder = prototypeOf(classOrService);
  if (!isObject(holder)) return [[holder, name]];
  // The class holds what standard decorators told at construction, which is the most derived mark.
  const holders = layersOf(holder).flatMap((layer) => {
    const descriptor = name !== undefined && Reflect.getOwnPropertyDescriptor(layer, name);
    return descriptor ? [layer, ...Object.values(descriptor).filter(isFunction), holder.constructor] : [layer];
  });
  return [...holders, holder.constructor].map((each) => [each, name]);
}

/** The attribute's value at the first site that has one. */
export function readAttribute(wanted: object, sites: readonly Site[]): unknown {
  const { on } = marksOf(wanted);
  return sites.map(([holder, member]) => on(holder)?.get(member)).find((value) => value !== undefined);
}

/** Makes a quick test that holds for each class that has or inherits a mark, and for few others. */
export function markedClassTest(): (Class: unknown) => boolean {
  const { classes, functionNames } = allMarks();
  const { getPrototypeOf, ownKeys, get } = Reflect;
  const top = Function.prototype;
  const hasFunctionMarks = functionNames.size > 0;
  const isMarkedName = (name: Name): boolean => functionNames.has(name);
  return (Class) => {
    for (; Class !== top && typeof Class === 'function'; Class = getPrototypeOf(Class)) {
      if (classes.has(Class)) return true;
      if (hasFunctionMarks && ownKeys((get(Class, 'prototype') ?? top) as object).some(isMarkedName)) return true;
    }
    return false;
  };
}

/** Each member of a class or service that has the mark, with its value. The class as a whole has no name. */
export function markedMembersOf(wanted: object, classOrService: unknown): Map<unknown, unknown> | undefined {
  const { on, functionNames } = marksOf(wanted);
  let found: Map<unknown, unknown> | undefined;
  for (let layer = prototypeOf(classOrService); layer; layer = isObject(layer) && Object.getPrototypeOf(layer)) {
    let marked = on(layer);
    if (functionNames.size && isObject(layer)) {
      for (const name of Reflect.ownKeys(layer)) {
        const onFunction = functionNames.has(name) && on(Reflect.getOwnPropertyDescriptor(layer, name)!.value);
        if (onFunction) marked = new Map([...onFunction, ...(marked ?? [])]);
      }
    }
    // What a subclass says, which was found first, wins.
    if (marked) found = new Map([...marked, ...(found ?? [])]);
  }
  return found;
}
