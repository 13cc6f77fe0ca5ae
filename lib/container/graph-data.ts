import type { Lifetime } from '../lifetimes/lifetime.js';
import type { Problem } from '../services/errors.js';

/** The wiring as plain data, from `inspect()`. It holds no instance and no setting's value. */
export interface Graph {
  readonly nodes: readonly GraphNode[];
  readonly edges: readonly GraphEdge[];
  /** What `build()` would throw. */
  readonly problems: readonly Problem[];
  /** What builds, but is suspect: the slips, and then advice. */
  readonly warnings: readonly Warning[];
}

/** A registration, or a service that is needed and missing. A decorator has one node for each thing it wraps. */
export interface GraphNode {
  /** Unique within the graph. */
  readonly id: string;
  /** The class, else the first service. */
  readonly name: string;
  readonly kind: 'class' | 'factory' | 'instance' | 'scope-value' | 'selector' | 'decorator' | 'composite' | 'missing';
  /** Absent on a missing service. */
  readonly lifetime?: Lifetime;
  /** The tags given to `scoped(tag)`, as messages show them. */
  readonly tag?: string;
  /** The module that registered it. */
  readonly module?: string;
  readonly services: readonly string[];
  /** Its keys, as messages show them: strings in quotes. */
  readonly keys: readonly string[];
  readonly interceptors: readonly string[];
  readonly mixins: readonly string[];
  /** Positions in `Graph.problems` of those that this node causes or takes part in. */
  readonly problems: readonly number[];
}

/** One node's need for another. */
export interface GraphEdge {
  readonly from: string;
  readonly to: string;
  /** What the other node is to this one. `inner` is what a decorator wraps; `choice` what a selector may pick. */
  readonly role: 'parameter' | 'property' | 'interceptor' | 'mixin' | 'inner' | 'choice' | 'hook';
  /** The relationships in between, outermost first, such as `all`, `optional`, `lazy`, `ambient` and `fields`. */
  readonly via: readonly string[];
  /** The key that is asked for, as messages show it. */
  readonly key?: string;
  /** The name of the parameter, field or property that gets it. A parameter with no readable name is `#1`, `#2` and so on. */
  readonly parameter?: string;
}

/** Whether the relationship builds only when it is asked to. */
export function isDeferring(kind: string): boolean {
  return ['lazy', 'factory', 'ambient', 'index'].includes(kind);
}

/** A slip is almost surely a mistake, so `build()` logs or throws it. */
export const slipCodes = [
  'no-effect',
  'unused-attribute',
  'unsafe-cache',
  'never-resolves',
  'unawaited-hook',
  'undeclared-parameter',
  'shared-key',
  'inherited-service',
  'misplaced-parameter',
] as const;

/** Advice is about wiring that is often meant, so only `inspect()` gives it. */
export const adviceCodes = ['opaque-factory', 'duplicate-singleton', 'disposable-transient'] as const;

/** Wiring that builds, but is suspect. */
export interface Warning {
  readonly code: (typeof slipCodes)[number] | (typeof adviceCodes)[number];
  readonly path: readonly string[];
  readonly message: string;
}

export function isSlip({ code }: Warning): boolean {
  return !adviceCodes.some((advice) => advice === code);
}
