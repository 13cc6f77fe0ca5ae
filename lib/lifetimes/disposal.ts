import { textOf } from '../services/errors.js';
import { isThenable } from '../services/values.js';
import { assertOpen, beginWork, delist, endWork, type ScopeState } from './scope-state.js';

export function disposeScope(scope: ScopeState): Promise<void> {
  // A disposer that calls back before its first await finds the scope closed and its ending not yet stored.
  if (scope.closed) return scope.ending ?? Promise.resolve().then(() => scope.ending);
  scope.closed = true;
  return (scope.ending = drain(scope));
}

/** Each turn looks afresh, because the work that it waits for may add children and holdings. */
async function drain(scope: ScopeState): Promise<void> {
  let errors: unknown[] | undefined;
  for (;;) {
    const { holdings } = scope;
    const child = childToDispose(scope);
    if (scope.busy) {
      await new Promise<void>((resolve) => (scope.onIdle = resolve));
    } else if (child) {
      // Waiting first keeps deeply nested scopes from nesting on the stack.
      await Promise.resolve();
      // Whoever started a child's disposal hears of its failures.
      const startedElsewhere = child.closed;
      try {
        await disposeScope(child);
      } catch (error) {
        if (!startedElsewhere) errors = (errors ?? []).concat((error as AggregateError).errors);
      }
    } else if (holdings) {
      const { instance, release } = holdings;
      scope.holdings = holdings.older;
      try {
        const result = release(instance);
        if (isThenable(result)) await result;
      } catch (error) {
        (errors ??= []).push(error);
      }
    } else break;
  }
  delist(scope);
  if (errors) throw new AggregateError(errors, `Disposal failed: ${errors.map(textOf).join('; ')}`);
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
