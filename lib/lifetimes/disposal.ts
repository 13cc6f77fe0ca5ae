import { textOf } from '../services/errors.js';
import { isThenable } from '../services/values.js';
import { assertOpen, beginWork, delist, endWork, type ScopeState } from './scope-state.js';

const ended = Promise.resolve();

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
    const child = scope.lastChild && childToDispose(scope);
    if (child) return disposeChild(scope, child);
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
  // Whoever started a child's disposal hears of its failures.
  const startedElsewhere = child.closed;
  try {
    await disposeScope(child);
  } catch {
    if (!startedElsewhere) scope.failures = (scope.failures ?? []).concat(child.failures);
  }
}

/** Children go first, but an `owned` value takes its turn among the holdings, so that it outlasts its holder. */
function childToDispose({ lastChild, holdings }: ScopeState): ScopeState | undefined {
  let child = lastChild;
  while (child && holdings && child.madeAfter !== null && child.madeAfter !== holdings) child = child.previous;
  return child;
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
