import { allMarks, marksKey, type Marks } from '../protocol/marks.js';
import type { Attribute } from '../services/attribute-type.js';
import { invalidRegistration } from '../services/errors.js';
import { isService } from '../services/service.js';
import { nameOf } from '../util/names.js';
import { hasOnly, isOptional } from '../util/options.js';
import { isFunction, isObject } from '../util/values.js';
import { isName, layersOf, type Name } from './reflection.js';

export type { Attribute };

/** Where to look: a prototype or a service, and a member's name, or none for the class as a whole. */
export type Site = readonly [holder: unknown, name?: Name];

/**
 * Makes an attribute that carries a `T`. Without a type it is a plain marker, whose value is `true`.
 *
 * @param options With `required: true`, a marked class that has no interceptor for the mark fails the build.
 * @example const Authorize = attribute<{ role: string }>('Authorize', { required: true });
 */
export function attribute<T = true>(name: string, options?: { readonly required?: boolean | undefined }): Attribute<T> {
  // `map` passes a position too, which is harmless.
  const isWellFormed = typeof options === 'number' || hasOnly(options ?? {}, ['required']);
  if (!isWellFormed || !isOptional(options?.required, 'boolean')) {
    throw invalidRegistration(`The attribute ${name} has bad options.\nThe only one is required: true.`);
  }
  const required = !!options?.required;
  const onObjects = new WeakMap<object, Map<unknown, unknown>>();
  const onTokens = new Map<unknown, Map<unknown, unknown>>();
  const tableFor = (holder: unknown): typeof onTokens => (isObject(holder) ? onObjects : onTokens) as typeof onTokens;
  const marks: Marks = {
    on: (holder) => tableFor(holder).get(holder),
    functionNames: new Set(),
    name,
    isRequired: required,
  };

  const mark = (holder: unknown, member: unknown, value: unknown): void => {
    const table = tableFor(holder);
    if (required) (allMarks().required ??= new Set()).add(decorator);
    if (isObject(holder) && !isFunction(holder)) allMarks().classes.add((holder as object).constructor ?? holder);
    table.set(holder, (table.get(holder) ?? new Map<unknown, unknown>()).set(member, value));
  };

  const markFunction = (method: object, member: Name, value: unknown): void => {
    mark(method, member, value);
    marks.functionNames.add(member);
    allMarks().functionNames.add(member);
  };

  const passOver = (member: unknown): void => {
    if (!required) return;
    throw invalidRegistration(
      `@${name} on ${nameOf(member)} would never be intercepted.\nMark a class, or a member that is not static or #private.`,
    );
  };

  const decorator = (value: unknown = true, ...rest: unknown[]) => {
    // As a decorator itself, this function would replace the member with what it returns.
    if (rest.length) {
      throw invalidRegistration(
        `@${name} must be called, and takes one value.\n` +
          `Write @${name}({ … }) with its options or other value. Only a mark with no value is written @${name}().`,
      );
    }
    return (target: unknown, context?: Name | DecoratorContext, descriptor?: PropertyDescriptor): void => {
      if (isName(context)) {
        if (isFunction(target)) return passOver(context);
        mark(target, context, value);
        // A method that is copied to another class, as mixin helpers do, must not lose a required mark.
        if (required && isFunction(descriptor?.value)) markFunction(descriptor.value, context, value);
      } else if (typeof context !== 'object' || context.kind === 'class') {
        if (prototypeOf(target)) mark(prototypeOf(target), undefined, value);
        else passOver(target);
      } else if (context.static || context.private) {
        passOver(context.name);
      } else {
        // A standard decorator is not told its class, and `Symbol.metadata` may be absent. So the function carries
        // the mark; for a field, or a method that another decorator replaces, the first instance tells the class.
        if (isFunction(target)) markFunction(target, context.name, value);
        else marks.marksFields = true;
        context.addInitializer(function (this: unknown) {
          mark((this as object).constructor, context.name, value);
        });
      }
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

export function marksOf(attribute: object): Marks {
  const marks = (attribute as { [marksKey]?: Marks } | undefined)?.[marksKey];
  if (!marks) throw invalidRegistration(`${nameOf(attribute)} is not an attribute.\nMake one with attribute(name).`);
  return marks;
}

export function isRequired(mark: object): boolean {
  return isAttribute(mark) && !!marksOf(mark).isRequired;
}

function prototypeOf(service: unknown): unknown {
  return isFunction(service) ? service.prototype : service;
}

/** The method, or the getter and setter, that the layer itself has under this name. */
function functionsAt(layer: object, name: Name): unknown[] {
  return Object.values(Reflect.getOwnPropertyDescriptor(layer, name)!).filter(isFunction);
}

/** The sites of a member of a class, given as its prototype, or of a service; the nearest first. */
export function sitesOf(classOrService: unknown, name?: Name): Site[] {
  const holder = prototypeOf(classOrService);
  if (!isObject(holder)) return [[holder, name]];
  // The class holds what standard decorators told at construction, which is the most derived mark.
  const holders = layersOf(holder).flatMap((layer) =>
    name !== undefined && Object.hasOwn(layer, name) ? [layer, ...functionsAt(layer, name), holder.constructor] : layer,
  );
  return [...holders, holder.constructor].map((each) => [each, name]);
}

/** The attribute's value at the first site that has one. */
export function readAttribute(wanted: object, sites: readonly Site[]): unknown {
  const { on } = marksOf(wanted);
  return sites.map(([holder, member]) => on(holder)?.get(member)).find((value) => value !== undefined);
}

/** A quick test that holds for each class that has or inherits a mark on a method or as a whole, and for few others. */
export function mayBeMarked(Class: unknown): boolean {
  const { classes, functionNames } = allMarks();
  for (let layer = prototypeOf(Class); isObject(layer); layer = Reflect.getPrototypeOf(layer)) {
    if (layer === Object.prototype) break;
    if (classes.has(layer.constructor ?? layer)) return true;
    if (functionNames.size && Reflect.ownKeys(layer).some((name) => functionNames.has(name))) return true;
  }
  return false;
}

/**
 * Each member of a class or service that has the mark, with its value. The class as a whole has no name. This leaves
 * out what only an instance tells, so that a build does not depend on what the process has constructed before.
 */
export function markedMembersOf(wanted: object, classOrService: unknown): Map<unknown, unknown> | undefined {
  const { on, functionNames } = marksOf(wanted);
  let found: Map<unknown, unknown> | undefined;
  // What a subclass says, which was found first, wins.
  const add = (marked: Map<unknown, unknown> | undefined): unknown =>
    marked && (found = new Map([...marked, ...(found ?? [])]));
  for (let layer = prototypeOf(classOrService); layer; layer = isObject(layer) && Object.getPrototypeOf(layer)) {
    add(on(layer));
    if (!functionNames.size || !isObject(layer)) continue;
    for (const name of Reflect.ownKeys(layer)) {
      if (functionNames.has(name)) for (const each of functionsAt(layer, name)) add(on(each));
    }
  }
  return found;
}

/** Whether the objects that have been constructed with this prototype have the mark anywhere. */
export function hasMark(wanted: object, prototype: object): boolean {
  return !!(markedMembersOf(wanted, prototype) ?? marksOf(wanted).on(prototype.constructor));
}
