import { currentScopeHolder, switchCurrentScope } from '../protocol/current-scope.js';
import { alreadyDisposed } from '../protocol/scope-hold.js';
import { textOf } from '../services/errors.js';
import { callAwaitedCode, isCallerAwaitedBy } from './awaited-code.js';
import { dutyOf } from './ownership.js';
import {
  closing,
  ended,
  lineOf,
  open,
  releasing,
  removeFromParent,
  scopeDisposed,
  type Duty,
  type ScopeState,
  type Work,
} from './scope-state.js';
import { waitForWork } from './time-limit.js';
import { beginWork, endWork, startingWorkOf } from './work.js';

/** What `dispose()` does. */
export function disposeFromUserCode(scope: ScopeState): Promise<void> {
  const ending = disposeScope(scope);
  if (!isCallerAwaitedBy(scope)) return ending;
  // Failures go to every other caller of dispose().
  ending.catch(() => {});
  return alreadyDisposed();
}

export function disposeScope(scope: ScopeState): Promise<void> {
  // A disposer that calls back before its first await finds the scope closing and its ending not yet stored.
  if (scope.phase !== open) return scope.ending ?? alreadyDisposed().then(() => scope.ending);
  scope.phase = closing;
  // Disposers see their own scope as the current one, and not that of whoever happened to end it.
  return (scope.ending =
    currentScopeHolder().storage && scope.handle
      ? switchCurrentScope(scope.parent && scope.handle, beginDisposal.bind(undefined, scope))
      : beginDisposal(scope));
}

/** For a scope that has gained something after its end. */
export function disposeAgain(scope: ScopeState): Promise<void> {
  scope.phase = open;
  scope.failures = undefined;
  scope.limit?.failures.splice(0);
  return disposeScope(scope);
}

function beginDisposal(scope: ScopeState): Promise<void> {
  const awaited = disposeUntilWait(scope);
  // Most scopes have nothing to wait for, and are spared the cost of an async function.
  return awaited || scope.failures ? finishDisposal(scope, awaited) : alreadyDisposed();
}

async function finishDisposal(scope: ScopeState, awaited: PromiseLike<unknown> | undefined): Promise<void> {
  for (; awaited; awaited = disposeUntilWait(scope)) {
    try {
      await awaited;
    } catch (error) {
      addFailure(scope, error);
    }
  }
  // Its limit may have cut short a descendant's disposal that somebody else began.
  for (const error of scope.limit?.failures ?? []) if (!scope.failures?.includes(error)) addFailure(scope, error);
  const { failures } = scope;
  if (failures) throw new AggregateError(failures, `Disposal failed: ${failures.map(textOf).join('; ')}`);
}

function addFailure(scope: ScopeState, error: unknown): void {
  (scope.failures ??= []).push(error);
}

/** Goes on until the end, or until it must wait. Each turn looks afresh, since awaited work may add more to dispose. */
function disposeUntilWait(scope: ScopeState): PromiseLike<unknown> | undefined {
  for (;;) {
    if (scope.starts?.size) return haltStarts(scope);
    if (scope.stoppers?.size) return runStoppers(scope);
    if (scope.work?.size) return waitForWork(scope, scope.work.values().next().value!, true);
    if (scope.lastChild && waitsForTurn(scope.lastChild)) queueOwnedChildren(scope);
    if (scope.lastChild) return disposeChild(scope, scope.lastChild);
    const duty = scope.disposers;
    if (!duty) break;
    scope.phase = releasing;
    scope.disposers = duty.older;
    try {
      const result = runDuty(scope, duty);
      if (result) return duty.origin ? waitForDuty(scope, beginWork(scope, 'disposer', duty.origin), result) : result;
    } catch (error) {
      addFailure(scope, error);
    }
  }
  scope.phase = ended;
  scope.watchers?.forEach((watcher) => watcher());
  removeFromParent(scope);
  return undefined;
}

function runDuty(scope: ScopeState, duty: Duty): Promise<unknown> | undefined {
  duty.isDone = true;
  // An object that remembers its duty must not keep the older ones alive.
  duty.older = undefined;
  scope.watchers?.forEach((watcher) => watcher());
  return callAwaitedCode(scope, duty.disposer, duty.instance);
}

function waitForDuty(scope: ScopeState, work: Work, result: Promise<unknown>): Promise<void> {
  void result.catch((error) => work.isOver || addFailure(scope, error)).then(() => endWork(work));
  return waitForWork(scope, work);
}

/** What a start has under way may use anything that is built, so nothing is stopped before that work is over. */
async function haltStarts(scope: ScopeState): Promise<void> {
  for (const start of scope.starts!) start.halt(scopeDisposed());
  scope.keptOpen++;
  for (const start of scope.starts!) {
    for (const work of startingWorkOf(start.scope)) if (!work.isOver) await waitForWork(scope, work);
    for (const each of lineOf(start.scope)) each.starts!.delete(start);
  }
  scope.keptOpen--;
}

/** For each scope, the last `onStopping` hook that began. */
const lastHooks = /* @__PURE__ */ new WeakMap<ScopeState, Work>();

/** A hook above `top` does not count, since it may be waiting for the disposal of `top`. */
function runningHookBetween(scope: ScopeState, top: ScopeState): Work | undefined {
  const hook = lastHooks.get(scope);
  return hook && !hook.isOver ? hook : scope === top ? undefined : runningHookBetween(scope.parent!, top);
}

/** Runs the scope's own hooks, and then its descendants'. All stay usable, so that a hook can let its work finish. */
async function runStoppers(scope: ScopeState): Promise<void> {
  const due = [...scope.stoppers!]
    .reverse()
    .sort(([, first], [, second]) => lineOf(first).length - lineOf(second).length);
  scope.keptOpen++;
  for (const [duty, owner] of due) {
    // The disposal of another scope on the same line may be running these hooks too, and they must take turns.
    for (let running; (running = runningHookBetween(owner, scope));) await waitForWork(scope, running);
    if (duty.isDone) continue;
    for (const each of lineOf(owner)) each.stoppers!.delete(duty);
    const work = beginWork(owner, 'onStopping hook', duty.origin);
    lastHooks.set(owner, work);
    const result = switchCurrentScope(owner.parent && owner.handle, async () => runDuty(owner, duty));
    await waitForDuty(scope, work, result);
  }
  scope.keptOpen--;
}

async function disposeChild(scope: ScopeState, child: ScopeState): Promise<void> {
  // Waiting first keeps deeply nested scopes from nesting on the stack.
  await alreadyDisposed();
  if (child.phase !== open) {
    // Whoever started its disposal hears of the failures.
    await disposeScope(child).catch(() => {});
    if (!child.isListed) return;
  }
  // It may have gained something after its end, as when a constructor disposes its own scope.
  await disposeAgain(child).catch(() => child.failures!.forEach((error) => addFailure(scope, error)));
}

function waitsForTurn({ madeAfter, phase, work }: ScopeState): boolean {
  return madeAfter !== null && phase === open && !work?.size;
}

/**
 * Other child scopes are disposed first. An `owned` value must outlast the service that holds it, so its scope is put
 * among the parent's disposers, at the place where it was made.
 */
function queueOwnedChildren(scope: ScopeState): void {
  const disposer = (child: unknown): Promise<void> => disposeChild(scope, child as ScopeState);
  // Each duty, newest first, with the children that go just before it. `undefined` stands for the end.
  const turns = new Map<Duty | undefined, Duty[]>();
  for (let duty = scope.disposers; duty; duty = duty.older) turns.set(duty, []);
  turns.set(undefined, []);
  for (let child = scope.lastChild, previous; child; child = previous) {
    ({ previous } = child);
    const duty = dutyOf(scope, child, disposer);
    if (waitsForTurn(child) && turns.get(child.madeAfter!)?.push(duty)) removeFromParent(child);
    child.madeAfter = null;
  }
  scope.disposers = [...turns]
    .flatMap(([duty, children]) => children.concat(duty ?? []))
    .reduceRight<Duty | undefined>((older, each) => Object.assign(each, { older }), undefined);
}
