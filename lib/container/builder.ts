import { invalidRegistration, TenonError, textOf } from '../services/errors.js';
import { nameOf } from '../common/names.js';
import type { Constructor, Service } from '../services/service.js';
import { isClass, isFunction, isObject, isThenable } from '../common/values.js';
import { Catalog } from './catalog.js';
import type { Container, ContainerBuilder as Contract, ModuleLike } from './contracts.js';
import { none, type Collect, type Definition, type Draft, type Source } from './definition.js';
import { registrationOf } from './fluent-registration.js';
import type { Graph } from './graph-data.js';
import { createPlan, type Plan } from './graph.js';
import { beginChange, needClass, needFunction, needList, needService, refuse } from './guards.js';
import { inspect } from './inspection.js';
import { planRegistrations } from './planning.js';
import type { Registration, ScannedRegistrations } from './registration.js';
import { classesIn, scannedRegistrations } from './scanning.js';
import { openContainer } from './scope.js';

type Create = Definition['create'];

/** Collects registrations, checks them all, and builds a container. */
// eslint-disable-next-line @typescript-eslint/no-empty-object-type -- it joins the contract to the value below
export interface ContainerBuilder extends Contract {}

/** Collects registrations, checks them all, and builds a container. */
export const ContainerBuilder = class ContainerBuilder {
  readonly #draft: Draft = { definitions: [], modules: [], sources: [], sealed: false, changed: true };
  /** The name of the module that is loading. */
  #module: string | undefined;
  /** It serves a scope's `configure` or a source, and the container builds from it. */
  #borrowed = false;
  #planned: [Plan, ReturnType<typeof planRegistrations>] | undefined;

  static readonly #collect: Collect = (modules, configure) => {
    const builder = new this();
    builder.#borrowed = true;
    builder.#draft.modules.push(...modules);
    refuseAsync(configure(builder as unknown as Contract));
    return builder.#draft;
  };

  register(Class: Constructor, dependencies?: unknown[]): Registration<never> {
    return registrationOf(this.#addClass('register', 'class', Class, dependencies));
  }

  registerFactory(first: unknown, second?: unknown): Registration<never> {
    return registrationOf(this.#addFactory('registerFactory', first, second));
  }

  registerAsyncFactory(first: unknown, second?: unknown): Registration<never> {
    const definition = this.#addFactory('registerAsyncFactory', first, second);
    definition.awaitsResult = true;
    return registrationOf(definition);
  }

  registerInstance(value: unknown, ...more: unknown[]): Registration<never> {
    if (more.length)
      throw invalidRegistration('registerInstance() takes one value.\nWrite registerInstance(value).as(service).');
    const definition = this.#add('registerInstance', 'instance', undefined, () => value);
    definition.lifetime = 'singleton';
    const prototype = isObject(value) && !isFunction(value) && (Object.getPrototypeOf(value) as object | null);
    // A plain object is known by its prototype having none, which also holds across realms.
    if (prototype && Object.getPrototypeOf(prototype)) definition.self = prototype.constructor as Constructor;
    return registrationOf(definition);
  }

  registerScopeValue(service: Service): Registration<never> {
    needService('registerScopeValue', service);
    const definition = this.#add('registerScopeValue', 'scope-value');
    definition.subject = service;
    definition.lifetime = 'scoped';
    return registrationOf(definition).as(service);
  }

  registerSelector(service: Service, dependencies: unknown[], choose: Create): Registration<never> {
    const call = 'registerSelector';
    needService(call, service);
    needList(call, dependencies);
    needFunction(call, choose);
    const definition = this.#add(call, 'selector', undefined, choose, dependencies);
    definition.subject = service;
    definition.lifetime = 'transient';
    return registrationOf(definition).as(service);
  }

  registerDecorator(service: Service, Class: Constructor, dependencies?: unknown[]): Registration<never> {
    return this.#addAround('registerDecorator', 'decorator', service, Class, dependencies);
  }

  registerComposite(service: Service, Class: Constructor, dependencies?: unknown[]): Registration<never> {
    return this.#addAround('registerComposite', 'composite', service, Class, dependencies).as(service);
  }

  registerTypes(classes: object): ScannedRegistrations {
    const call = 'registerTypes';
    const scan = [...classesIn(classes)];
    beginChange(this.#draft, call);
    for (const Class of scan) needClass(call, Class);
    return scannedRegistrations(
      scan.map((Class) => Object.assign(this.#addClass(call, 'class', Class as Constructor), { scan })),
    );
  }

  registerSource(source: Source): this {
    beginChange(this.#draft, 'registerSource');
    needFunction('registerSource', source);
    this.#draft.sources.push(source);
    return this;
  }

  registerModule(module: ModuleLike, ...more: unknown[]): this {
    // `forEach` passes a position too, which is harmless.
    if (isObject(more[0])) throw invalidRegistration('registerModule() takes one module.\nCall it once for each.');
    const { modules } = this.#draft;
    beginChange(this.#draft, 'registerModule');
    const isModule = isFunction(module)
      ? !isClass(module)
      : isObject(module) && [module.load, module.attachToRegistration, module.readSetting].some(isFunction);
    if (!isModule) refuse('registerModule', 'a function or an object with load(); for a class, write new', module);
    if (modules.includes(module)) return this;
    modules.push(module);
    const outer = this.#module;
    const maker: unknown = isFunction(module) ? module : module.constructor;
    this.#module = (maker !== Object && isFunction(maker) && maker.name) || outer;
    try {
      const builder = this as unknown as Contract;
      refuseAsync(typeof module === 'function' ? module(builder) : module.load?.(builder));
    } catch (cause) {
      if (cause instanceof TenonError) throw cause;
      throw new TenonError('invalid-registration', `Loading ${nameOf(maker)} failed: ${textOf(cause)}`, { cause });
    } finally {
      this.#module = outer;
    }
    return this;
  }

  inspect(): Graph {
    const [plan, { issues }] = this.#plan('inspect');
    return inspect(plan, issues);
  }

  build(): Container {
    if (this.#draft.sealed) beginChange(this.#draft, 'build');
    const container = openContainer(...this.#plan('build'));
    this.#draft.sealed = true;
    return container;
  }

  /** One plan serves `inspect()` and `build()`, so rules and sources are asked once. */
  #plan(call: string): [Plan, ReturnType<typeof planRegistrations>] {
    const draft = this.#draft;
    if (this.#borrowed) throw invalidRegistration(`${call}() is not for this builder: only register.`);
    if (draft.changed || !this.#planned) {
      const plan = createPlan(new Catalog(undefined, ContainerBuilder.#collect, draft));
      this.#planned = [plan, planRegistrations(plan)];
      draft.changed = false;
    }
    return this.#planned;
  }

  #addAround(
    call: string,
    kind: Definition['kind'],
    service: Service,
    Class: Constructor,
    dependencies?: unknown[],
  ): Registration<never> {
    needService(call, service);
    const definition = this.#addClass(call, kind, Class, dependencies);
    definition.subject = service;
    return registrationOf(definition);
  }

  #addClass(call: string, kind: Definition['kind'], Class: Constructor, dependencies?: unknown[]): Definition {
    needClass(call, Class);
    if (dependencies !== undefined) needList(call, dependencies);
    return this.#add(call, kind, Class, undefined, dependencies);
  }

  #addFactory(call: string, first: unknown, second: unknown): Definition {
    const opaque = second === undefined && !Array.isArray(first);
    const create = opaque ? first : second;
    if (!opaque && !Array.isArray(first)) refuse(call, 'an array of dependencies first, then the function', first);
    needFunction(call, create);
    // Built-ins such as `Number` can be called, and a `class` cannot.
    if (isClass(create) && /^class\b/.test(String(create)))
      refuse(call, 'a function (for a class, use register)', create);
    const definition = this.#add(
      call,
      'factory',
      undefined,
      create as Create,
      opaque ? undefined : (first as unknown[]),
    );
    definition.opaque = opaque;
    return definition;
  }

  #add(
    call: string,
    kind: Definition['kind'],
    implementation?: Constructor,
    create?: Create,
    dependencies?: unknown[],
  ): Definition {
    const draft = this.#draft;
    beginChange(draft, call);
    const definition: Definition = {
      kind,
      draft,
      module: this.#module,
      implementation,
      create,
      dependencies: dependencies?.slice(),
      exposures: none,
      lifetime: undefined,
      level: 0,
      binding: undefined,
    };
    draft.definitions.push(definition);
    return definition;
  }
} as unknown as new () => ContainerBuilder;

/** Whatever it registered after its first `await` would come too late. */
function refuseAsync(result: unknown): void {
  if (isThenable(result)) {
    throw invalidRegistration('Registering cannot be async.\nAwait first, or use registerAsyncFactory().');
  }
}
