// A disposer may call dispose() on its own scope, or on an ancestor. If that call waited for the end of the disposal,
// it would wait for the disposer that made it, for ever. This file tells such a call from any other.
import { isThenable, sourceOf } from '../util/values.js';
import { isWithin, type Disposer, type Duty, type ScopeState } from './scope-state.js';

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
    // The root ends only once, so its disposers can all be tracked.
    return scope.mayDisposeItself || !scope.parent ? runTracked(disposer, instance) : disposer(instance);
  } finally {
    onStack = outer;
  }
}

/** Gives the disposer, made to be tracked across its awaits if `code`, which it runs, may dispose a scope after one. */
export function trackedIfNeeded(disposer: Disposer, code: unknown = disposer): Disposer {
  return disposesOuterVariable(sourceOf(code)) ? runTracked.bind(undefined, disposer) : disposer;
}

/** Whether the code waits, and calls `dispose` on a variable that it never declares, such as a global container. */
function disposesOuterVariable(source: string): boolean {
  if (!source.includes('.dispose') || !/await|yield|then/.test(source)) return false;
  const words = source.split(/[^\w$.#]+/);
  return words.some((word) => {
    const name = /^(?!this\.|super\.)([\w$.]+)\.dispose$/.exec(word)?.[1];
    return name && !words.includes(name.split('.')[0]!);
  });
}

/** Tracking slows every promise in the process, so it is on only while such a disposer runs. Browsers have none. */
function runTracked(disposer: Disposer, instance: unknown): unknown {
  const hooks = (globalThis as Host).process?.getBuiltinModule?.('node:async_hooks');
  tracker ??= hooks && new hooks.AsyncLocalStorage();
  if (!tracker) return disposer(instance);
  let awaited;
  trackedCount++;
  try {
    const result = tracker.run(onStack!.scope, () => disposer(instance));
    return (awaited = isThenable(result) ? Promise.resolve(result).finally(stopTracking) : undefined);
  } finally {
    if (!awaited) stopTracking();
  }
}

function stopTracking(): void {
  try {
    if (--trackedCount === 0) tracker!.disable?.();
  } catch {
    // Workers cannot turn tracking off, and have no need to.
  }
}

/** Whether the caller is a disposer that the disposal of `scope` must wait for. */
export function isCalledByDisposerOf(scope: ScopeState): boolean {
  for (let caller = onStack; caller; caller = caller.outer) if (isWithin(caller.scope, scope)) return true;
  return trackedCount > 0 && isWithin(tracker?.getStore(), scope);
}
