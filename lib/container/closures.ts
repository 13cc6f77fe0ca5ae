// The fast way to resolve: one closure per node, for the nodes that need nothing more than their arguments.
import { Pending } from '../lifetimes/pending.js';
import { isPlain, own, providedValue } from './activation.js';
import { mayAwait } from './definition.js';
import { isEager, mayBeBuiltAbove, type Getter, type Link, type Node, type State } from './graph.js';
import { leaving, loopAt } from './messages.js';
import { building, nothing } from './slots.js';

type Constructing = new (...args: unknown[]) => unknown;
type Ten = [Getter, Getter, Getter, Getter, Getter, Getter, Getter, Getter, Getter, Getter];

/** The general way, for what a closure leaves to it. */
export interface Fallback {
  produce(link: Link, scope: State, canAwait: boolean): unknown;
  obtainAnew(node: Node, scope: State, canAwait: boolean): unknown;
  choose(node: Node, scope: State, key: unknown): unknown;
}

/**
 * Gives a node the closure that serves it from now on, if one can. This comes after the first construction, because
 * by then its dependencies have theirs, its singletons are built, and an instance has shown whether it is disposable.
 */
export function specialise(node: Node, result: unknown, fallback: Fallback): void {
  const { definition, lifetime } = node;
  if (definition.perKey && lifetime !== 'transient') return;
  if (lifetime === 'singleton') {
    node.awaits = false;
    node.value = result;
    return;
  }
  node.awaits &&= stillAwaits(node);
  if (node.contextual || definition.opaque || !isPlain(node)) return;
  if (node.awaits) node.assembles = lifetime === 'transient' && !node.choices && node.args.every(isSelfContained);
  else if (!node.args.some(passesKey)) node.get = closureOf(node, fallback);
}

/** Whether the link's value is the same whoever consumes it. */
function isSelfContained(link: Link): boolean {
  return link.kind === 'all' ? link.members.every(isSelfContained) : /^(node|keyed|constant)$/.test(link.kind);
}

/** The async singletons beneath it may have been built by now. */
function stillAwaits({ plan, definition, needs, edges }: Node): boolean {
  for (let position = 0; position < needs.length; position++) {
    if (needs[position]!.awaits && (!edges || isEager(edges[position]!))) return true;
  }
  return mayAwait(definition) || mayBeBuiltAbove(plan, definition);
}

/** A decorator must pass the key on to an inner one that uses it. */
function passesKey(link: Link): boolean {
  return link.kind === 'inner' && !link.node.get && link.node.value === undefined;
}

/** Whether a constructor that is given this can resolve more, and so come back to itself. */
function mayCallBack(link: Link): boolean {
  return link.kind !== 'inner' && !isSelfContained(link);
}

function closureOf(node: Node, fallback: Fallback): Getter {
  const { definition, args } = node;
  if (definition.kind === 'scope-value') return providing(node);
  const getters = args.map((link) => getterOf(link, fallback));
  const Class = definition.implementation as Constructing | undefined;
  const make = Class
    ? constructing(node, Class, getters, getters.length, ...(getters as Ten))
    : calling(node, definition.create!, getters, fallback);
  if (node.lifetime === 'scoped') return scoped(node, node.slot, definition.tag, make, fallback);
  const create = node.disposal === 'none' ? make : owning(node, make);
  return args.some(mayCallBack) ? loopChecked(node, create) : create;
}

function getterOf(link: Link, fallback: Fallback): Getter {
  if (link.kind === 'all') {
    const members = link.members.map((member) => getterOf(member, fallback));
    return (scope) => valuesOf(members, scope);
  }
  const node = link.kind === 'node' ? link : 'node' in link ? link.node : undefined;
  const value = link.kind === 'constant' ? link.value : node?.value;
  if (value !== undefined) return () => value;
  return node?.get ?? ((scope) => fallback.produce(link, scope, false));
}

function valuesOf(getters: readonly Getter[], scope: State): unknown[] {
  const values = new Array<unknown>(getters.length);
  for (let position = 0; position < getters.length; position++) values[position] = getters[position]!(scope);
  return values;
}

/**
 * Spelt out by arity, because spreading an array into `new` costs more than the construction itself. One function
 * serves every arity, so that V8 sees the same callee at each nested call; parameters spare it the checks on a `const`.
 */
// prettier-ignore
function constructing(
  node: Node, Class: Constructing, getters: Getter[], arity: number,
  a: Getter, b: Getter, c: Getter, d: Getter, e: Getter, f: Getter, g: Getter, h: Getter, i: Getter, j: Getter,
): Getter {
  return (s) => {
    try {
      switch (arity) {
        case 0: return new Class();
        case 1: return new Class(a(s));
        case 2: return new Class(a(s), b(s));
        case 3: return new Class(a(s), b(s), c(s));
        case 4: return new Class(a(s), b(s), c(s), d(s));
        case 5: return new Class(a(s), b(s), c(s), d(s), e(s));
        case 6: return new Class(a(s), b(s), c(s), d(s), e(s), f(s));
        case 7: return new Class(a(s), b(s), c(s), d(s), e(s), f(s), g(s));
        case 8: return new Class(a(s), b(s), c(s), d(s), e(s), f(s), g(s), h(s));
        case 9: return new Class(a(s), b(s), c(s), d(s), e(s), f(s), g(s), h(s), i(s));
        case 10: return new Class(a(s), b(s), c(s), d(s), e(s), f(s), g(s), h(s), i(s), j(s));
        default: return new Class(...valuesOf(getters, s));
      }
    } catch (error) {
      throw leaving(node, error);
    }
  };
}

/** For a factory, or a selector, whose function gives a key. */
function calling(node: Node, create: (...args: unknown[]) => unknown, getters: Getter[], fallback: Fallback): Getter {
  const only = getters.length === 1 && getters[0];
  return (scope) => {
    try {
      const result = only ? create(only(scope)) : create(...valuesOf(getters, scope));
      return node.choices ? fallback.choose(node, scope, result) : result;
    } catch (error) {
      throw leaving(node, error);
    }
  };
}

function providing(node: Node): Getter {
  return (scope) => {
    try {
      return providedValue(scope, node.definition);
    } catch (error) {
      throw leaving(node, error);
    }
  };
}

function owning(node: Node, make: Getter): Getter {
  return (scope) => {
    const instance = make(scope);
    own(node, scope, instance);
    return instance;
  };
}

function loopChecked(node: Node, create: Getter): Getter {
  let buildingIn: State | undefined;
  return (scope) => {
    const outer = buildingIn;
    if (outer === scope) throw loopAt(node);
    buildingIn = scope;
    try {
      return create(scope);
    } finally {
      buildingIn = outer;
    }
  };
}

function scoped(node: Node, slot: number, tag: unknown, make: Getter, fallback: Fallback): Getter {
  const needsOwner = node.disposal !== 'none';
  return (scope) => {
    const { slots } = scope;
    const held = slots[slot];
    if (held !== undefined) return held instanceof Pending ? fallback.obtainAnew(node, scope, false) : held;
    if (!scope.parent || (tag !== undefined && tag !== scope.tag)) return fallback.obtainAnew(node, scope, false);
    slots[slot] = building;
    try {
      const instance = make(scope);
      if (needsOwner) own(node, scope, instance);
      slots[slot] = instance === undefined ? nothing : instance;
      return instance;
    } catch (error) {
      slots[slot] = undefined;
      throw error;
    }
  };
}
