import type { Lifetime } from '../../lifetimes/lifetime.js';
import type { WrapperPlan } from '../../interception/mixins/wrapper-plan.js';
import type { Binding } from '../../parameters/binding.js';
import { anyKey, type Service } from '../../services/service.js';
import { lifetimeOf, type Definition, type Exposure } from '../registering/definition.js';

/** A finished registration in its place among the others. A decorator is one component for each thing that it wraps. */
export interface Component {
  readonly definition: Definition;
  /** How many configured scopes lie between the root and the scope that it was registered for, which is its home. */
  readonly level: number;
  readonly lifetime: Lifetime;
  readonly tags: readonly unknown[] | undefined;
  /** It answers `anyKey`, so a shared lifetime means one instance per key. */
  readonly isPerKey: boolean;
  /** What its parameters get. It is worked out when it is first needed. */
  binding: Binding | undefined;
  /** How its instances get their mixins and interceptors. */
  wrapper?: WrapperPlan;
  /** It is an unregistered class that the container constructs for another registration. */
  helpsAs?: 'mixin' | 'interceptor';
  /** On a decorator: its component around each one that it wraps. */
  layers?: WeakMap<Component, Component>;
  /** On such a layer: the decorator, and what the layer wraps. */
  readonly decorator?: Component;
  readonly inner?: Component;
  /** On a composite that is exposed under a key: the key of its members. */
  readonly membersKey?: unknown;
}

/** A component under one service and key. */
export interface Offer {
  readonly component: Component;
  readonly service: Service;
  readonly key: unknown;
  /** Its place among all offers; `undefined` if it was skipped or replaced. */
  order: number | undefined;
  /** Whether it is the one that its service and key lead to, in its own catalog. */
  isDefault: boolean;
}

function answersAnyKey({ key }: Exposure): boolean {
  return key === anyKey;
}

export function createComponent(definition: Definition, level: number): Component {
  const { tags, exposures } = definition;
  const isPerKey = exposures.length > 0 && exposures.some(answersAnyKey);
  return { definition, level, lifetime: lifetimeOf(definition), tags, isPerKey, binding: undefined };
}

/** The decorator around `inner`, with the lifetime of `inner`. */
export function layerAround(inner: Component, decorator: Component): Component {
  const layers = (decorator.layers ??= new WeakMap());
  if (!layers.has(inner)) {
    const { lifetime, tags, isPerKey } = inner;
    const level = Math.max(inner.level, decorator.level);
    layers.set(inner, { ...createComponent(decorator.definition, level), lifetime, tags, isPerKey, decorator, inner });
  }
  return layers.get(inner)!;
}

/** The registration beneath all decorators. */
export function undecorated(component: Component): Component {
  while (component.inner) component = component.inner;
  return component;
}
