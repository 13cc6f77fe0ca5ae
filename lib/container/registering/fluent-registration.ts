import { adviceCodes, slipCodes } from '../graph-data.js';
import { isAttribute } from '../../interception/attribute.js';
import type { Lifetime } from '../../lifetimes/lifetime.js';
import type { Disposer } from '../../lifetimes/scope-state.js';
import type { MixinOptions } from '../../interception/mixins/options.js';
import type { ParameterRule, Registry } from '../../parameters/rule.js';
import { isOpenToken } from '../../protocol/generics.js';
import { constant, isRelation, type Relation } from '../../services/dependency.js';
import { invalidRegistration } from '../../services/errors.js';
import { isService, type Constructor, type Service } from '../../services/service.js';
import { rememberName } from '../../util/names.js';
import { isClass, isFunction, isObject, lineageOf } from '../../util/values.js';
import {
  attributeOf,
  classOf,
  lifetimeOf,
  servicesOf,
  unkeyed,
  type ActivationHook,
  type Definition,
  type Suppressing,
} from './definition.js';
import { beginChange, needFunction, needList, needOneOf, needService, refuse } from './guards.js';
import type { Registration, RegistrationDefaults } from '../registration.js';

const lifetimes: unknown[] = ['transient', 'scoped', 'singleton'];
const kindsWithLifetime: unknown[] = ['class', 'factory', 'composite'];

/** Writes the fluent calls into a definition. `Registration` has their documentation and their exact types. */
export class FluentRegistration {
  readonly #definition: Definition;

  constructor(definition: Definition) {
    this.#definition = definition;
  }

  get implementation(): Constructor | undefined {
    return this.#definition.implementation;
  }

  get factory(): Definition['create'] {
    const { kind, create } = this.#definition;
    return kind === 'factory' ? create : undefined;
  }

  get services(): Service[] {
    return servicesOf(this.#definition);
  }

  get lifetime(): Lifetime {
    return lifetimeOf(this.#definition);
  }

  attribute(wanted: object): unknown {
    return attributeOf(this.#definition, wanted);
  }

  as(...services: Service[]): this {
    if (!services.length) needService('as', undefined);
    for (const service of services) this.#expose('as', service, unkeyed);
    return this;
  }

  asSelf(): this {
    const Class = classOf(this.#definition);
    if (!Class) throw invalidRegistration('asSelf() needs a class or its instance.\nUse as(service).');
    return this.#expose('asSelf', Class, unkeyed);
  }

  asImplementedInterfaces(): this {
    const definition = this.#edit('asImplementedInterfaces');
    definition.exposesInterfaces = true;
    // A scan or a module's hook speaks of many classes, of which some may have none.
    if (!isConvention(definition)) definition.needsInterfaces = true;
    for (const Class of lineageOf(classOf(definition))) this.#exposeInterfacesOf(Class);
    return this.#exposeInterfacesOf(definition.defaults);
  }

  keyed(service: Service, key: unknown): this {
    if (key === undefined)
      throw invalidRegistration('keyed() got no key.\nWrite keyed(service, key), with any key but undefined.');
    return this.#expose('keyed', service, key);
  }

  named(service: Service, name: string): this {
    if (typeof name !== 'string') refuse('named', 'a string (for other keys, use keyed)', name);
    return this.#expose('named', service, name);
  }

  replacing(service: Service): this {
    if (!isRelation(service)) return this.#expose('replacing', service, unkeyed, true);
    const { kind, inner, detail } = service as Relation;
    if (kind !== 'keyed' || detail === undefined) refuse('replacing', 'a service, or keyed(service, key)', service);
    return this.#expose('replacing', inner as Service, detail, true);
  }

  transient(): this {
    return this.#setLifetime('transient');
  }

  scoped(...tags: unknown[]): this {
    if (tags.length > 1 && tags.includes(undefined)) refuse('scoped', 'tags', undefined);
    return this.#setLifetime('scoped', tags[0] === undefined ? undefined : tags);
  }

  singleton(): this {
    return this.#setLifetime('singleton');
  }

  withLifetime(lifetime: Lifetime): this {
    needOneOf('withLifetime', lifetimes, lifetime);
    return this.#setLifetime(lifetime);
  }

  withParameter(name: string, value: unknown): this {
    if (typeof name !== 'string') refuse('withParameter', 'a name', name);
    (this.#edit('withParameter').values ??= new Map()).set(name, value);
    return this;
  }

  withParameterRule(rule: ParameterRule): this {
    (this.#editWith('withParameterRule', rule).rules ??= []).push(rule);
    return this;
  }

  withProperty(name: PropertyKey, dependency: unknown): this {
    if (isObject(name) || name == null) refuse('withProperty', 'a name', name);
    const properties = (this.#edit('withProperty').properties ??= new Map());
    // Modules' hooks come last, and must not undo what the registration says itself.
    if (!properties.has(name)) properties.set(name, dependency);
    return this;
  }

  interceptedBy(...interceptors: unknown[]): this {
    const definition = this.#edit('interceptedBy');
    const added = interceptors.map((each) => ({
      source: toInterceptorSource('interceptedBy', each),
      isConvention: isConvention(definition),
    }));
    (definition.interceptors ??= []).push(...added);
    return this;
  }

  enableClassInterception(): this {
    const definition = this.#edit('enableClassInterception');
    if (!definition.implementation) throw invalidRegistration('enableClassInterception() needs a class registration.');
    definition.classInterception = true;
    return this;
  }

  withMixin(mixin: unknown, options: MixinOptions = {}): this {
    if (!isRelation(mixin)) needService('withMixin', mixin);
    if (typeof options !== 'object' || !options) refuse('withMixin', 'an object of options', options);
    if (options.dependencies) needList('withMixin', options.dependencies);
    const dependencies = options.dependencies && [...options.dependencies];
    const definition = this.#edit('withMixin');
    (definition.mixins ??= []).push({
      source: mixin,
      isConvention: isConvention(definition),
      options: { ...options, dependencies },
    });
    return this;
  }

  withAttribute(attribute: unknown, ...given: unknown[]): this {
    if (!isAttribute(attribute)) refuse('withAttribute', 'an attribute, and then its value', attribute);
    const definition = this.#edit('withAttribute');
    const attributes = (definition.attributes ??= new Map());
    // An `undefined` that was passed, such as an option that is not set, must not read as a plain marker's `true`.
    const value = given.length ? given[0] : true;
    // Modules' hooks come last, and must not undo what the registration says itself.
    if (definition.seenBy === undefined || !attributes.has(attribute)) attributes.set(attribute, value);
    return this;
  }

  onActivated(first: unknown, second?: unknown): this {
    return this.#addHook('onActivated', false, first, second);
  }

  onActivatedAsync(first: unknown, second?: unknown): this {
    return this.#addHook('onActivatedAsync', true, first, second);
  }

  onStarted(hook: Disposer, second?: unknown): this {
    return this.#addPlainHook('onStarted', 'starters', hook, second);
  }

  onStopping(hook: Disposer, second?: unknown): this {
    return this.#addPlainHook('onStopping', 'stoppers', hook, second);
  }

  onRelease(hook: Disposer): this {
    (this.#editWith('onRelease', hook).releases ??= []).push(hook);
    return this;
  }

  externallyOwned(): this {
    this.#edit('externallyOwned').isExternallyOwned = true;
    return this;
  }

  onlyIf(condition: (registry: Registry) => boolean): this {
    (this.#editWith('onlyIf', condition).conditions ??= []).push(condition);
    return this;
  }

  suppressWarning(code: string): this {
    suppress(this.#edit('suppressWarning'), code);
    return this;
  }

  ifNotRegistered(): this {
    this.#edit('ifNotRegistered').onlyIfAbsent = true;
    return this;
  }

  preserveExistingDefaults(): this {
    this.#edit('preserveExistingDefaults').preservesDefaults = true;
    return this;
  }

  withDefaults(defaults: RegistrationDefaults): this {
    const call = 'withDefaults';
    const definition = this.#edit(call);
    if (typeof defaults !== 'object') refuse(call, 'an object', defaults);
    const merged: Record<PropertyKey, unknown> & RegistrationDefaults = { ...defaults };
    const { lifetime, dependencies, interfaces, initialize, release, requiredParameters, names } = merged;
    if (lifetime != null) needOneOf(call, lifetimes, lifetime);
    if (dependencies != null) needList(call, dependencies);
    if (interfaces != null) {
      needList(call, interfaces);
      for (const service of interfaces) needService(call, service);
    }
    if (initialize != null) needFunction(call, initialize);
    if (release != null) needFunction(call, release);
    if (requiredParameters != null && !(Number.isInteger(requiredParameters) && requiredParameters >= 0))
      refuse(call, 'a count as requiredParameters', requiredParameters);
    // What was said first wins, and `undefined` says nothing.
    const earlier = definition.defaults as typeof merged | undefined;
    if (earlier) for (const name of Reflect.ownKeys(earlier)) merged[name] = earlier[name] ?? merged[name];
    definition.defaults = merged;
    if (definition.takesScope && merged.dependencies?.length) definition.takesScope = false;
    for (const name in names) rememberName(names[name]!, name);
    return interfaces && definition.exposesInterfaces ? this.#exposeInterfacesOf(merged) : this;
  }

  #addHook(call: string, isAwaited: boolean, first: unknown, second: unknown): this {
    // `forEach` passes a position too, which is harmless.
    const hasList = isObject(second) || Array.isArray(first);
    if (hasList && !Array.isArray(first)) refuse(call, 'an array of dependencies first, then the function', first);
    const hook = (hasList ? second : first) as ActivationHook['hook'];
    const dependencies = hasList ? [...(first as unknown[])] : [];
    (this.#editWith(call, hook).hooks ??= []).push({ hook, dependencies, isAwaited });
    return this;
  }

  #addPlainHook(call: string, list: 'starters' | 'stoppers', hook: Disposer, second: unknown): this {
    // The activation hooks take a list, so one is easily given here too.
    if (Array.isArray(second)) refuse(call, 'only a function', second);
    (this.#editWith(call, hook)[list] ??= []).push(hook);
    return this;
  }

  #edit(call: string): Definition {
    beginChange(this.#definition.draft, call);
    return this.#definition;
  }

  #editWith(call: string, callback: unknown): Definition {
    needFunction(call, callback);
    return this.#edit(call);
  }

  #expose(call: string, service: Service, key: unknown, replaces = false): this {
    const definition = this.#edit(call);
    needService(call, service);
    if (definition.kind === 'decorator') throw invalidRegistration(`${call}() does not apply to a decorator.`);
    const { exposures } = definition;
    const same = exposures.findIndex((each) => each.service === service && Object.is(each.key, key));
    const exposure = { service, key, replaces };
    if (same < 0) definition.exposures = exposures.length ? [...exposures, exposure] : [exposure];
    else if (replaces) definition.exposures = exposures.with(same, exposure);
    return this;
  }

  #exposeInterfacesOf(holder: object | undefined): this {
    const call = 'asImplementedInterfaces';
    const interfaces = (holder as { interfaces?: Service[] } | undefined)?.interfaces;
    if (interfaces === undefined) return this;
    if (!Array.isArray(interfaces)) refuse(call, 'an array as static interfaces', interfaces);
    for (const service of interfaces) if (!isOpenToken(service)) this.#expose(call, service, unkeyed);
    return this;
  }

  #setLifetime(lifetime: Lifetime, tags?: unknown[]): this {
    const definition = this.#edit(lifetime);
    if (lifetime !== definition.lifetime && !kindsWithLifetime.includes(definition.kind)) {
      throw invalidRegistration(
        `${lifetime}() does not apply: this ${definition.kind}'s lifetime is not its to choose.`,
      );
    }
    definition.lifetime = lifetime;
    if (tags !== definition.tags) definition.tags = tags;
    return this;
  }
}

/** Whether the call that is being made comes from a scan or a module's hook, and so speaks of many registrations. */
function isConvention({ scan, seenBy }: Definition): boolean {
  return !!scan || seenBy !== undefined;
}

export function suppress(holder: Suppressing, code: string): void {
  needOneOf('suppressWarning', [...slipCodes, ...adviceCodes], code);
  (holder.suppressed ??= []).push(code);
}

/** The compiler has checked each call against `Registration`; at run time the type parameters are gone. */
export function registrationOf<T = never>(definition: Definition): Registration<T> {
  return new FluentRegistration(definition) as unknown as Registration<T>;
}

/** Turns an object or function into a constant, so that planning sees only dependencies. */
export function toInterceptorSource(call: string, source: unknown): unknown {
  if (isAttribute(source)) {
    throw invalidRegistration(`${call}() got an attribute.\nPass the interceptor that reads it.`);
  }
  if (isFunction(source) && !isClass(source) && !(source.prototype as { intercept?: unknown })?.intercept) {
    return constant({ intercept: source });
  }
  if (isService(source) || isRelation(source)) return source;
  if (isObject(source) && isFunction(source.intercept)) return constant(source);
  refuse(call, 'an object with intercept(), a function or a dependency', source);
}
