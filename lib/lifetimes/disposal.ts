import { alreadyDisposed } from '../common/scope-hold.js';
import { textOf } from '../services/errors.js';
import { isThenable } from '../common/values.js';
import { assertOpen, beginWork, delist, endWork, type Holding, type Release, type ScopeState } from './scope-state.js';

const ended = alreadyDisposed;

export function disposeScope(scope: ScopeState): Promise<void> {
  // A disposer that calls back before its first await finds the scope closed and its ending not yet stored.
  if (scope.closed) return scope.ending ?? ended.then(() => scope.ending);
  scope.closed = true;
  const awaited = drain(scope);
  // Most scopes have nothing to wait for, and are spared the cost of an async function.
  return (scope.ending = awaited || scope.failures ? drainAfter(scope, awaited) : ended);
}

async function drainAfter(scope: ScopeState, awaited: PromiseLike<unknown> | undefined): Promise<void> {
  for (; awaited; awaited = drain(scope)) {
    try {
      await awaited;
    } catch (error) {
      (scope.failures ??= []).push(error);
    }
  }
  const { failures } = scope;
  if (failures) throw new AggregateError(failures, `Disposal failed: ${failures.map(textOf).join('; ')}`);
}

/** Goes on until the end, or until it must wait. Each turn looks afresh, since awaited work may add more to dispose. */
function drain(scope: ScopeState): PromiseLike<unknown> | undefined {
  for (;;) {
    if (scope.busy) return whenIdle(scope);
    if (scope.lastChild && waitsForTurn(scope.lastChild)) holdOwnedChildren(scope);
    if (scope.lastChild) return disposeChild(scope, scope.lastChild);
    const { holdings } = scope;
    if (!holdings) return void delist(scope);
    const { instance, release } = holdings;
    scope.holdings = holdings.older;
    try {
      const result = release(instance);
      if (result !== undefined && isThenable(result)) return result;
    } catch (error) {
      (scope.failures ??= []).push(error);
    }
  }
}

function whenIdle(scope: ScopeState): Promise<void> {
  return new Promise((resolve) => (scope.onIdle = resolve));
}

async function disposeChild(scope: ScopeState, child: ScopeState): Promise<void> {
  // Waiting first keeps deeply nested scopes from nesting on the stack.
  await ended;
  if (child.closed) {
    // Whoever started its disposal hears of the failures.
    await disposeScope(child).catch(() => {});
    if (!child.listed) return;
    // It gained something after its end, as when a constructor disposes its own scope, so it goes round again.
    child.closed = false;
    child.failures = undefined;
  }
  await disposeScope(child).catch(() => child.failures!.forEach((error) => (scope.failures ??= []).push(error)));
}

function waitsForTurn({ madeAfter, closed, busy }: ScopeState): boolean {
  return madeAfter !== null && !closed && !busy;
}

/** Other children go first, but an `owned` value takes its turn among the holdings, so that it outlasts its holder. */
function holdOwnedChildren(scope: ScopeState): void {
  const release: Release = (child) => disposeChild(scope, child as ScopeState);
  // Each holding, newest first, with the children that go just before it. `undefined` stands for the end.
  const turns = new Map<Holding | undefined, Omit<Holding, 'older'>[]>();
  for (let holding = scope.holdings; holding; holding = holding.older) turns.set(holding, []);
  turns.set(undefined, []);
  for (let child = scope.lastChild, previous; child; child = previous) {
    ({ previous } = child);
    if (waitsForTurn(child) && turns.get(child.madeAfter!)?.push({ instance: child, release })) delist(child);
    child.madeAfter = null;
  }
  scope.holdings = [...turns]
    .flatMap(([holding, children]) => children.concat(holding ?? []))
    .reduceRight<Holding | undefined>((older, each) => ({ ...each, older }), undefined);
}

export async function keepOpen<T>(scope: ScopeState, work: () => T): Promise<Awaited<T>> {
  assertOpen(scope);
  scope.keptOpen++;
  beginWork(scope);
  try {
    return await work();
  } finally {
    scope.keptOpen--;
    endWork(scope);
  }
}
