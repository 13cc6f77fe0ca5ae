// The reference way to resolve. It handles everything, and defines what a shortcut must do.
import { requestHost } from '../../protocol/web-host.js';
import { isObject, isThenable } from '../../util/values.js';
import { disposeAgain } from '../../lifetimes/disposal.js';
import { gather, Pending, whenReady, type Waiter } from '../../lifetimes/pending.js';
import { ended, phaseOf, releasing, scopeDisposed } from '../../lifetimes/scope-state.js';
import { beginWork, endOf, endWork } from '../../lifetimes/work.js';
import type { ResolveParameters } from '../../services/dependency.js';
import { mapLink, targetOf, type Link } from '../planning/graph.js';
import { isDeclaredAsync, mayAwaitOwnCode } from '../registering/definition.js';
import { Construction, running, withWaiters } from './construction.js';
import { asyncRequired, errorAt, loopAt, showKey } from './errors.js';
import { beginNestedResolve, isAwaitedBy, nestedResolves, refuseAsyncLoop } from './loops.js';
import { report, untimed } from './observing.js';
import { argsWith, parametersFor } from './parameters.js';
import {
  ambientOf,
  factoryOf,
  fieldsOf,
  indexOf,
  lazyOf,
  metaOf,
  ownedOf,
  valueFromCall,
  type ResolveLater,
} from './relationships.js';
import { cellOf, isGiven, type Cell, type State } from './runtime.js';
import { shortenLaterResolves, type ReferenceWay } from './shortcut.js';
import {
  apartFromCaller,
  building,
  cellSeenBy,
  nothing,
  outlivesCaller,
  ownerOf,
  readSlot,
  slotKeyOf,
  writeSlot,
} from './slots.js';
import { awaitIfPromise, awaitInput, endInFailure, listSteps, type Fetching, type Step } from './steps.js';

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
  const { construction, depth, start } = running;
  const consumer = holder?.cell.node.call ? holder : construction && mayBeAwaited(construction) ? construction : holder;
  const stopwatch = (construction ?? holder)?.stopwatch;
  if (depth) beginNestedResolve(link, scope, !!given);
  running.construction = running.start = undefined;
  running.depth++;
  try {
    if (!stopwatch) return resolveLink(link, scope, canAwait, consumer, given);
    return untimed(stopwatch, resolveLink.bind(undefined, link, scope, canAwait, consumer, given));
  } finally {
    running.construction = construction;
    running.start = start;
    running.depth = depth;
    if (depth) nestedResolves.pop();
  }
}

/** Whether others may be waiting for it. Any other construction could as well be a shortcut's, and must not count. */
function mayBeAwaited({ cell, work }: Construction): boolean {
  return cell.mayWait && (!!work || mayAwaitOwnCode(cell.node.component.definition));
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
      try {
        const value = resolveNode(cellOf(link.node, runtime), scope, canAwait, link.key, consumer, parameters);
        return Pending.is(value) ? whenReady(value, asItIs, showKey.bind(undefined, link.node, link.key)) : value;
      } catch (error) {
        throw showKey(link.node, link.key, error);
      }
    case 'inner':
      parameters ??= parametersFor(link.node, consumer!);
      return resolveNode(cellOf(link.node, runtime), scope, canAwait, consumer!.key, consumer, parameters);
    case 'constant':
      return link.value;
    case 'all':
      return resolveLinks(link.members, scope, canAwait, consumer, parameters);
    case 'meta':
      return whenReady(
        resolveLink(link.inner, scope, canAwait, consumer, parameters),
        metaOf.bind(undefined, link.component),
      );
    case 'fields':
      return whenReady(
        resolveLinks(link.members, scope, canAwait, consumer, parameters),
        fieldsOf.bind(undefined, link),
      );
    case 'serviceKey':
      return consumer!.key;
    case 'argument':
      return link.otherwise && !Object.hasOwn(consumer!.parameters ?? {}, link.name)
        ? resolveLink(link.otherwise, scope, canAwait, consumer)
        : valueFromCall(link, consumer!);
    case 'host':
      return valueFromCall(link, consumer!);
    default:
      return resolveRelationship(link, scope, canAwait, consumer, parameters);
  }
}

const asItIs = (value: unknown): unknown => value;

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
      return factoryOf(resolveLater, link.inner);
    case 'index':
      return indexOf(resolveLater, link.choices);
    case 'ambient':
      return ambientOf(link);
    case 'owned':
      return ownedOf(scope, (own) => resolveLink(link.inner, own, canAwait, consumer, parameters));
    default:
      return scope.runtime.engine.handleOf(scope, awaiting);
  }
}

/** It stands apart, so that what a service keeps holds on to nothing else. */
function resolverFor(scope: State, holder: Construction | undefined): ResolveLater {
  return (link, parameters, canAwait = false) => resolveForHolder(link, scope, canAwait, holder, parameters);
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
  }
  const found = findOrBegin(cell, scope, canAwait, key, consumer, parameters);
  return isToAdvance(found) ? resultOf(found, advance(found, undefined)) : found;
}

/** The same without the node's shortcut. `resolveNode` does not call it, to spare a long chain one frame at each link. */
function findOrConstruct(cell: Cell, scope: State, canAwait: false, key?: unknown): unknown {
  const found = findOrBegin(cell, scope, canAwait, key);
  return isToAdvance(found) ? resultOf(found, advance(found, undefined)) : found;
}

function isToAdvance(found: unknown): found is Construction {
  return Pending.is(found) && found instanceof Construction;
}

/** Gives the shared instance, which may be pending, or else a new construction. */
function findOrBegin(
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
  let slotKey;
  if (cell.isShared) {
    const owner = ownerOf(cell, scope);
    if (owner !== scope && lifetime === 'scoped')
      return resolveNode(cellSeenBy(owner, cell), owner, canAwait, key, consumer);
    const held = readSlot(cell, owner, (slotKey = slotKeyOf(cell, owner, key)));
    if (held !== undefined) return Pending.is(held) ? join(held, cell, owner, canAwait, consumer) : held;
    scope = owner;
  }
  if (!canAwait && cell.mayWait && isDeclaredAsync(definition)) throw asyncRequired(cell, scope);
  const construction = new Construction(cell, scope, canAwait, key, consumer, parameters);
  if (construction.depth && cell.mayWait) refuseAsyncLoop(construction);
  // Take the slot before running any code, or a second caller would start a second construction.
  if (cell.isShared) writeSlot(cell, scope, (construction.slotKey = slotKey), building);
  if (!cell.isShared || !outlivesCaller(scope)) return construction;
  return resultOf(construction, apartFromCaller(scope, advance.bind(undefined, construction, undefined)));
}

/** What the caller gets of a construction that has gone as far as it can without waiting. */
function resultOf(construction: Construction, instance: unknown): unknown {
  const { cell, scope, work, canAwait } = construction;
  if (!work) return instance;
  if (!canAwait) throw asyncRequired(cell, scope);
  return cell.isShared ? follow(construction) : construction;
}

const referenceWay: ReferenceWay = { resolveLink, resolveNode, findOrConstruct };

function join(held: Pending, cell: Cell, owner: State, canAwait: boolean, consumer: Construction | undefined): unknown {
  if (held === nothing) return undefined;
  if (held === building || isAwaitedBy(consumer, held)) throw loopAt(cell.node);
  if (!canAwait) throw asyncRequired(cell, owner);
  const construction = held as Construction;
  if (consumer) (construction.joiners ??= []).push(consumer);
  if (!running.start) construction.start = undefined;
  return follow(construction);
}

/**
 * Waits for a shared construction through its promise. So each caller goes on in its own async context, with its own
 * current scope and transaction, and on Cloudflare Workers in its own request.
 */
function follow(construction: Construction): Pending {
  const own = new Pending();
  void endOf(construction.work!).then(() => own.settle(...(construction.ending ?? [true, scopeDisposed()])));
  return own;
}

/** A step only says what it wants, and `advance` resolves that, so a chain of services takes few frames of the stack. */
const fetching: Fetching = {
  stepFor: (links) => (progress) => void ((progress as Construction).wanted = links),
  fetch: (link, progress, parameters) => void Object.assign(progress, { wanted: [link], wantedWith: parameters }),
};

/** Goes on until the end, giving the instance, or until it has to wait. At first it fetches the arguments. */
function advance(construction: Construction, input: unknown): unknown {
  const { cell, scope, canAwait, parameters } = construction;
  try {
    if (!construction.work) construction.wanted = parameters ? argsWith(cell.node, parameters) : cell.node.args;
    do {
      if (construction.wanted) {
        input = resolveLinks(construction.wanted, scope, canAwait, construction, construction.wantedWith);
        construction.wanted = construction.wantedWith = undefined;
        if (canAwait && Pending.is(input)) return waitForDependencies(construction, input);
      }
      input = runSteps(construction, input);
      if (input === suspended) return undefined;
    } while (construction.wanted);
  } catch (error) {
    throw finish(construction, true, error);
  }
  return finish(construction, false, input);
}

/** What `runSteps` gives when a step's result must be awaited. */
const suspended = {};

/** Runs the construction's own code, until it ends, wants dependencies, or must be awaited. */
function runSteps(construction: Construction, input: unknown): unknown {
  const { cell, stopwatch } = construction;
  const steps = (cell.steps ??= listSteps(cell.node, fetching)) as readonly Step[];
  running.construction = construction;
  stopwatch?.resume();
  try {
    while (construction.nextStep < steps.length && !construction.wanted) {
      const step = steps[construction.nextStep++]!;
      if (step === awaitInput || (step === awaitIfPromise && isThenable(input))) {
        waitForOwnCode(construction, input);
        return suspended;
      }
      input = step(construction, input as never);
    }
    return input;
  } finally {
    stopwatch?.pause();
    running.construction = undefined;
  }
}

function waitForDependencies(construction: Construction, awaited: Pending): void {
  awaited.wait(afterDependencies, construction);
  suspend(construction);
}

function waitForOwnCode(construction: Construction, awaited: unknown): void {
  const goOn = (hasFailed: boolean, outcome: unknown): void => {
    construction.stopwatch?.pause();
    resume(construction, hasFailed, outcome);
  };
  Promise.resolve(awaited).then(goOn.bind(undefined, false), goOn.bind(undefined, true));
  construction.stopwatch?.resume();
  suspend(construction);
}

function suspend(construction: Construction): void {
  const { cell, scope } = construction;
  if (cell.isShared) writeSlot(cell, scope, construction.slotKey, construction);
  if (construction.work) return;
  const work = (construction.work = beginWork(scope, 'construction', cell.node.component.definition, construction));
  cell.waitingCount++;
  // Other requests may come to wait for it, so it must outlast the request that began it.
  if (cell.isShared) requestHost()?.waitUntil(endOf(work));
}

const afterDependencies: Waiter<Construction> = {
  resume(hasFailed, outcome, construction) {
    if (hasFailed) resume(construction, true, outcome);
    else if (construction.work!.isOver) resume(construction, true, scopeDisposed());
    else if (isUnwanted(construction)) resume(construction, true, construction.start!.failure!.error);
    else resume(construction, false, outcome);
  },
};

/** Whether only starts that have been halted wait for it. */
function isUnwanted(construction: Construction): boolean {
  if (!construction.start?.failure) return false;
  for (const { start } of withWaiters(construction)) if (!start?.failure) return false;
  return true;
}

function resume(construction: Construction, hasFailed: boolean, outcome: unknown): void {
  const { cell, scope, slotKey } = construction;
  const { start } = running;
  if (cell.isShared) writeSlot(cell, scope, slotKey, building);
  running.start = construction.start;
  running.depth++;
  try {
    if (hasFailed) finish(construction, true, outcome);
    else advance(construction, outcome);
  } catch {
    // `finish` has told everyone who waits for the construction.
  }
  running.depth--;
  running.start = start;
}

function finish(construction: Construction, hasFailed: boolean, outcome: unknown): unknown {
  const { cell, scope, slotKey, work, start } = construction;
  const thrown = outcome;
  construction.isDone = true;
  // A lazy or factory may keep its construction, and must not keep the scopes of whoever asked first.
  construction.parent = construction.joiners = construction.start = undefined;
  if (cell.isShared) writeSlot(cell, scope, slotKey, hasFailed ? undefined : outcome === undefined ? nothing : outcome);
  if (work) cell.waitingCount--;
  if (hasFailed) outcome = endInFailure(construction, outcome);
  else if (!cell.shortcut) shortenLaterResolves(cell, outcome, referenceWay);
  if (construction.stopwatch) report(construction, hasFailed, thrown);
  if (!work) return outcome;
  if (hasFailed) running.failedCount++;
  // At once, or the start's other constructions would go on while the failure is on its way up.
  if (hasFailed && cell.isShared) start?.halt(outcome);
  // Disposal gave up on it and went on, so nothing else would dispose what it has made.
  if (scope.phase === ended) disposeAgain(scope).catch(console.error);
  if (!work.isOver) construction.ending = [hasFailed, outcome];
  construction.settle(hasFailed, outcome);
  endWork(work);
  return outcome;
}
