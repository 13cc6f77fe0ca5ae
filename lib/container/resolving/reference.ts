// The reference way to resolve. It handles everything, and defines what a shortcut must do.
import { currentScopeHolder, withCurrentScope } from '../../protocol/current-scope.js';
import { isObject, isThenable } from '../../util/values.js';
import { gather, Pending, whenReady, type Waiter } from '../../lifetimes/pending.js';
import { beginWork, ended, endWork, phaseOf, releasing, scopeDisposed } from '../../lifetimes/scope-state.js';
import type { ResolveParameters } from '../../services/dependency.js';
import { isEager, mapLink, mayBeBuiltAbove, targetOf, type Link } from '../planning/graph.js';
import { isDeclaredAsync, mayAwaitOwnCode } from '../registering/definition.js';
import { Activation, type Construction } from './construction.js';
import { asyncRequired, errorAt, loopAt, prependToPath } from './errors.js';
import { beginNestedResolve, isAwaitedBy, nestedResolves, refuseAsyncLoop, running } from './loops.js';
import { isGiven } from './owning.js';
import { argsWith, parametersFor } from './parameters.js';
import { ambientOf, fieldsOf, indexOf, lazyOf, metaOf, ownedOf, valueFromCall } from './relationships.js';
import { cellOf, type Cell, type State } from './runtime.js';
import {
  building,
  cellSeenBy,
  isShared,
  nothing,
  outlivesCurrentScope,
  outsideCurrentScope,
  ownerOf,
  readSlot,
  writeSlot,
} from './slots.js';
import { constructSingleton, isSimpleSingleton } from './singleton.js';
import {
  awaitIfPromise,
  awaitInput,
  listSteps,
  ownKeptInstance,
  type Fetching,
  type Progress,
  type Step,
} from './steps.js';

/** The way in. `holder` is the construction that was given the scope, lazy or factory in use, where that matters. */
export function resolveFromUserCode(
  link: Link,
  scope: State,
  canAwait: boolean,
  holder?: Construction,
  parameters?: ResolveParameters,
): unknown {
  // A factory may be handed to `map` and the like, which pass it things that are no parameters.
  const given = isObject(parameters) && Object.keys(parameters).length ? parameters : undefined;
  const { asker, depth } = running;
  if (depth) beginNestedResolve(link, scope, !!given);
  running.asker = undefined;
  running.depth++;
  try {
    return resolveLink(link, scope, canAwait, holder?.cell.node.call ? holder : (asker ?? holder), given);
  } finally {
    running.asker = asker;
    running.depth = depth;
    if (depth) nestedResolves.pop();
  }
}

/**
 * The way in for what a service was given, such as a `lazy`. Work that disposal waits for may still need it, so it
 * serves until the scope's own disposers run. They get what the scope has already, and what an outer scope owns.
 */
export function resolveForHolder(
  link: Link,
  scope: State,
  canAwait: boolean,
  holder?: Construction,
  parameters?: ResolveParameters,
): unknown {
  const phase = phaseOf(scope);
  if (phase === ended) throw scopeDisposed();
  if (phase === releasing) refuseNewInstances(link, scope, holder);
  return resolveFromUserCode(link, scope, canAwait, holder, parameters);
}

/** What is built now would be newer than what is being disposed. Only an owner that is still open may build. */
function refuseNewInstances(link: Link, scope: State, holder: Construction | undefined): void {
  mapLink(link, (part) => {
    const node = targetOf(part);
    if (part.kind === 'owned' || node?.component.lifetime === 'transient') throw scopeDisposed();
    if (!node || isGiven(node.component.definition)) return undefined;
    const cell = cellOf(node, scope.runtime);
    const owner = ownerOf(cell, scope);
    const key = part.kind === 'keyed' ? part.key : part.kind === 'inner' ? holder?.key : undefined;
    const held = readSlot(cellSeenBy(owner, cell), owner, key);
    if (held === undefined && phaseOf(owner) >= releasing) throw scopeDisposed();
    return undefined;
  });
}

/** Gives the link's value, which can be pending only if `canAwait`. */
export function resolveLink(
  link: Link,
  scope: State,
  canAwait: boolean,
  consumer?: Construction,
  parameters?: ResolveParameters,
): unknown {
  const { runtime } = scope;
  switch (link.kind) {
    case 'node':
      return resolveNode(cellOf(link, runtime), scope, canAwait, undefined, consumer, parameters);
    case 'keyed':
      return resolveNode(cellOf(link.node, runtime), scope, canAwait, link.key, consumer, parameters);
    case 'inner':
      parameters ??= parametersFor(link.node, consumer!);
      return resolveNode(cellOf(link.node, runtime), scope, canAwait, consumer!.key, consumer, parameters);
    case 'constant':
      return link.value;
    case 'all':
      return resolveLinks(link.members, scope, canAwait, consumer, parameters);
    case 'serviceKey':
      return consumer!.key;
    case 'argument':
    case 'host':
      return valueFromCall(link, consumer!);
    default:
      return resolveRelationship(link, scope, canAwait, consumer, parameters);
  }
}

/** These need closures, which would slow `resolveLink` for every other link. */
function resolveRelationship(
  link: Link,
  scope: State,
  canAwait: boolean,
  consumer?: Construction,
  parameters?: ResolveParameters,
): unknown {
  // Code that awaits leaves the stack, so what it is given must remember who is asking.
  const awaiting = consumer && mayAwaitOwnCode(consumer.cell.node.component.definition) ? consumer : undefined;
  const holder = consumer?.cell.node.call ? consumer : awaiting;
  const resolveLater = resolverFor(scope, holder);
  switch (link.kind) {
    case 'lazy':
      return lazyOf(resolveLater, link.inner, scope, parameters);
    case 'factory':
      return resolveLater.bind(undefined, link.inner);
    case 'index':
      return indexOf(resolveLater, link.choices);
    case 'ambient':
      return ambientOf(link);
    case 'owned':
      return ownedOf(scope, (own) => resolveLink(link.inner, own, canAwait, consumer, parameters));
    case 'meta':
      return whenReady(resolveLink(link.inner, scope, canAwait, consumer, parameters), (value) =>
        metaOf(value, link.component),
      );
    case 'fields':
      return whenReady(resolveLinks(link.members, scope, canAwait, consumer, parameters), (values) =>
        fieldsOf(link, values as unknown[]),
      );
    default:
      if (link.kind === 'scope' && link.mayBeDisposed) scope.mayDisposeItself = true;
      return scope.runtime.engine.handleOf(scope, awaiting);
  }
}

/** It stands apart, so that what a service keeps holds on to nothing else. */
function resolverFor(scope: State, holder: Construction | undefined) {
  return (link: Link, parameters?: ResolveParameters): unknown =>
    resolveForHolder(link, scope, false, holder, parameters);
}

function resolveLinks(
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
        ? resolveNode(cellOf(link, scope.runtime), scope, canAwait, undefined, consumer, parameters)
        : resolveLink(link, scope, canAwait, consumer, parameters);
  }
  return canAwait ? gather(values) : values;
}

/** Takes the shortest way that the node allows. */
export function resolveNode(
  cell: Cell,
  scope: State,
  canAwait: boolean,
  key?: unknown,
  consumer?: Construction,
  parameters?: ResolveParameters,
): unknown {
  if (!parameters) {
    if (cell.value !== undefined) return cell.value;
    if (cell.shortcut) return cell.shortcut(scope, key);
    if (cell.assemble && canAwait) return cell.assemble(scope, key, consumer as never);
    if (isSimpleSingleton(cell)) return constructSingleton(cell, resolveNode);
  }
  return findOrConstruct(cell, scope, canAwait, key, consumer, parameters);
}

/** Finds the shared instance, or builds one, without the node's shortcut. */
export function findOrConstruct(
  cell: Cell,
  scope: State,
  canAwait: boolean,
  key?: unknown,
  consumer?: Construction,
  parameters?: ResolveParameters,
): unknown {
  const { node } = cell;
  const { definition, lifetime } = node.component;
  if (parameters && lifetime !== 'transient') {
    const text = `is ${lifetime}, so it takes no parameters at resolve.\nMake it transient, or use withParameter().`;
    throw errorAt(node, 'unknown-parameter', text);
  }
  const shared = isShared(cell);
  if (shared) {
    const owner = ownerOf(cell, scope);
    if (owner !== scope && lifetime === 'scoped')
      return resolveNode(cellSeenBy(owner, cell), owner, canAwait, key, consumer);
    const held = readSlot(cell, (scope = owner), key);
    if (held !== undefined) return Pending.is(held) ? join(held, cell, canAwait, consumer) : held;
    if (outlivesCurrentScope(owner)) {
      return outsideCurrentScope(owner, findOrConstruct.bind(undefined, cell, owner, canAwait, key, consumer));
    }
  }
  if (!canAwait && cell.mayWait && isDeclaredAsync(definition)) throw asyncRequired(node);
  const construction = new Activation(cell, scope, canAwait, key, consumer, parameters);
  if (construction.depth && cell.mayWait) refuseAsyncLoop(construction);
  // Take the slot before running any code, or a second caller would start a second construction.
  if (shared) writeSlot(cell, scope, key, building);
  // The arguments are fetched here and not by a step, so that a chain of services takes few frames of the stack.
  let args;
  try {
    args = resolveLinks(parameters ? argsWith(node, parameters) : node.args, scope, canAwait, construction);
  } catch (error) {
    throw finish(construction, true, error);
  }
  const result = canAwait && Pending.is(args) ? waitFor(construction, args) : advance(construction, args);
  if (construction.hasWaited && !canAwait) throw asyncRequired(node);
  return result;
}

function join(held: Pending, { node }: Cell, canAwait: boolean, consumer: Construction | undefined): unknown {
  if (held === nothing) return undefined;
  if (held === building || isAwaitedBy(consumer, held)) throw loopAt(node);
  if (!canAwait) throw asyncRequired(node);
  if (consumer) ((held as Construction).joiners ??= []).push(consumer);
  return held;
}

export const fetching: Fetching = {
  stepFor: (links) => (progress) => fetchFor(progress as Activation, links),
  fetch: (link, progress, parameters) => fetchFor(progress as Activation, [link], parameters),
};

/** A dependency's code is not the construction's own, so it runs with no asker, as it does under a shortcut. */
function fetchFor(construction: Activation, links: readonly Link[], parameters?: ResolveParameters): unknown {
  const { asker } = running;
  running.asker = undefined;
  try {
    return resolveLinks(links, construction.scope, construction.canAwait, construction, parameters);
  } finally {
    running.asker = asker;
  }
}

/** Runs the steps until they end, giving the result, or until one has to wait, giving the construction itself. */
function advance(construction: Activation, input: unknown): unknown {
  const { cell, canAwait } = construction;
  const steps = (cell.steps ??= listSteps(cell.node, fetching)) as readonly Step[];
  const { mayWait } = cell;
  if (mayWait && (construction.hasWaited || mayAwaitOwnCode(cell.node.component.definition)))
    running.asker = construction;
  running.depth++;
  try {
    while (construction.nextStep < steps.length) {
      const step = steps[construction.nextStep++]!;
      if (step === awaitInput || (step === awaitIfPromise && isThenable(input)))
        return waitForPromise(construction, input);
      input = step(construction, input as never);
      if (mayWait && canAwait && Pending.is(input)) return waitFor(construction, input);
    }
  } catch (error) {
    running.asker = undefined;
    throw finish(construction, true, error);
  } finally {
    running.asker = undefined;
    running.depth--;
  }
  return finish(construction, false, input);
}

function waitFor(construction: Activation, awaited: Pending): Activation {
  awaited.wait(resumer, construction);
  return suspend(construction);
}

function waitForPromise(construction: Activation, awaited: unknown): Activation {
  Promise.resolve(awaited).then(
    (value) => resumer.resume(false, value, construction),
    (error) => resumer.resume(true, error, construction),
  );
  return suspend(construction);
}

function suspend(construction: Activation): Activation {
  const { cell, scope } = construction;
  if (isShared(cell)) writeSlot(cell, scope, construction.key, construction);
  if (construction.hasWaited) return construction;
  construction.hasWaited = true;
  construction.currentScope = currentScopeHolder().storage?.getStore();
  cell.waitingCount++;
  beginWork(scope);
  return construction;
}

const resumer: Waiter<Activation> = {
  resume(hasFailed, outcome, construction) {
    // What it waited for may have been begun by another request, whose scope it must not take for its own.
    if (!currentScopeHolder().storage) resume(construction, hasFailed, outcome);
    else withCurrentScope(construction.currentScope, resume.bind(undefined, construction, hasFailed, outcome));
  },
};

function resume(construction: Activation, hasFailed: boolean, outcome: unknown): void {
  const { cell, scope, key } = construction;
  if (isShared(cell)) writeSlot(cell, scope, key, building);
  try {
    if (hasFailed) finish(construction, true, outcome);
    else advance(construction, outcome);
  } catch {
    // `finish` has told everyone who waits for the construction.
  }
}

/** The error that a failed construction ends in. */
export function failureOf(construction: Progress, error: unknown): unknown {
  try {
    if (construction.isUnowned) ownKeptInstance(construction);
  } catch {
    // The first error is the one to tell.
  }
  return prependToPath(construction.cell.node, error);
}

function finish(construction: Activation, hasFailed: boolean, outcome: unknown): unknown {
  const { cell, scope, key, hasWaited } = construction;
  construction.isDone = true;
  // A lazy or factory may keep its construction, and must not keep the scopes of whoever asked first.
  construction.parent = construction.joiners = construction.currentScope = undefined;
  if (isShared(cell)) writeSlot(cell, scope, key, hasFailed ? undefined : outcome === undefined ? nothing : outcome);
  if (hasWaited) cell.waitingCount--;
  if (hasFailed) outcome = failureOf(construction, outcome);
  else if (!cell.shortcut) shortenLaterResolves(cell, outcome);
  if (hasWaited) {
    construction.settle(hasFailed, outcome);
    endWork(scope);
  }
  return outcome;
}

/** A shortcut follows the second instance, so that what is built only once does not pay for one. */
function shortenLaterResolves(cell: Cell, instance: unknown): void {
  const { lifetime, isPerKey } = cell.node.component;
  if (isPerKey && lifetime !== 'transient') return;
  if (lifetime === 'singleton') {
    cell.value = instance;
    cell.mayWait = false;
  } else if (!cell.runtime.engine.takesShortcuts) cell.mayWait &&= mayStillWait(cell);
  else if (cell.isReadyForShortcut) cell.runtime.engine.giveShortcut(cell);
  else if ((cell.mayWait &&= mayStillWait(cell))) cell.runtime.engine.giveShortcut(cell);
  else cell.isReadyForShortcut = true;
}

/** A shortcut cannot wait. So it is safe only once nothing beneath the node, in any scope, can ever be pending again. */
function mayStillWait({ node, runtime, waitingCount }: Cell): boolean {
  const { plan, component, needs, edges } = node;
  if (waitingCount || mayAwaitOwnCode(component.definition) || mayBeBuiltAbove(plan, component)) return true;
  return needs.some((need, position) => cellOf(need, runtime).mayWait && (!edges || isEager(edges[position]!)));
}
