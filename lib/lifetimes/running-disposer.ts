// A disposer may call dispose() on its own scope, or on an ancestor. If that call waited for the end of the disposal,
// it would wait for the disposer that made it, for ever. This file tells such a call from any other.
import { isWithin, type Duty, type ScopeState } from './scope-state.js';

/** The part of `AsyncLocalStorage` that is used here. */
interface Tracker {
  getStore(): ScopeState | undefined;
  run<T>(scope: ScopeState, work: () => T): T;
  disable?(): void;
}

type Host = { process?: { getBuiltinModule?(name: string): { AsyncLocalStorage: new () => Tracker } | undefined } };

/** The scopes that have a disposer on the call stack, innermost first. */
interface Caller {
  readonly scope: ScopeState;
  readonly outer: Caller | undefined;
}

let onStack: Caller | undefined;
let tracker: Tracker | undefined;
let trackedCount = 0;

export function runDisposer(scope: ScopeState, duty: Duty): unknown {
  const { instance, disposer } = duty;
  duty.isDone = true;
  // An object that remembers its duty must not keep the older ones alive.
  duty.older = undefined;
  scope.watchers?.forEach((watcher) => watcher());
  const outer = onStack;
  onStack = { scope, outer };
  try {
    return scope.mayDisposeItself ? trackAcrossAwaits(scope, disposer.bind(undefined, instance)) : disposer(instance);
  } finally {
    onStack = outer;
  }
}

/** Tracking slows every promise in the process, so it is on only while such a disposer runs. Browsers have none. */
async function trackAcrossAwaits(scope: ScopeState, work: () => unknown): Promise<unknown> {
  const hooks = (globalThis as Host).process?.getBuiltinModule?.('node:async_hooks');
  tracker ??= hooks && new hooks.AsyncLocalStorage();
  trackedCount++;
  try {
    return await (tracker ? tracker.run(scope, work) : work());
  } finally {
    try {
      if (--trackedCount === 0) tracker?.disable?.();
    } catch {
      // Workers cannot turn tracking off, and have no need to.
    }
  }
}

/** Whether the caller is a disposer that the disposal of `scope` must wait for. */
export function isCalledByDisposerOf(scope: ScopeState): boolean {
  for (let caller = onStack; caller; caller = caller.outer) if (isWithin(caller.scope, scope)) return true;
  return trackedCount > 0 && isWithin(tracker?.getStore(), scope);
}
