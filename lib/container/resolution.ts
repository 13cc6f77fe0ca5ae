// The general way to resolve: it handles everything, and serves each node until the node has a closure.
import { gather, Pending, type Waiter } from '../lifetimes/pending.js';
import { assertOpen, beginWork, endWork } from '../lifetimes/scope-state.js';
import type { ResolveParameters } from '../services/dependency.js';
import { isObject } from '../common/values.js';
import { disposalOf, isPlain, overridden, own, stepsOf, takeOwnership } from './activation.js';
import { assemble } from './assembly.js';
import { specialise } from './closures.js';
import { Construction, isAwaitedBy, repeats, running } from './construction.js';
import { isDeclaredAsync, mayAwait, titleOf } from './definition.js';
import { maxDepth, type Link, type Node, type State } from './graph.js';
import * as messages from './messages.js';
import { planOnDemand } from './planning.js';
import { chosen, contextOf, factoryOf, indexOf, lazyOf, ownedOf } from './relationships.js';
import { building, nothing, ownerOf, readSlot, writeSlot } from './slots.js';

/** Gives the object that users see for a scope. `scope.ts` fills it in, since it imports this file. */
export const handles = {} as { of(scope: State, within?: Construction): unknown };

const engine = { produce, produceAll, obtainAnew, choose };

/** The way in from users' code. `asker` is the construction that was given the handle, lazy or factory in use. */
export function enter(
  link: Link,
  scope: State,
  canAwait: boolean,
  asker?: Construction,
  parameters?: ResolveParameters,
): unknown {
  const underWay = asker && !asker.done ? asker : undefined;
  // Disposal waits for a construction under way and for child scopes, which may still need things to finish.
  if (underWay?.scope !== scope && !(asker && scope.lastChild)) assertOpen(scope);
  const outer = running.construction;
  running.construction ??= underWay;
  try {
    // A factory may be handed to `map` and the like, which pass it things that are no parameters.
    const given = isObject(parameters) && Object.keys(parameters).length ? parameters : undefined;
    return produce(link, scope, canAwait, asker, given);
  } finally {
    running.construction = outer;
  }
}

/** Gives the link's value, which can be pending only if `canAwait`. */
function produce(
  link: Link,
  scope: State,
  canAwait: boolean,
  consumer?: Construction,
  parameters?: ResolveParameters,
): unknown {
  switch (link.kind) {
    case 'node':
      return obtain(link, scope, canAwait, undefined, parameters);
    case 'keyed':
      return obtain(link.node, scope, canAwait, link.key, parameters);
    case 'inner':
      return obtain(link.node, scope, canAwait, consumer!.key, parameters ?? consumer!.parameters);
    case 'constant':
      return link.value;
    case 'all':
      return produceAll(link.members, scope, canAwait, consumer, parameters);
    case 'lazy':
      return lazyOf(enter, link.inner, scope, consumer, parameters);
    case 'factory':
      return factoryOf(enter, link.inner, scope, consumer);
    case 'owned':
      return ownedOf(produce, link.inner, scope, canAwait, consumer, parameters);
    case 'index':
      return indexOf(enter, link.choices, scope, consumer);
    case 'scope':
      // Code that awaits leaves the stack, so it gets a handle that remembers who is asking.
      return handles.of(scope, consumer && mayAwait(consumer.node.definition) ? consumer : undefined);
    case 'serviceKey':
      return consumer!.key;
    default:
      return contextOf(link, consumer!);
  }
}

function produceAll(
  links: readonly Link[],
  scope: State,
  canAwait: boolean,
  consumer?: Construction,
  parameters?: ResolveParameters,
): unknown {
  const values = new Array<unknown>(links.length);
  for (let position = 0; position < links.length; position++) {
    const link = links[position]!;
    values[position] =
      link.kind === 'node'
        ? obtain(link, scope, canAwait, undefined, parameters)
        : produce(link, scope, canAwait, consumer, parameters);
  }
  return canAwait ? gather(values) : values;
}

function choose(selector: Node, scope: State, key: unknown, consumer?: Construction): unknown {
  const node = chosen(selector.choices!, key, selector.readsSettings);
  return obtain(node, scope, !!consumer?.canAwait, key, consumer?.parameters);
}

/** Takes the shortest way that the node allows. */
export function obtain(
  node: Node,
  scope: State,
  canAwait: boolean,
  key: unknown,
  parameters?: ResolveParameters,
): unknown {
  if (!parameters) {
    if (node.value !== undefined) return node.value;
    if (node.get) return node.get(scope);
    if (node.assembles && canAwait) return assemble(node, scope, produce);
    if (node.lifetime === 'singleton' && isSimple(node)) return constructSingleton(node);
  }
  return obtainAnew(node, scope, canAwait, key, parameters);
}

/** A class that nobody has begun to build, with plain parameters, nothing to wait for, and nothing to do afterwards. */
function isSimple(node: Node): boolean {
  const { implementation, perKey } = node.definition;
  return (
    node.held === undefined && !node.awaits && node.args === node.needs && !!implementation && !perKey && isPlain(node)
  );
}

/** A singleton is built once, while the program is still cold, so the usual kind is spared the steps. */
function constructSingleton(node: Node): unknown {
  const { needs, definition } = node;
  const scope = node.plan.scope!;
  node.held = building;
  try {
    const args = new Array<unknown>(needs.length);
    for (let position = 0; position < needs.length; position++) {
      args[position] = needs[position]!.value ?? obtain(needs[position]!, scope, false, undefined);
    }
    const instance = new definition.implementation!(...(args as never));
    own(node, scope, instance);
    return (node.held = node.value = instance);
  } catch (error) {
    node.held = undefined;
    throw messages.leaving(node, error);
  }
}

/** Finds the shared instance, or builds one, without the node's closure. */
function obtainAnew(
  node: Node,
  scope: State,
  canAwait: boolean,
  key?: unknown,
  parameters?: ResolveParameters,
): unknown {
  const { definition } = node;
  if (parameters && node.lifetime !== 'transient') {
    const text = `${titleOf(definition)} is ${node.lifetime}, so it takes no parameters at resolve.\nMake it transient, or use withParameter().`;
    throw messages.errorAt(definition, 'unknown-parameter', text);
  }
  const shared = isShared(node);
  if (shared) {
    const owner = ownerOf(node, scope);
    if (owner !== scope && node.lifetime === 'scoped') return obtain(nodeIn(owner, node), owner, canAwait, key);
    const held = readSlot(node, (scope = owner), key);
    if (held !== undefined) return held instanceof Pending ? join(held, node, canAwait) : held;
  }
  if (!canAwait && node.awaits && isDeclaredAsync(definition)) throw messages.asyncRequired(definition);
  const construction = new Construction(node, scope, canAwait, key, parameters);
  if (construction.depth > maxDepth) throw messages.errorAt(definition, 'too-deep', messages.tooDeep);
  if (construction.mayRepeat && repeats(construction)) throw messages.loopAt(node);
  // Store the construction before running it, or a second caller would start a second one.
  if (shared) writeSlot(node, scope, key, construction);
  // The arguments are fetched here and not by a step, so that a chain of services takes few frames of the stack.
  let args;
  running.construction = construction;
  const { parent } = construction;
  try {
    args = produceAll(parameters ? overridden(construction) : node.args, scope, canAwait, construction);
  } catch (error) {
    throw finish(construction, true, error);
  } finally {
    running.construction = parent;
  }
  const result = args instanceof Pending ? suspend(construction, args) : advance(construction, args);
  if (construction.suspended && !canAwait) throw messages.asyncRequired(definition);
  return result;
}

/** A scope value is looked up afresh each time, because a descendant may be given another. */
function isShared({ lifetime, definition }: Node): boolean {
  return lifetime !== 'transient' && definition.kind !== 'scope-value';
}

/** The same registration as its owner sees it, without what scopes below the owner have added. */
function nodeIn({ plan }: State, { definition }: Node): Node {
  return plan.nodes.get(definition) ?? planOnDemand((linker) => linker.nodeOf(plan, definition));
}

function join(held: Pending, node: Node, canAwait: boolean): unknown {
  if (held === nothing) return undefined;
  const asker = running.construction;
  if (held === building || isAwaitedBy(asker, held)) throw messages.loopAt(node);
  if (!canAwait) throw messages.asyncRequired(node.definition);
  if (asker) ((held as Construction).joiners ??= []).push(asker);
  return held;
}

/** Runs the steps until they end, giving the result, or until one has to wait, giving the construction itself. */
function advance(construction: Construction, input: unknown): unknown {
  const steps = stepsOf(construction.node);
  const outer = running.construction;
  running.construction = construction;
  try {
    while (construction.step < steps.length) {
      input = steps[construction.step++]!(construction, input as never, engine);
      if (input instanceof Pending) return suspend(construction, input);
    }
  } catch (error) {
    throw finish(construction, true, error);
  } finally {
    running.construction = outer;
  }
  return finish(construction, false, input);
}

function suspend(construction: Construction, awaited: Pending): Construction {
  if (!construction.suspended) beginWork(construction.scope);
  construction.suspended = true;
  awaited.wait(resumer, construction);
  return construction;
}

const resumer: Waiter<Construction> = {
  resume(failed, outcome, construction) {
    try {
      if (failed) finish(construction, true, outcome);
      else advance(construction, outcome);
    } catch {
      // `finish` has told everyone who waits for the construction.
    }
  },
};

function finish(construction: Construction, failed: boolean, outcome: unknown): unknown {
  const { node, scope, key } = construction;
  construction.done = true;
  // A lazy or factory keeps its construction, and must not keep the scopes of whoever asked first.
  construction.parent = construction.joiners = undefined;
  if (isShared(node)) writeSlot(node, scope, key, failed ? undefined : outcome === undefined ? nothing : outcome);
  if (failed) {
    // An instance whose properties failed was created all the same.
    if (construction.unowned) takeOwnership(construction);
    outcome = messages.leaving(node, outcome);
  } else if (!node.get) {
    if (node.lifetime !== 'singleton') node.disposal ??= disposalOf(construction);
    if (!construction.parameters) specialise(node, outcome, engine);
  }
  construction.settle(failed, outcome);
  if (construction.suspended) endWork(scope);
  return outcome;
}
