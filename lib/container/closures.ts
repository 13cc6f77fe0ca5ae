import { mayBeDisposable } from '../lifetimes/ownership.js';
import { Pending } from '../lifetimes/pending.js';
import { isPlain, own, providedValue } from './activation.js';
import type { Construction } from './construction.js';
import { mayAwait, releasesOf } from './definition.js';
import { isEager, type Getter, type Link, type Node, type State } from './graph.js';
import { leaving } from './messages.js';
import { building, nothing } from './slots.js';

/** The general way, for what a closure leaves to it. */
export interface Fallback {
  produce(link: Link, scope: State, canAwait: boolean): unknown;
  obtainAnew(node: Node, scope: State, canAwait: boolean): unknown;
  choose(node: Node, scope: State, key: unknown): unknown;
}

/**
 * Gives a node the closure that serves it from now on, if one can. This comes after the first construction, because
 * by then its dependencies have theirs, its singletons are built, and an instance shows whether it is disposable.
 */
export function specialise({ node, instance }: Construction, result: unknown, fallback: Fallback): void {
  const { definition, lifetime } = node;
  if (definition.perKey && lifetime !== 'transient') return;
  if (lifetime === 'singleton') {
    node.awaits = false;
    node.get = () => result;
    return;
  }
  node.awaits &&= mayAwait(definition) || node.edges.some((edge) => edge.to.awaits && isEager(edge));
  if (node.awaits || node.contextual || definition.opaque || !isPlain(node)) return;
  // A decorator must pass the key on to an inner one that uses it.
  if (node.args.some(passesKey)) return;

  if (definition.kind === 'scope-value') {
    node.get = guarded(node, (scope) => providedValue(scope, definition));
    return;
  }
  const getters = node.args.map((link) => getterOf(link, fallback));
  const { implementation } = definition;
  const make = implementation ? constructing(node, getters) : calling(node, getters, fallback);
  // The instances of a class are alike, so if this one has nothing to dispose, the next ones are not looked at.
  const needsNoOwner = implementation
    ? Object.getPrototypeOf(instance) === implementation.prototype && !mayBeDisposable(instance as object)
    : node.choices;
  const create: Getter =
    needsNoOwner && !releasesOf(definition)
      ? make
      : (scope) => {
          const made = make(scope);
          own(definition, scope, made);
          return made;
        };
  node.get = lifetime === 'scoped' ? scoped(node, create, fallback) : create;
}

function passesKey(link: Link): boolean {
  return link.kind === 'inner' && !link.node.get;
}

function getterOf(link: Link, fallback: Fallback): Getter {
  if (link.kind === 'constant') return () => link.value;
  if (link.kind === 'all') {
    const members = link.members.map((member) => getterOf(member, fallback));
    return (scope) => valuesOf(members, scope);
  }
  const node = link.kind === 'node' ? link : 'node' in link ? link.node : undefined;
  return node?.get ?? ((scope) => fallback.produce(link, scope, false));
}

function valuesOf(getters: readonly Getter[], scope: State): unknown[] {
  const values = new Array<unknown>(getters.length);
  for (let position = 0; position < getters.length; position++) values[position] = getters[position]!(scope);
  return values;
}

function guarded(node: Node, get: Getter): Getter {
  return (scope) => {
    try {
      return get(scope);
    } catch (error) {
      throw leaving(node, error);
    }
  };
}

/** Spelt out by arity, because spreading an array into `new` costs more than the construction itself. */
function constructing(node: Node, getters: Getter[]): Getter {
  const Class = node.definition.implementation as new (...args: unknown[]) => unknown;
  const [a, b, c, d, e, f] = getters as [Getter, Getter, Getter, Getter, Getter, Getter];
  const arity = getters.length;
  return (scope) => {
    try {
      switch (arity) {
        case 0:
          return new Class();
        case 1:
          return new Class(a(scope));
        case 2:
          return new Class(a(scope), b(scope));
        case 3:
          return new Class(a(scope), b(scope), c(scope));
        case 4:
          return new Class(a(scope), b(scope), c(scope), d(scope));
        case 5:
          return new Class(a(scope), b(scope), c(scope), d(scope), e(scope));
        case 6:
          return new Class(a(scope), b(scope), c(scope), d(scope), e(scope), f(scope));
        default:
          return new Class(...valuesOf(getters, scope));
      }
    } catch (error) {
      throw leaving(node, error);
    }
  };
}

function calling(node: Node, getters: Getter[], fallback: Fallback): Getter {
  const create = node.definition.create!;
  const [only] = getters;
  const call: Getter =
    getters.length === 1 ? (scope) => create(only!(scope)) : (scope) => create(...valuesOf(getters, scope));
  return guarded(node, node.choices ? (scope) => fallback.choose(node, scope, call(scope)) : call);
}

function scoped(node: Node, create: Getter, fallback: Fallback): Getter {
  const { slot } = node;
  const { tag } = node.definition;
  return (scope) => {
    const { slots } = scope;
    const held = slots[slot];
    if (held !== undefined) return held instanceof Pending ? fallback.obtainAnew(node, scope, false) : held;
    if (!scope.parent || (tag !== undefined && tag !== scope.tag)) return fallback.obtainAnew(node, scope, false);
    slots[slot] = building;
    try {
      const instance = create(scope);
      slots[slot] = instance === undefined ? nothing : instance;
      return instance;
    } catch (error) {
      slots[slot] = undefined;
      throw error;
    }
  };
}
