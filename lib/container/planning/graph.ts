// What planning found. The linker and validation write these records; resolving only reads them.
import type { Guarding, Wrap } from '../../interception/guarding.js';
import { bindParameters, type Binding } from '../../parameters/binding.js';
import type { ErrorCode } from '../../services/errors.js';
import { isDeferring, type GraphEdge } from '../graph-data.js';
import { hasParameters, laterNamesOf, none, unkeyed } from '../registering/definition.js';
import type { Catalog } from './catalog.js';
import type { Component } from './component.js';
import type { Service } from '../../services/service.js';

/** The longest chain of services that may be resolved. It keeps well within the call stack. */
export const maxDepth = 1000;

/** The nodes for one catalog. Every scope without registrations of its own shares its parent's plan. */
export interface Plan {
  readonly catalog: Catalog;
  readonly parent: Plan | undefined;
  /** A configured scope also lists here the ancestors' nodes that it has used. */
  readonly nodes: Map<Component, Node>;
  /** The default node of each service that the catalog itself has. */
  readonly defaults: Map<unknown, Node>;
  nodeCount: number;
  /** Which of its ancestors' nodes it may use as they are. */
  readonly inheritance: Inheritance | undefined;
  /** What gives the scope of each `ambient` that is linked in it. `undefined` stands for those given to `resolve`. */
  scopesOfCall?: Set<(() => unknown) | undefined>;
}

export interface Inheritance {
  /** By level: how many nodes each ancestor had when the plan was made. Later ones have not been judged. */
  readonly nodeCounts: readonly number[];
  /** It holds each node that the plan's own registrations reach. */
  readonly changed: ReadonlySet<unknown>;
}

/** A plan, the nodes that were made with it, and their mistakes. */
export interface Planned {
  readonly plan: Plan;
  readonly nodes: readonly Node[];
  readonly issues: readonly Issue[];
}

/** One component, with each dependency linked to what answers it in one plan. */
export interface Node {
  readonly kind: 'node';
  readonly plan: Plan;
  /** Its number in the plan. */
  readonly id: number;
  readonly component: Component;
  /** One link for each parameter. */
  args: readonly Link[];
  /** Every node that it links to. */
  needs: Node[];
  /** How it links to each of those. Most classes take them as plain parameters, and have no such list. */
  edges: Edge[] | undefined;
  /** The links that are followed once the instance exists, if it has any. */
  extras: Extras | undefined;
  /** The services that the catalog was asked about for it, whether it had them or not. */
  lookups: Service[] | undefined;
  /** What it takes from the call that builds it, if anything. */
  call: CallNeeds | undefined;
  /** The length of the longest chain beneath it, itself included; 0 before validation visits it and -1 during the visit. */
  height: number;
  /** Building it may have to wait, for its own code or for a dependency's. */
  mayWait: boolean;
  /** It was given a setting, which a selector may turn into a key. */
  readsSettings?: boolean;
}

export interface Extras {
  properties?: Link[];
  /** The dependencies of all activation hooks, one hook after another. */
  hooks?: Link[];
  mixins?: Link[];
  interceptors?: Link[];
  /** What a selector may choose. */
  choices?: Choices;
  /** What its marks ask for, and one entry for each of its interceptors. */
  guarding?: Guarding;
  /** The last step of a node that has `interceptors`. */
  wrap?: Wrap;
}

export interface CallNeeds {
  /** The names that `argument` asks for. */
  readonly argumentNames: string[];
  /** An argument that it cannot do without. */
  requiredArgument?: string | undefined;
  usesHost?: boolean;
  requiresHost?: boolean;
  usesKey?: boolean;
}

/** The keyed registrations of a service, for `index` and selectors. */
export interface Choices {
  readonly service: Service;
  readonly links: Map<unknown, Link>;
  /** What answers any other key. Its links have `otherKey` where that key belongs. */
  readonly other: Link | undefined;
  readonly hasAnyKey: boolean;
}

export const otherKey = Symbol('anyKey');

/** A dependency, planned. */
export type Link =
  | Node
  | { readonly kind: 'keyed'; readonly node: Node; readonly key: unknown }
  | { readonly kind: 'inner'; readonly node: Node }
  | { readonly kind: 'all'; readonly members: readonly Link[] }
  | FieldsLink
  | { readonly kind: 'lazy' | 'factory' | 'owned'; readonly inner: Link }
  | { readonly kind: 'meta'; readonly inner: Link; readonly component: Component | undefined }
  | AmbientLink
  | { readonly kind: 'index'; readonly choices: Choices }
  | { readonly kind: 'constant'; readonly value: unknown }
  | ArgumentLink
  | { readonly kind: 'scope' }
  | { readonly kind: 'serviceKey' | 'host' };

/** A value that the call which builds the consumer passes by name. */
export interface ArgumentLink {
  readonly kind: 'argument';
  readonly name: string;
  readonly isOptional: boolean;
  /** What answers if the call passes none. */
  readonly otherwise?: Link;
}

export interface FieldsLink {
  readonly kind: 'fields';
  readonly members: readonly Link[];
  /** An object with the fields, and its keys, in the order of the members. */
  readonly shape: object;
  readonly keys: readonly PropertyKey[];
  /** What each field is called as a parameter, which `parameter(name, …)` can change. */
  readonly names: readonly PropertyKey[];
}

/** A `factory` that gets its scope at each call, and so can be linked only then. */
export interface AmbientLink {
  readonly kind: 'ambient';
  readonly dependency: unknown;
  readonly key: unknown;
  readonly scopeOfCall: () => unknown;
  /** What it would link to in its holder's own plan. */
  readonly planned: Link;
}

/** What an `optional` dependency links to when it is unregistered. */
export const absent: Link = { kind: 'constant', value: undefined };

export const scopeLink: Link = { kind: 'scope' };

/** The node that the link leads straight to, if it does. */
export function targetOf(link: Link): Node | undefined {
  return link.kind === 'node' ? link : 'node' in link ? link.node : undefined;
}

/** The link, with each part for which `replace` gives something replaced by that. */
export function mapLink(link: Link, replace: (part: Link) => Link | false | undefined): Link {
  const replaced = replace(link);
  if (replaced) return replaced;
  if ('members' in link) return { ...link, members: link.members.map((member) => mapLink(member, replace)) };
  return 'inner' in link ? { ...link, inner: mapLink(link.inner, replace) } : link;
}

/** One link from node to node, for validation and drawing. */
export interface Edge {
  readonly role: GraphEdge['role'];
  /** The relationships around it, outermost first. */
  readonly via: readonly string[];
  readonly key: unknown;
  /** For an interceptor or a mixin: a module's hook or a scan attached it. */
  readonly isConvention?: boolean | undefined;
  /** Beneath `ambient`: what gives the scope. */
  readonly scopeOfCall?: (() => unknown) | undefined;
}

/** Where a dependency stands: in a node, or with none in a call to `resolve`. */
export interface Site extends Edge {
  readonly plan: Plan;
  readonly node: Node | undefined;
  /** A parameter's position or a property's name. */
  readonly place: unknown;
  readonly field?: PropertyKey;
  /** It is what a name in a property or hook stands for, so no name in it is looked up again. */
  readonly isNamed?: boolean;
}

export const plainParameter: Edge = { role: 'parameter', via: [], key: unkeyed };

export function siteOf(plan: Plan, node: Node | undefined, role: Edge['role'], place?: unknown): Site {
  return { role, via: none, key: unkeyed, plan, node, place };
}

/** What each of a node's needs is to it. */
export function edgesOf({ needs, edges }: Node): [to: Node, edge: Edge][] {
  return needs.map((to, position) => [to, edges?.[position] ?? plainParameter]);
}

/** What a decorator's node wraps, if it takes that. */
export function innerOf(node: Node): Node | undefined {
  return node.component.inner && edgesOf(node).find(([, { role }]) => role === 'inner')?.[0];
}

/** The node and all that it leads to, along the edges that pass the test. */
export function reachedFrom(start: Node, follows: (edge: Edge, to: Node) => boolean): Node[] {
  const reached = new Set([start]);
  for (const node of reached) for (const [to, edge] of edgesOf(node)) if (follows(edge, to)) reached.add(to);
  return [...reached];
}

/** A mistake, before its path is known. */
export interface Issue {
  readonly code: ErrorCode;
  readonly text: string;
  /** The nodes that take part. The path leads from a root to the first, unless `path` says otherwise. */
  readonly nodes: Node[];
  readonly path?: readonly Node[];
  /** For a missing service: its name, and each place that needs it. */
  readonly missing?: { readonly name: string; readonly service: Service; readonly sites: Site[] };
  readonly cause?: unknown;
}

/** Whether the other node is built along with this one. */
export function isEager({ via }: Pick<Edge, 'via'>): boolean {
  return via.length === 0 || !via.some(isDeferring);
}

/** Whether the other node is built in this one's scope. */
export function sharesScope({ via }: Edge): boolean {
  return via.length === 0 || !(via.includes('owned') || via.includes('ambient'));
}

/** The plan of the scope that a component was registered for. */
export function homeOf(plan: Plan, component: Component): Plan {
  while (plan.catalog.level > component.level) plan = plan.parent!;
  return plan;
}

/** An outer scope with the tag may build it, from registrations other than those that this plan sees. */
export function mayBeBuiltAbove(plan: Plan, component: Component): boolean {
  return component.tags !== undefined && component.level < plan.catalog.level;
}

/** What the parameters of a node's class or function get. Rules run once, at home, and never see a child scope. */
export function bindingOf({ plan, component }: Node): Binding | undefined {
  const registered = component.decorator ?? component;
  const { definition } = registered;
  const { implementation, create } = definition;
  if (!hasParameters(definition)) return undefined;
  const { catalog } = homeOf(plan, registered);
  return (registered.binding ??= bindParameters(
    (implementation ?? create)!,
    definition.values ? { ...definition, laterNames: laterNamesOf(definition) } : definition,
    catalog.registryFor(definition),
    (service) => !!catalog.find(service)?.chosen,
  ));
}
