import { isAttribute } from '../interception/attribute.js';
import type { Lifetime } from '../lifetimes/lifetime.js';
import type { Release } from '../lifetimes/scope-state.js';
import type { MixinOptions } from '../mixins/options.js';
import type { ParameterRule } from '../parameters/rule.js';
import { constant, Relation } from '../services/dependency.js';
import { invalidRegistration } from '../services/errors.js';
import { isService, type Constructor, type Service } from '../services/service.js';
import { isClass, isFunction, isObject, lineageOf } from '../common/values.js';
import { lifetimeOf, servicesOf, titleOf, unkeyed, type Definition } from './definition.js';
import { beginChange, needFunction, needList, needService, refuse } from './guards.js';
import type { Registration, RegistrationDefaults } from './registration.js';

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

  get services(): Service[] {
    return servicesOf(this.#definition);
  }

  get lifetime(): Lifetime {
    return lifetimeOf(this.#definition);
  }

  as(...services: Service[]): this {
    if (!services.length) needService('as', undefined);
    for (const service of services) this.#expose('as', service, unkeyed);
    return this;
  }

  asSelf(): this {
    const { implementation, self } = this.#definition;
    if (!implementation && !self)
      throw invalidRegistration('asSelf() needs a class or its instance.\nUse as(service).');
    return this.#expose('asSelf', (implementation ?? self)!, unkeyed);
  }

  asImplementedInterfaces(): this {
    const call = 'asImplementedInterfaces';
    const { implementation, self, scan, seenBy } = this.#edit(call);
    // A scan or a module's hook speaks of many classes, of which some may have none.
    if (!scan && seenBy === undefined && !('interfaces' in (implementation ?? self ?? {}))) {
      throw invalidRegistration(
        `${titleOf(this.#definition)} has no static interfaces.\nAdd static interfaces = [IFoo], or use as().`,
      );
    }
    for (const Class of lineageOf(implementation ?? self)) {
      const { interfaces = [] } = Class as { interfaces?: Service[] };
      if (!Array.isArray(interfaces)) refuse(call, 'an array as static interfaces', interfaces);
      for (const service of interfaces) this.#expose(call, service, unkeyed);
    }
    return this;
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
    return this.#expose('replacing', service, unkeyed, true);
  }

  transient(): this {
    return this.#live('transient');
  }

  scoped(tag?: unknown): this {
    return this.#live('scoped', tag);
  }

  singleton(): this {
    return this.#live('singleton');
  }

  withLifetime(lifetime: Lifetime): this {
    if (!lifetimes.includes(lifetime)) refuse('withLifetime', `one of ${lifetimes.join(', ')}`, lifetime);
    return this.#live(lifetime);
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
    const sources = interceptors.map(toInterceptorSource);
    (this.#edit('interceptedBy').interceptors ??= []).push(...sources);
    return this;
  }

  enableClassInterception(): this {
    const definition = this.#edit('enableClassInterception');
    if (!definition.implementation) throw invalidRegistration('enableClassInterception() needs a class registration.');
    definition.classInterception = true;
    return this;
  }

  withMixin(mixin: unknown, options: MixinOptions = {}): this {
    if (!(mixin instanceof Relation)) needService('withMixin', mixin);
    if (typeof options !== 'object' || !options) refuse('withMixin', 'an object of options', options);
    if (options.dependencies) needList('withMixin', options.dependencies);
    const dependencies = options.dependencies && [...options.dependencies];
    (this.#edit('withMixin').mixins ??= []).push({ mixin, options: { ...options, dependencies } });
    return this;
  }

  onActivated(hook: Release): this {
    (this.#editWith('onActivated', hook).hooks ??= []).push({ hook, awaited: false });
    return this;
  }

  onActivatedAsync(hook: Release): this {
    (this.#editWith('onActivatedAsync', hook).hooks ??= []).push({ hook, awaited: true });
    return this;
  }

  onRelease(hook: Release): this {
    (this.#editWith('onRelease', hook).releases ??= []).push(hook);
    return this;
  }

  externallyOwned(): this {
    this.#edit('externallyOwned').external = true;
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
    const definition = this.#edit('withDefaults');
    definition.defaults = { ...defaults, ...definition.defaults };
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
    const exposure = { definition, service, key, replaces, order: undefined, isDefault: false };
    if (same < 0) definition.exposures = exposures.concat(exposure);
    else if (replaces) definition.exposures = exposures.with(same, exposure);
    return this;
  }

  #live(lifetime: Lifetime, tag?: unknown): this {
    const definition = this.#edit(lifetime);
    if (lifetime !== definition.lifetime && !kindsWithLifetime.includes(definition.kind)) {
      throw invalidRegistration(
        `${lifetime}() does not apply: this ${definition.kind}'s lifetime is not its to choose.`,
      );
    }
    definition.lifetime = lifetime;
    if (tag !== definition.tag) definition.tag = tag;
    return this;
  }
}

/** The compiler has checked each call against `Registration`; at run time the type parameters are gone. */
export function registrationOf<T = never>(definition: Definition): Registration<T> {
  return new FluentRegistration(definition) as unknown as Registration<T>;
}

/** Turns an object or function into a constant, so that planning sees only dependencies. */
function toInterceptorSource(source: unknown): unknown {
  if (isFunction(source) && isAttribute(source)) {
    throw invalidRegistration('interceptedBy() got an attribute.\nPass the interceptor that reads it.');
  }
  if (isFunction(source) && !isClass(source) && !(source.prototype as { intercept?: unknown })?.intercept) {
    return constant({ intercept: source });
  }
  if (isService(source) || source instanceof Relation) return source;
  if (isObject(source) && isFunction(source.intercept)) return constant(source);
  refuse('interceptedBy', 'an object with intercept(), a function or a dependency', source);
}
