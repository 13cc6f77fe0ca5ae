// Builders, modules and scopes name each other in their signatures, so their public types share this file.
import type { InterceptorSource } from '../interception/interceptor.js';
import type { Lifetime } from '../lifetimes/lifetime.js';
import { brand } from '../protocol/brand.js';
import type { Compiler } from '../protocol/compiler.js';
import type { AnyAttribute } from '../services/attribute-type.js';
import type { Dependency, DependencyList, ResolvedList, ResolveParameters } from '../services/dependency.js';
import { invalidRegistration } from '../services/errors.js';
import type { Constructor, Service } from '../services/service.js';
import type { Graph } from './graph-data.js';
import type { CheckedInject, Registration, ScannedRegistrations } from './registration.js';

type ParametersOf<C> = C extends new (...args: infer Parameters) => unknown ? Parameters : never;
type InstanceOf<C> = C extends Constructor<infer Instance> ? Instance : never;
type ListFor<C> = DependencyList<ParametersOf<C>>;
type WithInject<C extends Constructor> = C & CheckedInject<C, ListFor<C>, ParametersOf<C>>;

/** What `build` takes. */
export interface BuildOptions {
  /** What to do about slips: wiring that builds, but is almost surely a mistake. The default is `'log'`. */
  readonly warnings?: 'log' | 'throw' | 'ignore' | undefined;
  /** Pass `jit`, from `tenon-di/jit`, to generate code for the services that are resolved often. */
  readonly compiler?: Compiler | undefined;
  /** Is told of each construction, once it has ended. What it throws changes no resolve. */
  readonly observe?: ((construction: Observation) => void) | undefined;
}

/** One construction, as `observe` is told of it. */
export interface Observation {
  /** The registration's class, else its first service. */
  readonly name: string;
  readonly lifetime: Lifetime;
  /** The scope that it was built in. */
  readonly scope: Scope;
  /** How long it took, without the time of its dependencies. */
  readonly ms: number;
  /** What it threw, if it failed. */
  readonly error?: unknown;
}

/** What `start` and `dispose` take. */
export interface TimeoutOptions {
  /** How long to wait, in milliseconds. By default there is no limit. */
  readonly timeoutMs?: number | undefined;
}

/** What `registerScope` takes. */
export interface ScopeOptions {
  /** The tag of the declared scope that this one is opened in. By default it is opened in the container. */
  readonly inside?: unknown;
  /** The values that each such scope gets through `scope.provide`. This declares them, as `registerScopeValue` does. */
  readonly provides?: readonly Service[] | undefined;
  /** What the program resolves from such a scope. */
  readonly resolves?: readonly Dependency[] | undefined;
}

/** The functions whose dependencies `tenon generate` has listed. The file that it writes adds them to this interface. */
// eslint-disable-next-line @typescript-eslint/no-empty-object-type -- only generated files give it members
export interface WiredFactories {}

type WiredFactory = WiredFactories[keyof WiredFactories];
type ResultOf<F> = F extends (...args: never) => infer Result ? Result : never;

/** Collects registrations, checks them all, and builds a {@link Container}. */
export interface ContainerBuilder {
  /** Registers a class whose dependencies come from `static inject`, a module or decorator metadata. */
  register<C extends Constructor>(Class: WithInject<C>): Registration<InstanceOf<C>>;
  /** Registers a class with one dependency for each constructor parameter. */
  register<C extends Constructor>(Class: C, dependencies: ListFor<C> | undefined): Registration<InstanceOf<C>>;

  /** Registers a function that resolves what it needs from the scope. The build cannot check what it asks for. */
  registerFactory<T>(create: (scope: Scope) => T): Registration<T>;
  /** Registers a function whose dependencies `tenon generate` has listed. */
  registerFactory<F extends WiredFactory>(create: F): Registration<ResultOf<F>>;
  /** Registers a function of its dependencies. The result is injected as it is, even a promise. */
  registerFactory<const List extends readonly Dependency[], T>(
    dependencies: List,
    create: (...args: ResolvedList<List>) => T,
  ): Registration<T>;
  /** Registers a function whose annotated parameters give string and symbol services their types. */
  registerFactory<Args extends readonly unknown[], T>(
    dependencies: DependencyList<NoInfer<Args>>,
    create: (...args: Args) => T,
  ): Registration<T>;

  /** Like `registerFactory`, but the result is awaited. Resolve through the given scope, so that cycles are seen. */
  registerAsyncFactory<T>(create: (scope: Scope) => T): Registration<Awaited<T>>;
  /** Registers an async function whose dependencies `tenon generate` has listed. */
  registerAsyncFactory<F extends WiredFactory>(create: F): Registration<Awaited<ResultOf<F>>>;
  /** Like `registerFactory`, but the result is awaited, so consumers need `resolveAsync` or `start()`. */
  registerAsyncFactory<const List extends readonly Dependency[], T>(
    dependencies: List,
    create: (...args: ResolvedList<List>) => T,
  ): Registration<Awaited<T>>;
  /** Registers an async function whose annotated parameters give string and symbol services their types. */
  registerAsyncFactory<Args extends readonly unknown[], T>(
    dependencies: DependencyList<NoInfer<Args>>,
    create: (...args: Args) => T,
  ): Registration<Awaited<T>>;

  /** Registers a ready value of any kind. It stays yours to dispose, unless `onRelease` is given. */
  registerInstance<const T>(value: T): Registration<T>;

  /** Declares a value that each scope gets through `scope.provide`. */
  registerScopeValue<T>(service: Service<T>): Registration<T>;

  /** Declares the scopes that have this tag, so that the build can check what lives in them. */
  registerScope(tag: unknown, options?: ScopeOptions): this;

  /**
   * Intercepts the members that have one of the marks, in every registration. The first call is outermost.
   *
   * @param attributes By default, the interceptor's `handlesAttributes`.
   */
  registerInterceptor(interceptor: InterceptorSource, ...attributes: AnyAttribute[]): this;

  /** Answers `service` with the keyed registration whose key `choose` returns, asked at each resolve. */
  registerSelector<T, const List extends readonly Dependency[]>(
    service: Service<T>,
    dependencies: List,
    choose: (...args: ResolvedList<List>) => unknown,
  ): Registration<T>;
  /** Registers a selector whose annotated parameters give string and symbol services their types. */
  registerSelector<T, Args extends readonly unknown[]>(
    service: Service<T>,
    dependencies: DependencyList<NoInfer<Args>>,
    choose: (...args: Args) => unknown,
  ): Registration<T>;

  /** Wraps every registration of `service` in what the function returns. Its dependency on `service` is the inner one. */
  registerDecorator<T, const List extends readonly Dependency[]>(
    service: Service<T>,
    dependencies: List,
    create: (...args: ResolvedList<List>) => NoInfer<T>,
  ): Registration<T>;
  /** The same, for a function whose annotated parameters give string and symbol services their types. */
  registerDecorator<T, Args extends readonly unknown[]>(
    service: Service<T>,
    dependencies: DependencyList<NoInfer<Args>>,
    create: (...args: Args) => NoInfer<T>,
  ): Registration<T>;
  /** Wraps every registration of `service`. The class's dependency on `service` is the inner one. */
  registerDecorator<T, C extends Constructor<NoInfer<T>>>(
    service: Service<T>,
    Class: WithInject<C>,
  ): Registration<InstanceOf<C>>;
  /** Wraps every registration of `service`. The last decorator is outermost, and lives as long as what it wraps. */
  registerDecorator<T, C extends Constructor<NoInfer<T>>>(
    service: Service<T>,
    Class: C,
    dependencies: ListFor<C> | undefined,
  ): Registration<InstanceOf<C>>;

  /** Makes what the function returns the default for `service`. Its `all(service)` holds the others. */
  registerComposite<T, const List extends readonly Dependency[]>(
    service: Service<T>,
    dependencies: List,
    create: (...args: ResolvedList<List>) => NoInfer<T>,
  ): Registration<T>;
  /** The same, for a function whose annotated parameters give string and symbol services their types. */
  registerComposite<T, Args extends readonly unknown[]>(
    service: Service<T>,
    dependencies: DependencyList<NoInfer<Args>>,
    create: (...args: Args) => NoInfer<T>,
  ): Registration<T>;
  /** Makes the class the default for `service`. Its `all(service)` holds the others, not itself. */
  registerComposite<T, C extends Constructor<NoInfer<T>>>(
    service: Service<T>,
    Class: WithInject<C>,
  ): Registration<InstanceOf<C>>;
  /** Makes the class the default for `service`, with one dependency for each constructor parameter. */
  registerComposite<T, C extends Constructor<NoInfer<T>>>(
    service: Service<T>,
    Class: C,
    dependencies: ListFor<C> | undefined,
  ): Registration<InstanceOf<C>>;

  /** Registers each class in an array, or in a namespace from `import * as`, once. */
  registerTypes(classes: object): ScannedRegistrations;

  /** Adds a function that is asked once about each service that nobody registered, and may register it. */
  registerSource(source: (service: Service, builder: ContainerBuilder) => void): this;

  /** Loads a module in place. The same module object loads once. */
  registerModule(module: ModuleLike): this;

  /** The wiring as plain data, with its problems. It constructs nothing and leaves the builder open. */
  inspect(): Graph;

  /** Checks every registration, constructing nothing. Throws one `BuildError` with all the mistakes. */
  build(options?: BuildOptions): Container;
}

/** A module: a subclass of {@link Module}, a plain object of that shape, or a function that registers. */
export type ModuleLike = Partial<Module> | ((builder: ContainerBuilder) => void);

/** A set of registrations, and conventions that apply to all registrations. Override what you need. */
export abstract class Module {
  /** Makes the module's registrations. */
  load(_builder: ContainerBuilder): void {}

  /** Sees each finished registration once, whoever made it, and may change it. */
  attachToRegistration(_registration: Registration): void {}

  /** Answers `setting(name, …)` at build. A later module wins; `undefined` leaves it to the earlier ones. */
  readSetting(_name: string): string | undefined {
    return undefined;
  }
}

/** Resolves services, and owns what it creates until it is disposed. As a dependency: the consumer's own scope. */
export abstract class Scope {
  static {
    brand(this, 'Scope');
  }

  /** The tag given to `beginScope`. */
  abstract readonly tag: unknown;

  /** Gives the dependency. `parameters` go by name to that component alone, which must be transient. */
  abstract resolve<T>(dependency: Dependency<T>, parameters?: ResolveParameters): T;

  /** Like `resolve`, and awaits what was declared async. Independent branches run concurrently. */
  abstract resolveAsync<T>(dependency: Dependency<T>, parameters?: ResolveParameters): Promise<T>;

  /** Like `resolve`, but `undefined` if the dependency itself is unregistered. */
  abstract tryResolve<T>(dependency: Dependency<T>, parameters?: ResolveParameters): T | undefined;

  /** Gives every unkeyed registration of the service, in registration order. */
  abstract resolveAll<T>(service: Dependency<T>): T[];

  /** Gives the registration of the service under `key`. */
  abstract resolveKeyed<T>(service: Service<T>, key: unknown, parameters?: ResolveParameters): T;

  /** Gives the registration of the service under `name`. */
  abstract resolveNamed<T>(service: Service<T>, name: string, parameters?: ResolveParameters): T;

  /** Whether something answers the dependency. It constructs nothing. */
  abstract isRegistered(dependency: Dependency): boolean;

  /** Opens a child scope. `configure` registers more for it and its descendants, checked at once. */
  abstract beginScope(configure?: (builder: ContainerBuilder) => void): Scope;
  /** Opens a child scope with a tag, for `scoped(tag)` registrations. */
  abstract beginScope(tag: unknown, configure?: (builder: ContainerBuilder) => void): Scope;

  /** Gives this scope and its descendants the value of a service declared with `registerScopeValue`. */
  abstract provide<T>(service: Service<T>, value: NoInfer<T>): this;

  /**
   * Builds what this scope owns for its whole life, async ones too: its singletons, and what is scoped to its tag. Then it
   * runs their `onStarted` hooks. Afterwards they resolve synchronously.
   */
  start(_options?: TimeoutOptions): Promise<void> {
    // It is not abstract, so that a fake scope in a test need not have it.
    return Promise.reject(invalidRegistration('This subclass of Scope has no start().\nGive it one.'));
  }

  /** Runs `work`, and holds off the disposal of this scope, by itself or an ancestor, until the work settles. */
  abstract keepOpen<T>(work: () => T): Promise<Awaited<T>>;

  /** Runs `onStopping` hooks, disposes child scopes, then what this scope created. It fails with one `AggregateError`. */
  abstract dispose(options?: TimeoutOptions): Promise<void>;

  /** The same as `dispose`, for `await using`. */
  abstract [Symbol.asyncDispose](): Promise<void>;
}

/** The root scope, from `builder.build()`. It owns the singletons. */
export interface Container extends Scope {
  /** The wiring as plain data. It constructs nothing. */
  inspect(): Graph;
}
