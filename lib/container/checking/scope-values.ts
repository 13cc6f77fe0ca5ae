// The proof that nothing of a scope can reach an instance, without which the cache does not share its results.
import { edgesOf, type Link, type Node, type Plan } from '../planning/graph.js';

/** What can reach a node's instances, through all that it needs, whether that is built at once or later. */
export interface Reach {
  /** A scope value, if there is one. */
  value: Node | undefined;
  /** A node that takes a `Scope`, as a factory with no list does. The build cannot see what it asks for. */
  opaque: Node | undefined;
  /** The level of the innermost configured scope that has a part in it. */
  level: number;
  /** A sum of the flags below. */
  flags: number;
}

/** A value of the scope that builds the instance. */
export const ownValue = 1;
/** The `Scope` that builds the instance, and not merely a singleton's. */
export const ownScope = 2;
/** Anything of the scope that is current at a call. */
export const ambient = 4;
/** A value of that scope. */
export const ambientValue = 8;

const reaches = new WeakMap<Node, Reach>();

/** Each node is looked at once, however many cached classes need it, so that all of them together take linear time. */
export function reachOf(start: Node): Reach {
  if (reaches.has(start)) return reaches.get(start)!;
  const consumers = new Map<Node, [consumer: Node, isAmbient: boolean][]>([[start, []]]);
  for (const [node] of consumers) {
    if (reaches.has(node)) continue;
    reaches.set(node, ownReachOf(node));
    for (const [to, { scopeOfCall }] of edgesOf(node)) {
      if (!consumers.has(to)) consumers.set(to, []);
      consumers.get(to)!.push([node, !!scopeOfCall]);
    }
  }
  // A reach only grows, and only a few times, so this also ends where `lazy` makes a loop.
  const grown = [...consumers.keys()];
  for (const node of grown) {
    const reach = reaches.get(node)!;
    for (const [consumer, isAmbient] of consumers.get(node)!) {
      if (absorb(consumer, reach, isAmbient)) grown.push(consumer);
    }
  }
  return reaches.get(start)!;
}

/** Adds what reaches a dependency to what reaches its consumer, and tells whether that was news. */
function absorb(consumer: Node, { value, opaque, level, flags }: Reach, isAmbient: boolean): boolean {
  const reach = reaches.get(consumer)!;
  if (isAmbient) flags = ambient | (flags & (ownValue | ambientValue) && ambientValue);
  else if (consumer.component.lifetime === 'singleton') flags &= ~ownScope;
  if (!((value && !reach.value) || (opaque && !reach.opaque) || level > reach.level || flags & ~reach.flags))
    return false;
  reach.value ??= value;
  reach.opaque ??= opaque;
  reach.level = Math.max(reach.level, level);
  reach.flags |= flags;
  return true;
}

function ownReachOf(node: Node): Reach {
  const { args, extras, component } = node;
  const value = component.definition.kind === 'scope-value' ? node : undefined;
  const reach: Reach = { value, opaque: undefined, level: component.level, flags: value ? ownValue : 0 };
  // A configured scope's interceptor object is no node, yet it can change what an inherited registration gives.
  let { catalog } = node.plan;
  while (catalog.parent?.interceptors.length === catalog.interceptors.length) catalog = catalog.parent;
  if (extras?.interceptors?.length) reach.level = Math.max(reach.level, catalog.level);

  // These are the links that need not lead to a node.
  const lookInto = (link: Link | undefined, isAmbient?: boolean): void => {
    if (!link) return;
    if (link.kind === 'scope') {
      reach.opaque = node;
      if (!isAmbient && component.lifetime !== 'singleton') reach.flags |= ownScope;
    } else if (link.kind === 'ambient') {
      reach.flags |= ambient;
      lookInto(link.planned, true);
    } else if ('members' in link) for (const member of link.members) lookInto(member, isAmbient);
    else if ('inner' in link) lookInto(link.inner, isAmbient);
    else if (link.kind === 'argument') lookInto(link.otherwise, isAmbient);
    else if (link.kind === 'index') lookInto(link.choices.links.values().next().value ?? link.choices.other, isAmbient);
  };
  for (const link of [args, extras?.properties, extras?.hooks].flat()) lookInto(link);
  return reach;
}

const valueCounts = new WeakMap<Plan, { seen: number; hasValues: boolean }>();

/** Whether a scope on this plan can be given a scope value. */
export function hasScopeValues(plan: Plan | undefined): boolean {
  if (!plan) return false;
  const known = valueCounts.get(plan) ?? { seen: 0, hasValues: false };
  valueCounts.set(plan, known);
  // A source may add offers at any time.
  for (const { offers } = plan.catalog; !known.hasValues && known.seen < offers.length; known.seen++) {
    known.hasValues = offers[known.seen]!.component.definition.kind === 'scope-value';
  }
  return known.hasValues || hasScopeValues(plan.parent);
}
