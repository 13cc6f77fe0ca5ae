import { currentScopeHolder, withCurrentScope } from '../protocol/current-scope.js';
import { alreadyDisposed } from '../protocol/scope-hold.js';
import { isThenable } from '../util/values.js';
import { textOf } from '../services/errors.js';
import { isCalledByDisposerOf, runDisposer } from './running-disposer.js';
import {
  beginWork,
  closing,
  ended,
  endWork,
  open,
  releasing,
  removeFromParent,
  type Duty,
  type ScopeState,
} from './scope-state.js';

/** What `dispose()` does. */
export function disposeFromUserCode(scope: ScopeState): Promise<void> {
  const ending = disposeScope(scope);
  if (!isCalledByDisposerOf(scope)) return ending;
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
      ? withCurrentScope(scope.parent && scope.handle, beginDisposal.bind(undefined, scope))
      : beginDisposal(scope));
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
  const { failures } = scope;
  if (failures) throw new AggregateError(failures, `Disposal failed: ${failures.map(textOf).join('; ')}`);
}

function addFailure(scope: ScopeState, error: unknown): void {
  (scope.failures ??= []).push(error);
}

/** Goes on until the end, or until it must wait. Each turn looks afresh, since awaited work may add more to dispose. */
function disposeUntilWait(scope: ScopeState): PromiseLike<unknown> | undefined {
  for (;;) {
    if (scope.stoppers?.size) return runStoppers(scope);
    if (scope.busy) return whenWoken(scope);
    if (scope.lastChild && waitsForTurn(scope.lastChild)) queueOwnedChildren(scope);
    if (scope.lastChild) return disposeChild(scope, scope.lastChild);
    const duty = scope.disposers;
    if (!duty) break;
    scope.phase = releasing;
    scope.disposers = duty.older;
    try {
      const result = runDisposer(scope, duty);
      if (result !== undefined && isThenable(result)) return result;
    } catch (error) {
      addFailure(scope, error);
    }
  }
  scope.phase = ended;
  scope.watchers?.forEach((watcher) => watcher());
  removeFromParent(scope);
  return undefined;
}

function whenWoken(scope: ScopeState): Promise<void> {
  return new Promise((resolve) => (scope.wake = resolve));
}

/** For each scope with an `onStopping` hook under way: the end of that hook. */
const runningHooks = /* @__PURE__ */ new WeakMap<ScopeState, Promise<void>>();

/** A hook above `top` does not count, since it may be waiting for the disposal of `top`. */
function runningHookBetween(scope: ScopeState, top: ScopeState): Promise<void> | undefined {
  return runningHooks.get(scope) ?? (scope === top ? undefined : runningHookBetween(scope.parent!, top));
}

/** Runs the scope's own hooks, and then its descendants'. All stay usable, so that a hook can let its work finish. */
async function runStoppers(scope: ScopeState): Promise<void> {
  const depthOf = ({ parent }: ScopeState): number => (parent ? depthOf(parent) + 1 : 0);
  const due = [...scope.stoppers!].reverse().sort(([, first], [, second]) => depthOf(first) - depthOf(second));
  scope.keptOpen++;
  for (const [duty, owner] of due) {
    // The disposal of another scope on the same line may be running these hooks too, and they must take turns.
    for (let running; (running = runningHookBetween(owner, scope));) await running;
    if (duty.isDone) continue;
    for (let each: ScopeState | undefined = owner; each; each = each.parent) each.stoppers!.delete(duty);
    owner.keptOpen++;
    beginWork(owner);
    let endHook!: () => void;
    runningHooks.set(owner, new Promise((resolve) => (endHook = resolve)));
    try {
      await withCurrentScope(owner.parent && owner.handle, () => runDisposer(owner, duty));
    } catch (error) {
      addFailure(scope, error);
    }
    runningHooks.delete(owner);
    endHook();
    owner.keptOpen--;
    endWork(owner);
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
    // It gained something after its end, as when a constructor disposes its own scope, so it goes round again.
    child.phase = open;
    child.failures = undefined;
  }
  await disposeScope(child).catch(() => child.failures!.forEach((error) => addFailure(scope, error)));
}

function waitsForTurn({ madeAfter, phase, busy }: ScopeState): boolean {
  return madeAfter !== null && phase === open && !busy;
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
    const duty = { instance: child, disposer, owners: scope.owners, older: undefined, isDone: false };
    if (waitsForTurn(child) && turns.get(child.madeAfter!)?.push(duty)) removeFromParent(child);
    child.madeAfter = null;
  }
  scope.disposers = [...turns]
    .flatMap(([duty, children]) => children.concat(duty ?? []))
    .reduceRight<Duty | undefined>((older, each) => Object.assign(each, { older }), undefined);
}
