import type { Lifetime } from '../lifetimes/lifetime.js';
import type { Release, ScopeState } from '../lifetimes/scope-state.js';
import { bindParameters, type Binding } from '../parameters/binding.js';
import type { ErrorCode } from '../services/errors.js';
import type { Service } from '../services/service.js';
import type { Catalog } from './catalog.js';
import { unkeyed, type Definition } from './definition.js';
import type { GraphEdge } from './graph-data.js';

/** The longest chain of services that may be resolved. It keeps well within the call stack. */
export const maxDepth = 1000;

export type State = ScopeState<Plan>;

/** Gives a value synchronously, with no key or parameters to pass on. */
export type Getter = (scope: State) => unknown;

/** The nodes for one catalog. Every scope without registrations of its own shares its parent's plan. */
export interface Plan {
  readonly catalog: Catalog;
  readonly parent: Plan | undefined;
  readonly nodes: Map<Definition, Node>;
  /** The default node of each service. An inherited service joins once it has been resolved. */
  readonly defaults: Map<unknown, Node>;
  slotCount: number;
  /** The scope that the registrations were made for. It owns their singletons. */
  scope: State | undefined;
}

/** One definition, with each dependency linked to what answers it in one plan. */
export interface Node {
  readonly kind: 'node';
  readonly plan: Plan;
  readonly definition: Definition;
  readonly lifetime: Lifetime;
  args: readonly Link[];
  /** Every node that it links to. */
  needs: Node[];
  /** How it links to each of those. Most classes take them as plain parameters, and have no such list. */
  edges: Edge[] | undefined;
  properties?: Link[];
  mixins?: Link[];
  interceptors?: Link[];
  choices?: Choices;
  /** The names that `argument` asks for. */
  argumentNames?: string[];
  /** An argument that it cannot do without. */
  wantsArgument?: string;
  wantsHost?: boolean;
  /** It uses the key, arguments or host of the call that builds it. */
  contextual?: boolean;
  /** It was given a setting, which a selector may turn into a key. */
  readsSettings?: boolean;

  // Found by validation.
  /** The length of the longest chain beneath it, itself included; 0 before its visit and -1 during it. */
  height: number;
  /** Building it may have to wait. This turns false once the async singletons beneath it are built. */
  awaits: boolean;
  /** On a transient: the next node on a way to a scoped one. */
  captures?: Node;

  // Set while running.
  /** Where a scope keeps its instance; -1 until the first one needs to. */
  slot: number;
  /** A singleton's slot. */
  held: unknown;
  /** A singleton's instance, once it is built. */
  value: unknown;
  /** How its instances are disposed, where the first one has shown that for all. */
  disposal: Release | 'none' | undefined;
  /** The closure for it, made after its first construction. A singleton needs none. */
  get: Getter | undefined;
  /** It must wait, so it has no closure, but is simple enough for `assemble`. */
  assembles: boolean;
}

/** The keyed registrations of a service, for `index` and selectors. */
export interface Choices {
  readonly service: Service;
  readonly nodes: Map<unknown, Node>;
}

/** A dependency, planned. */
export type Link =
  | Node
  | { readonly kind: 'keyed'; readonly node: Node; readonly key: unknown }
  | { readonly kind: 'inner'; readonly node: Node }
  | { readonly kind: 'all'; readonly members: Link[] }
  | { readonly kind: 'lazy' | 'factory' | 'owned'; readonly inner: Link }
  | { readonly kind: 'index'; readonly choices: Choices }
  | { readonly kind: 'constant'; readonly value: unknown }
  | { readonly kind: 'argument'; readonly name: string; readonly isOptional: boolean }
  | { readonly kind: 'serviceKey' | 'host' | 'scope' };

/** What an `optional` dependency links to when it is unregistered. */
export const absent: Link = { kind: 'constant', value: undefined };

/** Where a dependency stands: in a node, or with none in a call to `resolve`. */
export interface Site {
  readonly plan: Plan;
  readonly node: Node | undefined;
  readonly role: GraphEdge['role'];
  /** A parameter's position or a property's name. */
  readonly place: unknown;
  /** The relationships around it, outermost first. */
  readonly via: readonly string[];
  readonly key: unknown;
}

/** One link from node to node, for validation and drawing. */
export type Edge = Pick<Site, 'role' | 'via' | 'key'>;

export const plainParameter: Edge = { role: 'parameter', via: [], key: unkeyed };

/** What each of a node's needs is to it. */
export function edgesOf({ needs, edges }: Node): [to: Node, edge: Edge][] {
  return needs.map((to, position) => [to, edges?.[position] ?? plainParameter]);
}

/** A mistake, before its path is known. */
export interface Issue {
  readonly code: ErrorCode;
  readonly text: string;
  /** The nodes that take part. The path leads from a root to the first, unless `path` says otherwise. */
  readonly nodes: Node[];
  readonly path?: readonly Node[];
  /** For a missing service: its name, and each place that needs it. */
  readonly missing?: { readonly name: string; readonly sites: Site[] };
  readonly cause?: unknown;
}

const deferring = ['lazy', 'factory', 'ambient', 'index'];

/** Whether the other node is built along with this one. */
export function isEager({ via }: Pick<Edge, 'via'>): boolean {
  return via.length === 0 || !via.some((kind) => deferring.includes(kind));
}

/** Whether the other node is built in this one's scope. */
export function sharesScope({ via }: Edge): boolean {
  return via.length === 0 || !(via.includes('owned') || via.includes('ambient'));
}

export function createPlan(catalog: Catalog, parent?: Plan): Plan {
  return { catalog, parent, nodes: new Map(), defaults: new Map(), slotCount: 0, scope: undefined };
}

/** The plan of the scope that a definition was registered for. */
export function homeOf(plan: Plan, definition: Definition): Plan {
  while (plan.catalog.level > definition.level) plan = plan.parent!;
  return plan;
}

/** An outer scope with the tag may build it, from registrations other than those that this plan sees. */
export function mayBeBuiltAbove(plan: Plan, definition: Definition): boolean {
  return definition.tag !== undefined && definition.level < plan.catalog.level;
}

/** What the parameters of a node's class or function get. Rules run once, at home, and never see a child scope. */
export function bindingOf({ plan, definition }: Node): Binding | undefined {
  const original = definition.original ?? definition;
  const { implementation, dependencies, create } = original;
  if (!implementation && !dependencies) return undefined;
  return (original.binding ??= bindParameters(
    (implementation ?? create)!,
    original,
    homeOf(plan, original).catalog.registry,
  ));
}
