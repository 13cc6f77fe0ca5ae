import type { Lifetime } from '../lifetimes/lifetime.js';
import type { Release } from '../lifetimes/scope-state.js';
import type { MixinOptions } from '../mixins/options.js';
import type { WrapperPlan } from '../mixins/wrapper-plan.js';
import type { Binding, Fault } from '../parameters/binding.js';
import type { ParameterRule } from '../parameters/rule.js';
import { nameOf } from '../common/names.js';
import type { Constructor, Service } from '../services/service.js';
import type { ContainerBuilder, ModuleLike } from './contracts.js';
import type { GraphNode } from './graph-data.js';
import type { RegistrationDefaults } from './registration.js';

/** The key of what has none. `undefined` cannot serve: a request for it must fail, not find the unkeyed default. */
export const unkeyed = Symbol();

/** Stands for each list that is still empty, since a large program would otherwise make thousands of them. */
export const none: readonly never[] = [];

/** One service and key that a definition answers. */
export interface Exposure {
  readonly definition: Definition;
  readonly service: Service;
  readonly key: unknown;
  readonly replaces: boolean;
  /** Its place among all exposures; `undefined` if it was skipped or replaced. */
  order: number | undefined;
  /** Whether it is the one that its service and key lead to, in its own catalog. */
  isDefault: boolean;
}

/** What a registration says, as data. */
export interface Definition {
  readonly kind: Exclude<GraphNode['kind'], 'missing'>;
  readonly draft: Draft;
  readonly module: string | undefined;
  readonly implementation: Constructor | undefined;
  /** The function of a factory or selector, or one that returns the registered instance. */
  readonly create: ((...args: unknown[]) => unknown) | undefined;
  readonly dependencies: readonly unknown[] | undefined;
  exposures: readonly Exposure[];
  lifetime: Lifetime | undefined;
  /** How many configured scopes lie between its home and the root. */
  level: number;
  binding: Binding | undefined;

  /** The service of a decorator, composite, selector or scope value. */
  subject?: Service;
  /** The class that it is exposed as when nothing else is said. */
  self?: Constructor;
  /** An unregistered class that the container constructs for another registration. */
  helps?: 'mixin' | 'interceptor';
  /** A factory that takes the scope, so its needs are unknown. */
  opaque?: boolean;
  awaitsResult?: boolean;
  tag?: unknown;
  values?: Map<string, unknown>;
  rules?: ParameterRule[];
  properties?: Map<PropertyKey, unknown>;
  interceptors?: unknown[];
  classInterception?: boolean;
  mixins?: { mixin: unknown; options: MixinOptions }[];
  hooks?: { hook: Release; awaited: boolean }[];
  releases?: Release[];
  external?: boolean;
  onlyIfAbsent?: boolean;
  preservesDefaults?: boolean;
  defaults?: RegistrationDefaults;
  /** The classes that were scanned with it. They do not replace each other. */
  scan?: object;
  /** `where` filtered it out of a scan. */
  dropped?: boolean;
  /** How many of the draft's modules have seen it. */
  seenBy?: number;
  hookFaults?: Fault[];
  /** It answers `anyKey`, so it has one instance per key. */
  perKey?: boolean;
  wrapper?: WrapperPlan | undefined;

  /** On a decorator: its copy for each definition that it wraps. */
  copies?: WeakMap<Definition, Definition> | undefined;
  /** On such a copy: the decorator, and what the copy wraps. */
  original?: Definition;
  inner?: Definition;
}

export type Source = (service: Service, builder: ContainerBuilder) => void;

/** What one builder has collected. */
export interface Draft {
  readonly definitions: Definition[];
  /** Inherited modules first. */
  readonly modules: ModuleLike[];
  readonly sources: Source[];
  sealed: boolean;
  /** Set by each change, so that a plan made for `inspect()` is reused only while it holds. */
  changed: boolean;
}

/** Runs `configure` on a new builder that knows the modules as loaded. */
export type Collect = (modules: readonly ModuleLike[], configure: (builder: ContainerBuilder) => unknown) => Draft;

export function lifetimeOf(definition: Definition): Lifetime {
  return definition.lifetime ?? definition.defaults?.lifetime ?? 'transient';
}

export function exposuresOf(definition: Definition): readonly Exposure[] {
  const { exposures, implementation } = definition;
  const service = implementation ?? definition.self;
  return exposures.length || !service
    ? exposures
    : [{ definition, service, key: unkeyed, replaces: false, order: undefined, isDefault: false }];
}

export function servicesOf(definition: Definition): Service[] {
  if (definition.kind === 'decorator') return [definition.subject!];
  return [...new Set(exposuresOf(definition).map(({ service }) => service))];
}

/** Its name in a path: the first service, else the class. */
export function serviceNameOf({ exposures, implementation, self, create }: Definition): string {
  return nameOf(exposures[0]?.service ?? implementation ?? self ?? create);
}

/** Its name in a sentence: the class, else the first service. */
export function titleOf(definition: Definition): string {
  return definition.implementation ? nameOf(definition.implementation) : serviceNameOf(definition);
}

/** The hooks that stand in for the instance's own disposal method, if any. */
export function releasesOf({ releases, external, defaults }: Definition): Release[] | undefined {
  return releases ?? (defaults?.release && !external ? [defaults.release] : undefined);
}

export function isDeclaredAsync({ awaitsResult, hooks }: Definition): boolean {
  return !!(awaitsResult || hooks?.some(({ awaited }) => awaited));
}

export function mayAwait(definition: Definition): boolean {
  const { awaitsResult, hooks, defaults } = definition;
  return !!(awaitsResult || defaults?.initialize || (hooks && isDeclaredAsync(definition)));
}
