import { invalidRegistration } from '../services/errors.js';
import { nameOf } from '../common/names.js';
import { isService, type Service } from '../services/service.js';
import { isFunction, isObject } from '../common/values.js';
import { isName, layersOf, type Name } from './reflection.js';

type ValueArgument<T> = [T] extends [true] ? [value?: T] : [value: T];

/** A mark that interceptors read with `member.attribute(…)`. Make one with {@link attribute}. */
export interface Attribute<T> {
  /** Marks a class, method, accessor or field, as a legacy or a standard decorator. */
  (...value: ValueArgument<T>): (target: unknown, context?: unknown, descriptor?: unknown) => void;
  /** Marks a member of a class or a service without decorators. This is how an interface gets an attribute. */
  on<S>(
    service: Service<S>,
    member: unknown extends S ? string | symbol : keyof NoInfer<S>,
    ...value: ValueArgument<T>
  ): void;
}

/** Where to look: a prototype or a service, and a member's name, or none for the class as a whole. */
export type Site = readonly [holder: unknown, name?: Name];

const readers = new WeakMap<object, (site: Site) => unknown>();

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
    table.set(holder, (table.get(holder) ?? new Map<unknown, unknown>()).set(member, value));
  };

  const decorator = (value: unknown = true, ...rest: unknown[]) => {
    // As a decorator itself, this function would replace the member with what it returns.
    if (rest.length) throw invalidRegistration(`@${name} takes one value.\nWrite @${name}(value), or @${name}().`);
    return (target: unknown, context?: Name | DecoratorContext): void => {
      if (typeof context !== 'object' || context.kind === 'class') {
        if (!isName(context)) mark(prototypeOf(target), undefined, value);
        // A static member is no member of an instance.
        else if (!isFunction(target)) mark(target, context, value);
        return;
      }
      // A standard decorator is not told its class, and `Symbol.metadata` may be absent. So the function carries
      // the mark; for a field, or a method that another decorator replaces, the first instance tells the class.
      if (isFunction(target)) mark(target, context.name, value);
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

  readers.set(decorator, ([holder, member]) => tableFor(holder).get(holder)?.get(member));
  return Object.assign(decorator, { on }) as Attribute<T>;
}

export function isAttribute(value: object): boolean {
  return readers.has(value);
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
  const read = readers.get(wanted);
  if (!read) throw invalidRegistration(`${nameOf(wanted)} is not an attribute.\nMake one with attribute(name).`);
  return sites.map(read).find((value) => value !== undefined);
}
