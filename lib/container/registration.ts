import type { InterceptorSource } from '../interception/interceptor.js';
import type { Lifetime } from '../lifetimes/lifetime.js';
import type { Mixed, MixinOptions } from '../interception/mixins/options.js';
import type { ParameterRule, Registry } from '../parameters/rule.js';
import type { Attribute, NoValue, ValueArgument } from '../services/attribute-type.js';
import type { Dependency, DependencyList, Resolved, ResolvedList } from '../services/dependency.js';
import type { AbstractConstructor, Constructor, Service } from '../services/service.js';

import type { Warning } from './graph-data.js';

/** `S` if a `T` can serve as it; else a type whose name tells the compiler's reader what is wrong. */
type Implemented<T, S> = unknown extends T
  ? S
  : [T] extends [Resolved<S>]
    ? S
    : [Writable<T>] extends [Resolved<S>]
      ? S
      : DoesNotImplement<T, Resolved<S>>;

// `registerInstance` keeps a literal's exact type, which makes its arrays read-only though nobody asked for that.
type Writable<T> = T extends readonly unknown[] | Record<string, unknown>
  ? { -readonly [Name in keyof T]: Writable<T[Name]> }
  : T;

interface DoesNotImplement<Implementation, Contract> {
  readonly doesNotImplement: [Implementation, Contract];
}

/** What a module knows about a class from its own conventions, such as decorators. */
export interface RegistrationDefaults<Instance = unknown> {
  /** Used unless the call got a list or the class has a `static inject`. An `undefined` entry declares nothing. */
  dependencies?: readonly (Dependency | undefined)[];
  /** How many leading parameters must get a value, where the constructor's `length` overstates that. */
  requiredParameters?: number;
  /** Classes and functions by the names that they have in the source, which messages then use in a minified program. */
  names?: Readonly<Record<string, object>>;
  /** What `asImplementedInterfaces()` exposes the class as, beside its `static interfaces`. */
  interfaces?: readonly Service[];
  /** Used unless the registration chooses a lifetime. */
  lifetime?: Lifetime;
  /** Runs before the `onActivated` hooks. If it returns a promise, the registration needs `resolveAsync`. */
  initialize?: (instance: Instance) => unknown;
  /** Replaces the instance's disposal method, unless the registration has `onRelease` or is externally owned. */
  release?: (instance: Instance) => unknown;
}

/** The fluent calls that one registration and a scanned set have in common. They work in any order. */
interface RegistrationOptions<Instance> {
  /** Exposes the class as itself, beside its other services. */
  asSelf(): this;
  /** Exposes the class as each service in its own and its base classes' `static interfaces`, and each that `tenon generate` found. */
  asImplementedInterfaces(): this;
  /** A new instance for every consumer. This is the default. */
  transient(): this;
  /** One instance per scope; with tags, one per nearest scope that has any of them. */
  scoped(tag?: unknown, ...more: unknown[]): this;
  /** One instance for the container, or for the scope whose `configure` registered it. */
  singleton(): this;
  /** Chooses the lifetime by name, for modules that take it as an option. */
  withLifetime(lifetime: Lifetime): this;
  /** Gives the parameter called `name` this value. A relationship such as `keyed(…)` is resolved. */
  withParameter(name: string, value: unknown): this;
  /** Adds a rule that may choose each parameter's dependency. The first rule that answers wins. */
  withParameterRule(rule: ParameterRule): this;
  /** Sets a property after construction. An `optional` dependency that is absent leaves the property as it is. */
  withProperty<Name extends string | symbol>(
    name: Name,
    dependency: Dependency<Name extends keyof Instance ? Instance[Name] : unknown>,
  ): this;
  /** Passes calls through interceptors: objects, functions or dependencies. The first is outermost. */
  interceptedBy(...interceptors: InterceptorSource[]): this;
  /** Also intercepts the calls that an instance makes on itself. For class registrations. */
  enableClassInterception(): this;
  /** Runs after construction with the real instance, and then one value for each dependency. It is not awaited. */
  onActivated<const List extends readonly Dependency[]>(
    dependencies: List,
    hook: (instance: Instance, ...resolved: ResolvedList<List>) => unknown,
  ): this;
  /** The same, for a hook whose annotated parameters give string and symbol services their types. */
  onActivated<Args extends readonly unknown[]>(
    dependencies: DependencyList<NoInfer<Args>>,
    hook: (instance: Instance, ...resolved: Args) => unknown,
  ): this;
  /** Runs after construction, properties and mixins, with the real instance. Its result is not awaited. */
  onActivated(hook: (instance: Instance) => unknown): this;
  /** Like `onActivated` with dependencies, but awaited. */
  onActivatedAsync<const List extends readonly Dependency[]>(
    dependencies: List,
    hook: (instance: Instance, ...resolved: ResolvedList<List>) => unknown,
  ): this;
  /** The same, for a hook whose annotated parameters give string and symbol services their types. */
  onActivatedAsync<Args extends readonly unknown[]>(
    dependencies: DependencyList<NoInfer<Args>>,
    hook: (instance: Instance, ...resolved: Args) => unknown,
  ): this;
  /** Like `onActivated`, but awaited, so the registration needs `resolveAsync` or `start()`. */
  onActivatedAsync(hook: (instance: Instance) => unknown): this;
  /** Runs once, and is awaited, after `start()` has built everything. For singletons and `scoped(tag)`. */
  onStarted(hook: (instance: Instance) => unknown): this;
  /** Runs, and is awaited, when its scope's disposal begins: nothing is disposed yet, and resolving still works. */
  onStopping(hook: (instance: Instance) => unknown): this;
  /** Runs, and is awaited, in place of the instance's disposal method when its scope ends. */
  onRelease(hook: (instance: Instance) => unknown): this;
  /** Keeps the container from calling the instance's disposal method. */
  externallyOwned(): this;
  /** Skips each service and key that an earlier registration already answers. */
  ifNotRegistered(): this;
  /** Keeps the registration only if the condition holds of the registrations that were made before it. */
  onlyIf(condition: (registry: Registry) => boolean): this;
  /** Marks the registration, for `meta` and for its interceptors. This wins over a mark on the class as a whole. */
  withAttribute<Value>(
    attribute: Attribute<Value>,
    ...value: ValueArgument<NoInfer<Value>> | NoValue<NoInfer<Value>>
  ): this;
  /** Says that the wiring behind this warning is meant, so that it is not reported for this registration. */
  suppressWarning(code: Warning['code']): this;
  /** Joins collections without taking the default from an earlier registration. */
  preserveExistingDefaults(): this;
  /** For modules that read a class's own conventions: supplies what the registration does not say itself. */
  withDefaults(defaults: RegistrationDefaults<Instance>): this;
}

/** One registration. Consumers get a `T`; hooks get the real `Instance`, which differs once there are mixins. */
export interface Registration<T = unknown, Instance = T> extends RegistrationOptions<Instance> {
  /** The class that the container constructs; `undefined` for factories, instances, selectors and scope values. */
  readonly implementation: Constructor | undefined;
  /** The function that was given to `registerFactory` or `registerAsyncFactory`; else `undefined`. */
  readonly factory: ((...args: never) => unknown) | undefined;
  /** The services that it is exposed as, keyed ones included. */
  readonly services: readonly Service[];
  /** The lifetime chosen so far. */
  readonly lifetime: Lifetime;
  /** What `withAttribute` gave the registration, else the mark on its class. */
  attribute<Value>(attribute: Attribute<Value>): Value | undefined;
  /** Exposes it as these services. A class is then no longer exposed as itself, unless `asSelf()` says so. */
  as<const S extends readonly Service[]>(...services: { [Position in keyof S]: Implemented<T, S[Position]> }): this;
  /** Exposes it as `service` under `key`: any value but `undefined`, or `anyKey`. */
  keyed<S extends Service>(service: Implemented<T, S>, key: unknown): this;
  /** Exposes it as `service` under a string key. */
  named<S extends Service>(service: Implemented<T, S>, name: string): this;
  /** The override for tests: like `as`, and drops the earlier registrations of the service, or of `keyed(service, key)`. */
  replacing<S extends Dependency>(service: Implemented<T, S>): this;
  /** Adds a mixin's members. An unregistered class is constructed per instance; a service keeps its own lifetime. */
  withMixin<M extends Dependency, const Options extends MixinOptions<M> = object>(
    mixin: M,
    options?: Options,
  ): Registration<Mixed<T, Resolved<M>, Options>, Instance>;
}

/** The classes that `registerTypes` found. Each call applies to all that are left. */
export interface ScannedRegistrations extends RegistrationOptions<unknown> {
  /** Keeps only the classes that pass. */
  where(test: (Class: Constructor) => boolean): this;
  /** Exposes every class as these services. */
  as(...services: Service[]): this;
  /** Exposes each class as the service, or services, that `choose` gives for it. */
  asEach(choose: (Class: Constructor) => Service | readonly Service[]): this;
  /** Exposes every class as `service` under one key. */
  keyed(service: Service, key: unknown): this;
  /** Exposes every class as `service` under one name. */
  named(service: Service, name: string): this;
  /** Exposes each class as `service` under the key that `choose` gives for it. */
  keyedEach(service: Service, choose: (Class: Constructor) => unknown): this;
  /** Like `as`, and drops the registrations of the service, or of `keyed(service, key)`, from before the scan. */
  replacing(service: Dependency): this;
  /** Adds a mixin's members to every class. */
  withMixin<M extends Dependency>(mixin: M, options?: MixinOptions<M>): this;
}

/** `unknown` if the class has no `static inject` or it fits the constructor; else the shape that it should have. */
export type CheckedInject<C extends AbstractConstructor, List, Parameters extends readonly unknown[]> = C extends {
  inject: infer Inject extends readonly unknown[];
}
  ? Parameters extends readonly []
    ? unknown // An empty constructor does not use the list that the class inherits.
    : { inject: number extends Inject['length'] ? readonly Dependency<Parameters[number]>[] : List }
  : unknown;
