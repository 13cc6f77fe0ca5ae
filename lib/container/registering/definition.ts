// What the user said. The builder, the fluent calls and modules' hooks write these records; later phases only read them.
import { nameOf } from '../../util/names.js';
import { readAttribute, sitesOf } from '../../interception/attribute.js';
import type { Lifetime } from '../../lifetimes/lifetime.js';
import type { Disposer } from '../../lifetimes/scope-state.js';
import type { MixinOptions } from '../../interception/mixins/options.js';
import type { Fault } from '../../parameters/binding.js';
import type { ParameterRule, Registry } from '../../parameters/rule.js';
import { isNaming, isRelation } from '../../services/dependency.js';
import type { Constructor, Service } from '../../services/service.js';
import type { ContainerBuilder, ModuleLike } from '../contracts.js';
import type { GraphNode } from '../graph-data.js';
import type { RegistrationDefaults } from '../registration.js';

/** The key of what has none. `undefined` cannot serve: a request for it must fail, not find the unkeyed default. */
export const unkeyed = Symbol();

/** Stands for each list that is still empty, since a large program would otherwise make thousands of them. */
export const none: readonly never[] = [];

/** What the call on the builder said: how an instance comes to be. */
interface Origin {
  readonly kind: Exclude<GraphNode['kind'], 'missing'>;
  readonly draft: Draft;
  /** The name of the module that made the call. */
  readonly module: string | undefined;
  readonly implementation: Constructor | undefined;
  /** The function that was given in place of a class, or one that returns the registered instance. */
  readonly create: ((...args: unknown[]) => unknown) | undefined;
  readonly dependencies: readonly unknown[] | undefined;
  /** The service of a decorator, composite, selector or scope value. */
  subject?: Service;
  /** The class of a registered instance. */
  instanceClass?: Constructor;
  /** It is a factory with no list, so it takes the scope and its needs are unknown. A module's list turns this false. */
  takesScope?: boolean;
  awaitsResult?: boolean;
  /** On a closed copy of a generic registration: the open one that it was made from. */
  template?: Definition;
  /** Nobody registered it: it is a mock, or stands for a large index. No convention or mark applies to it. */
  isStandIn?: boolean;
  /** It is a scope value that only the `provides` of a declared scope names. */
  isImplied?: boolean;
  /** The call of `registerTypes` that found it. The classes of one scan do not replace each other. */
  scan?: Scan;
}

/** What the fluent calls said about who gets it. */
interface Exposing {
  exposures: readonly Exposure[];
  /** `asImplementedInterfaces` was called. A module may tell the interfaces later. */
  exposesInterfaces?: boolean;
  /** It was called for this class alone, so finding none is a mistake. */
  needsInterfaces?: boolean;
  onlyIfAbsent?: boolean;
  preservesDefaults?: boolean;
  conditions?: ((registry: Registry) => unknown)[];
  /** `where` filtered it out of a scan. */
  isFilteredOut?: boolean;
  attributes?: Map<object, unknown>;
}

/** What the fluent calls said about making an instance. */
interface Activating {
  values?: Map<string, unknown>;
  rules?: ParameterRule[];
  properties?: Map<PropertyKey, unknown>;
  interceptors?: Attachment[];
  classInterception?: boolean;
  mixins?: (Attachment & { readonly options: MixinOptions })[];
  hooks?: ActivationHook[];
}

/** What the fluent calls said about how long an instance lives, and how it ends. */
interface Living {
  lifetime: Lifetime | undefined;
  tags?: readonly unknown[] | undefined;
  releases?: Disposer[];
  /** The `onStarted` hooks. */
  starters?: ((instance: unknown) => unknown)[];
  stoppers?: Disposer[];
  isExternallyOwned?: boolean;
}

/** What modules have said about it. */
interface Reviewing {
  defaults?: RegistrationDefaults;
  /** How many of the draft's modules have seen it; `undefined` before the first. */
  seenBy?: number;
  /** What their hooks threw. */
  hookFaults?: Fault[];
}

/** One registration, as data. */
export interface Definition extends Origin, Exposing, Activating, Living, Reviewing, Suppressing {}

/** The codes given to `suppressWarning`. */
export interface Suppressing {
  suppressed?: string[];
}

/** One service and key that a registration answers. */
export interface Exposure {
  readonly service: Service;
  readonly key: unknown;
  readonly replaces: boolean;
}

/** An interceptor or a mixin of a registration. */
export interface Attachment {
  readonly source: unknown;
  /** A module's hook or a scan gave it to many registrations at once. */
  readonly isConvention: boolean;
}

export interface ActivationHook {
  readonly hook: (instance: unknown, ...dependencies: unknown[]) => unknown;
  readonly dependencies: readonly unknown[];
  readonly isAwaited: boolean;
}

/** One call of `registerTypes`. */
export interface Scan extends Suppressing {
  readonly module: string | undefined;
  readonly found: Definition[];
}

/** One call of `registerInterceptor`. */
export interface RegisteredInterceptor {
  /** A dependency, as in an `Attachment`: an object or a function stands in a `constant`. */
  readonly source: unknown;
  /** The marks that the call named. If there are none, the interceptor's `handlesAttributes` has to tell. */
  readonly attributes: readonly object[];
  readonly module: string | undefined;
}

/** One call of `registerScope`. */
export interface DeclaredScope {
  readonly tag: unknown;
  /** The tag of the scope around it; `undefined` if that is the container. */
  readonly inside: unknown;
  readonly provides: readonly Service[];
  readonly resolves: readonly unknown[];
  readonly module: string | undefined;
}

export type Source = (service: Service, builder: ContainerBuilder) => void;

/** What one builder has collected. */
export interface Draft {
  readonly definitions: Definition[];
  /** Inherited modules first. */
  readonly modules: ModuleLike[];
  readonly sources: Source[];
  readonly scans: Scan[];
  readonly interceptors: RegisteredInterceptor[];
  readonly scopes: DeclaredScope[];
  isSealed: boolean;
  /** A source made it, after planning had begun. */
  isLate: boolean;
  /** Set by each change, so that a plan made for `inspect()` is reused only while it holds. */
  hasChanged: boolean;
}

/** Runs `configure` on a new builder that knows the modules as loaded. */
export type Collect = (modules: readonly ModuleLike[], configure: (builder: ContainerBuilder) => unknown) => Draft;

export function lifetimeOf(definition: Definition): Lifetime {
  return definition.lifetime ?? definition.defaults?.lifetime ?? 'transient';
}

/** The class of its instances, where that is known before one exists. */
export function classOf(definition: Definition): Constructor | undefined {
  return definition.implementation ?? definition.instanceClass;
}

/** Whether a list says what its class or function gets, be it written or inferred. */
export function hasParameters({ implementation, dependencies, takesScope }: Definition): boolean {
  return !!(implementation ?? dependencies) || takesScope === false;
}

/** The names that its properties and hooks ask for, with `parameter` or `argument`. */
export function laterNamesOf({ properties = new Map(), hooks = [] }: Definition): Set<string> {
  const names = new Set<string>();
  const pending = [...properties.values(), ...hooks.flatMap(({ dependencies }) => dependencies)] as unknown[];
  for (const each of pending) {
    if (!isRelation(each)) continue;
    if (isNaming(each.kind)) names.add(each.detail as string);
    pending.push(
      each.inner,
      ...(each.kind === 'fields' ? Object.values((each.detail ?? {}) as Record<string, unknown>) : []),
    );
  }
  return names;
}

/** What `withAttribute` gave the registration, else the mark on its class. */
export function attributeOf(definition: Definition | undefined, wanted: object): unknown {
  const own = definition?.attributes?.get(wanted);
  return own === undefined ? readAttribute(wanted, sitesOf(definition && classOf(definition))) : own;
}

/** A class is exposed as itself until a service is named. */
export function exposuresOf(definition: Definition): readonly Exposure[] {
  const service = !definition.exposures.length && classOf(definition);
  return service ? [{ service, key: unkeyed, replaces: false }] : definition.exposures;
}

export function servicesOf(definition: Definition): Service[] {
  if (definition.kind === 'decorator') return [definition.subject!];
  return [...new Set(exposuresOf(definition).map(({ service }) => service))];
}

/** Its name in a path: the first service, else the class. */
export function serviceNameOf(definition: Definition): string {
  const { exposures, create, subject } = definition;
  const named = exposures[0]?.service ?? classOf(definition);
  return named === undefined && subject ? create!.name || `${nameOf(subject)} decorator` : nameOf(named ?? create);
}

/** Its name in a sentence: the class, else the first service. */
export function titleOf(definition: Definition): string {
  return definition.implementation ? nameOf(definition.implementation) : serviceNameOf(definition);
}

/** The hooks that stand in for the instance's own disposal method, if any. */
export function releasesOf({ releases, isExternallyOwned, defaults }: Definition): Disposer[] | undefined {
  return releases ?? (defaults?.release && !isExternallyOwned ? [defaults.release] : undefined);
}

/** Whether its own code must always be awaited. */
export function isDeclaredAsync({ awaitsResult, hooks }: Definition): boolean {
  return !!(awaitsResult || hooks?.some(({ isAwaited }) => isAwaited));
}

/** Whether its own code may have to be awaited. A module's `initialize` shows that only when it runs. */
export function mayAwaitOwnCode(definition: Definition): boolean {
  const { awaitsResult, hooks, defaults } = definition;
  return !!(awaitsResult || defaults?.initialize || (hooks && isDeclaredAsync(definition)));
}
