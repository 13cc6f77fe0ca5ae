/// <reference lib="esnext.disposable" preserve="true" />
import { brand, isBrandedInstance } from '../protocol/brand.js';
import type { Attribute } from './attribute-type.js';
import type { Service } from './service.js';

declare const injected: unique symbol;

/** What `keyed`, `all`, `lazy` and their kin return: a recipe for a `T`, for dependency lists and `resolve`. */
export interface Relationship<T> {
  readonly [injected]: [T];
}

/** Anything that can stand in a dependency list for a parameter of type `T`. */
export type Dependency<T = unknown> = Service<T> | Relationship<T>;

/** One dependency for each parameter, in order. */
export type DependencyList<Parameters extends readonly unknown[]> = {
  readonly [Position in keyof Parameters]: Dependency<Parameters[Position]>;
};

/** The type that a dependency injects; `unknown` for a string or a plain symbol. */
export type Resolved<D> = D extends DateConstructor
  ? Date // It can be called like `String`, which would make it `Date | string`.
  : D extends Dependency<infer T>
    ? T
    : never;

/** The values that a list of dependencies injects. */
export type ResolvedList<List> = { -readonly [Position in keyof List]: Resolved<List[Position]> };

/** One dependency for each field of an object. */
type FieldsOf<T> = { readonly [Name in keyof T]: Dependency<T[Name]> };

type AnyFields = Readonly<Record<PropertyKey, Dependency>>;

/** Whether `T` says which fields are wanted. `unknown`, `object` and a union of several objects do not. */
type NamesFields<T, Whole = NonNullable<T>> = [keyof Whole] extends [never]
  ? false
  : T extends null | undefined
    ? never
    : [Whole] extends [T]
      ? true
      : false;

/** Values for one component's parameters, by name. */
export type ResolveParameters = Readonly<Record<string, unknown>>;

/** What `lazy` injects. */
export interface Lazy<T> {
  /** Built at the first read. */
  readonly value: T;
}

/** What `factory` injects. `Parameters` are the values by name that each call passes. */
export type Factory<T, Parameters extends object = ResolveParameters> = (
  ...parameters: Record<never, never> extends Parameters ? [parameters?: Parameters] : [parameters: Parameters]
) => T;

/** What `meta` injects: a value with the marks of its registration. */
export interface Meta<T> {
  readonly value: T;
  /** What `withAttribute` gave the registration, else the mark on its class. */
  attribute<Value>(this: void, attribute: Attribute<Value>): Value | undefined;
}

/** What `owned` injects: a value in a scope of its own. */
export interface Owned<T> extends AsyncDisposable {
  readonly value: T;
  /** Disposes the value and what was built for it. */
  dispose(): Promise<void>;
}

/** What `index` injects: a service's keyed registrations, built on demand. For async ones, see {@link AsyncIndex}. */
export interface Index<T, Key = unknown> {
  /** Resolves the registration for `key`, or throws `missing-service`. */
  get(key: Key): T;
  /** Whether `get` would find a registration, an `anyKey` one included. */
  has(key: Key): boolean;
  /** The keys that have a registration of their own, in registration order. */
  keys(): Key[];
}

/** An {@link Index} that can also wait for a registration. Whatever `index` injects is one. */
export interface AsyncIndex<T, Key = unknown> extends Index<T, Key> {
  /** Like `get`, and awaits what was declared async. */
  getAsync(key: Key): Promise<T>;
}

export type RelationKind =
  | 'keyed'
  | 'all'
  | 'optional'
  | 'lazy'
  | 'factory'
  | 'owned'
  | 'index'
  | 'constant'
  | 'argument'
  | 'parameter'
  | 'name'
  | 'fields'
  | 'meta'
  | 'serviceKey'
  | 'forwardRef'
  | 'host'
  | 'setting';

/** A relationship at run time. It checks nothing: planning does, where an error can name the class and position. */
export class Relation {
  static {
    brand(this.prototype, 'Relation');
  }

  constructor(
    readonly kind: RelationKind,
    /** The dependency that this one wraps. */
    readonly inner?: unknown,
    /** The key, name, value or function that goes with the kind. */
    readonly detail?: unknown,
  ) {}
}

/** Unlike `instanceof`, this also knows a relationship that another copy of Tenon made. */
export function isRelation(value: unknown): value is Relation {
  return isBrandedInstance(value, 'Relation');
}

/** Whether a relationship of this kind has a parameter's name as its detail. */
export function isNaming(kind: RelationKind): boolean {
  return kind === 'parameter' || kind === 'name' || kind === 'argument';
}

/** What stands inside `parameter(name, …)`; any other dependency as it is. */
export function withoutName(dependency: unknown): unknown {
  const isNamed = isRelation(dependency) && dependency.kind === 'parameter' && typeof dependency.detail === 'string';
  return isNamed ? dependency.inner : dependency;
}

export function relate<T>(kind: RelationKind, inner?: unknown, detail?: unknown): Relationship<T> {
  return new Relation(kind, inner, detail) as unknown as Relationship<T>;
}

/** Injects the registration of `service` under `key`. Keys compare as in a `Map`. */
export function keyed<T>(service: Dependency<T>, key: unknown): Relationship<T> {
  return relate('keyed', service, key);
}

/** Injects the registration of `service` under a string key. */
export function named<T>(service: Dependency<T>, name: string): Relationship<T> {
  return keyed(service, name);
}

/** Injects a new array of every match, in registration order; empty if there is none. */
export function all<T>(dependency: Dependency<T>): Relationship<T[]> {
  return relate('all', dependency);
}

/** Injects `undefined` if the dependency itself is unregistered, so that a default value applies. */
export function optional<T>(dependency: Dependency<T>): Relationship<T | undefined> {
  return relate('optional', dependency);
}

/** Injects `{ value }`, built at the first read. It breaks a cycle. */
export function lazy<T>(dependency: Dependency<T>): Relationship<Lazy<T>> {
  return relate('lazy', dependency);
}

/**
 * Injects a function that resolves the dependency at each call, from the consumer's scope.
 *
 * @param scopeOfCall Gives another scope for each call. Such a factory holds no scope, so a singleton may have it.
 */
export function factory<T, Parameters extends object = ResolveParameters>(
  dependency: Dependency<T>,
  scopeOfCall?: () => { resolve(dependency: Dependency, parameters?: ResolveParameters): unknown },
): Relationship<Factory<T, Parameters>> {
  return relate('factory', dependency, scopeOfCall);
}

/** Injects `{ value, dispose() }`, built in a scope of its own. It works with `await using`. */
export function owned<T>(dependency: Dependency<T>): Relationship<Owned<T>> {
  return relate('owned', dependency);
}

/** Injects `{ get, getAsync, has, keys }` over the keyed registrations of `service`. It builds only what is asked for. */
export function index<T, Key = unknown>(service: Dependency<T>): Relationship<AsyncIndex<T, Key>> {
  return relate('index', service);
}

/** Injects `value` as it is. */
export function constant<T>(value: T): Relationship<T> {
  return relate('constant', undefined, value);
}

/** Injects the value passed as `resolve(X, { [name]: value })`, or to a `factory`. */
export function argument<T>(name: string): Relationship<T> {
  return relate('argument', undefined, name);
}

/** Only names the parameter, so that `withParameter`, a rule, a value at resolve or its default can supply it. */
export function parameter<T>(name: string): Relationship<T>;
/** Injects the dependency, and gives its parameter a name that survives minifiers. */
export function parameter<T>(name: string, dependency: Dependency<T>): Relationship<T>;
export function parameter<T>(name: string, ...given: [Dependency<T>?]): Relationship<T> {
  // An `undefined` that was passed comes from an import cycle, and must be reported.
  return relate(given.length ? 'parameter' : 'name', given[0], name);
}

/**
 * Injects an object with one field for each dependency. Where the object's type is known, as in a constructor's list,
 * the fields are checked against it. Elsewhere the type is made from the fields.
 *
 * @example builder.register(Orders, [fields({ db: Db, log: optional(Log) })]); // constructor({ db, log })
 */
export function fields<T = unknown, List extends AnyFields = AnyFields>(
  dependencies: FieldsOf<NoInfer<NonNullable<T>>> & (NamesFields<T> extends true ? unknown : List),
): Relationship<NamesFields<T> extends true ? T : { -readonly [Name in keyof List]: Resolved<List[Name]> }> {
  return relate('fields', undefined, dependencies);
}

/** Injects `{ value, attribute(A) }`. With `all(meta(lazy(service)))`, the marks can be read before anything is built. */
export function meta<T>(dependency: Dependency<T>): Relationship<Meta<T>> {
  return relate('meta', dependency);
}

/** Injects the key that was asked for. It goes with `keyed(service, anyKey)`. */
export function serviceKey<Key>(): Relationship<Key> {
  return relate('serviceKey');
}

/** Names a service that an import cycle has not defined yet. The function is called at build. */
export function forwardRef<T>(service: () => Dependency<T>): Relationship<T> {
  return relate('forwardRef', undefined, service);
}

/** Injects into a mixin the instance that it is made for. */
export function host<T>(): Relationship<T> {
  return relate('host');
}
