import type { CompilerParts } from '../protocol/compiler.js';
import { nameOf } from '../util/names.js';
import { isClass, isFunction, isObject, isThenable, type Callable } from '../util/values.js';
import { isAttribute } from '../interception/attribute.js';
import { isRelation } from '../services/dependency.js';
import { callUserCode, invalidRegistration } from '../services/errors.js';
import type { Constructor, Service } from '../services/service.js';
import type { BuildOptions, Container, ContainerBuilder as Contract, ModuleLike, ScopeOptions } from './contracts.js';
import type { Graph } from './graph-data.js';
import { Catalog } from './planning/catalog.js';
import { inspect } from './checking/inspection.js';
import type { Planned } from './planning/graph.js';
import { planRegistrations } from './plans.js';
import { reviewerFor } from './checking/review.js';
import { none, type Collect, type Definition, type Draft, type Scan, type Source } from './registering/definition.js';
import { registrationOf, toInterceptorSource } from './registering/fluent-registration.js';
import {
  beginChange,
  needClass,
  needFunction,
  needList,
  needOneOf,
  needOptions,
  needService,
  refuse,
} from './registering/guards.js';
import { classesIn, scannedRegistrations } from './registering/scanning.js';
import type { Registration, ScannedRegistrations } from './registration.js';
import { openContainer } from './resolving/scope.js';

type Create = Definition['create'];

/** Collects registrations, checks them all, and builds a container. */
// eslint-disable-next-line @typescript-eslint/no-empty-object-type -- it joins the contract to the value below
export interface ContainerBuilder extends Contract {}

/** Collects registrations, checks them all, and builds a container. */
export const ContainerBuilder = class ContainerBuilder {
  readonly #draft: Draft = {
    definitions: [],
    modules: [],
    sources: [],
    scans: [],
    interceptors: [],
    scopes: [],
    isSealed: false,
    isLate: false,
    hasChanged: true,
  };
  /** The name of the module that is loading. */
  #module: string | undefined;
  /** It serves a scope's `configure` or a source, and the container builds from it. */
  #isBorrowed = false;
  #planned: Planned | undefined;
  #scopeValues: Map<Service, Definition> | undefined;

  static readonly #collect: Collect = (modules, configure) => {
    const builder = new this();
    builder.#isBorrowed = true;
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
    if (prototype && Object.getPrototypeOf(prototype)) definition.instanceClass = prototype.constructor as Constructor;
    return registrationOf(definition);
  }

  registerScopeValue(service: Service): Registration<never> {
    needService('registerScopeValue', service);
    const earlier = this.#scopeValues?.get(service);
    const definition = this.#add('registerScopeValue', 'scope-value');
    // One value has one declaration, and this one can say more than a scope's `provides`.
    if (earlier?.isImplied) earlier.isFilteredOut = true;
    (this.#scopeValues ??= new Map()).set(service, definition);
    definition.subject = service;
    definition.lifetime = 'scoped';
    return registrationOf(definition).as(service);
  }

  registerScope(tag: unknown, options: ScopeOptions = {}): this {
    const call = 'registerScope';
    beginChange(this.#draft, call);
    if (tag === undefined) refuse(call, 'a tag', tag);
    needOptions(call, options, ['inside', 'provides', 'resolves']);
    const { inside, provides = [], resolves = [] } = options;
    needList(call, provides);
    needList(call, resolves);
    for (const service of provides) needService(call, service);
    for (const each of resolves) if (!isRelation(each)) needService(call, each);
    this.#draft.scopes.push({ tag, inside, provides: [...provides], resolves: [...resolves], module: this.#module });
    for (const service of provides) {
      if (this.#scopeValues?.has(service)) continue;
      this.registerScopeValue(service);
      this.#scopeValues!.get(service)!.isImplied = true;
    }
    return this;
  }

  registerInterceptor(interceptor: unknown, ...attributes: object[]): this {
    const call = 'registerInterceptor';
    beginChange(this.#draft, call);
    const source = toInterceptorSource(call, interceptor);
    for (const each of attributes) if (!isAttribute(each)) refuse(call, 'attributes after the interceptor', each);
    this.#draft.interceptors.push({ source, attributes, module: this.#module });
    return this;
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

  registerDecorator(service: Service, first: unknown, second?: unknown): Registration<never> {
    return this.#addAround('registerDecorator', 'decorator', service, first, second);
  }

  registerComposite(service: Service, first: unknown, second?: unknown): Registration<never> {
    return this.#addAround('registerComposite', 'composite', service, first, second).as(service);
  }

  registerTypes(exports: object): ScannedRegistrations {
    const call = 'registerTypes';
    const classes = classesIn(exports);
    beginChange(this.#draft, call);
    for (const Class of classes) needClass(call, Class);
    const scan: Scan = { module: this.#module, found: [] };
    for (const Class of classes) scan.found.push(Object.assign(this.#addClass(call, 'class', Class), { scan }));
    this.#draft.scans.push(scan);
    return scannedRegistrations(scan);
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
      callUserCode(`Loading ${nameOf(maker)}`, () =>
        refuseAsync(typeof module === 'function' ? module(builder) : module.load?.(builder)),
      );
    } finally {
      this.#module = outer;
    }
    return this;
  }

  inspect(): Graph {
    return inspect(this.#plan('inspect'));
  }

  build(options: BuildOptions = {}): Container {
    if (this.#draft.isSealed) {
      throw invalidRegistration(
        'build() was called before on this builder.\nKeep the container that it gave, or use a new builder.',
      );
    }
    needOptions('build', options, ['warnings', 'compiler', 'observe']);
    const { warnings = 'log', observe } = options;
    const compiler = options.compiler as CompilerParts | undefined;
    needOneOf('build', ['log', 'throw', 'ignore'], warnings);
    if (compiler !== undefined && !isFunction(compiler?.copy)) refuse('build', 'jit, from tenon-di/jit', compiler);
    if (observe !== undefined) needFunction('build', observe);
    const container = openContainer(this.#plan('build'), reviewerFor(warnings), compiler, observe);
    this.#draft.isSealed = true;
    return container;
  }

  /** One plan serves `inspect()` and `build()`, so rules and sources are asked once. */
  #plan(call: string): Planned {
    const draft = this.#draft;
    if (this.#isBorrowed) throw invalidRegistration(`${call}() is not for this builder: only register.`);
    if (draft.hasChanged || !this.#planned) {
      this.#planned = planRegistrations(new Catalog(undefined, ContainerBuilder.#collect, draft));
      draft.hasChanged = false;
    }
    return this.#planned;
  }

  /** `first` and `second` are a class and its list, or a list and its function. */
  #addAround(
    call: string,
    kind: Definition['kind'],
    service: Service,
    first: unknown,
    second: unknown,
  ): Registration<never> {
    needService(call, service);
    if (isFunction(first) && !first.prototype) refuse(call, 'an array of dependencies first, then the function', first);
    const definition = Array.isArray(first)
      ? this.#addFunction(call, kind, first, second)
      : this.#addClass(call, kind, first, second);
    definition.subject = service;
    return registrationOf(definition);
  }

  #addClass(call: string, kind: Definition['kind'], Class: unknown, dependencies?: unknown): Definition {
    needClass(call, Class);
    if (dependencies !== undefined) needList(call, dependencies);
    return this.#add(call, kind, Class as Constructor, undefined, dependencies as unknown[] | undefined);
  }

  #addFactory(call: string, first: unknown, second: unknown): Definition {
    if (Array.isArray(first)) return this.#addFunction(call, 'factory', first, second);
    if (second !== undefined) refuse(call, 'an array of dependencies first, then the function', first);
    return Object.assign(this.#addFunction(call, 'factory', undefined, first), { takesScope: true });
  }

  #addFunction(
    call: string,
    kind: Definition['kind'],
    dependencies: unknown[] | undefined,
    create: unknown,
  ): Definition {
    needFunction(call, create);
    if (needsNew(create as Callable)) {
      refuse(
        call,
        `a function (for a class, ${kind === 'factory' ? 'use register' : 'put the list after it'})`,
        create,
      );
    }
    return this.#add(call, kind, undefined, create as Create, dependencies);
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
    };
    draft.definitions.push(definition);
    return definition;
  }
} as unknown as new () => ContainerBuilder;

/** A frozen function and a built-in such as `Number` look like classes, but can be called. */
function needsNew(create: Callable): boolean {
  const isIn = (home: object | undefined): boolean => !!home && Reflect.get(home, create.name) === create;
  return isClass(create) && !Object.isFrozen(create) && !isIn(globalThis) && !isIn(globalThis.Intl);
}

/** Whatever it registered after its first `await` would come too late. */
function refuseAsync(result: unknown): void {
  if (isThenable(result)) {
    throw invalidRegistration('Registering cannot be async.\nAwait first, or use registerAsyncFactory().');
  }
}
