// A disposer or a hook may call dispose() on its own scope, or on an ancestor. If that call waited for the end of the
// disposal, it would wait for the code that made it, for ever. This file tells such a call from any other.
import { isThenable } from '../util/values.js';
import { isWithin, type ScopeState } from './scope-state.js';

/** One call of a disposer or a hook. It has its scope only while it runs, since a timer that it sets keeps this record. */
interface Call {
  scope: ScopeState | undefined;
  /** The call that this one was made from. */
  readonly outer: Call | undefined;
}

/** The part of `AsyncLocalStorage` that is used here. */
interface Tracker {
  getStore(): Call | undefined;
  run<T>(call: Call, code: (instance: unknown) => T, instance: unknown): T;
  disable?(): void;
}

type Host = { process?: { getBuiltinModule?(name: string): { AsyncLocalStorage: new () => Tracker } | undefined } };

let onStack: Call | undefined;
/** Follows a call across its awaits. Browsers have none. */
let tracker: Tracker | undefined;
let runningCount = 0;

function currentCall(): Call | undefined {
  let call = onStack ?? (runningCount ? tracker?.getStore() : undefined);
  while (call && !call.scope) call = call.outer;
  return call;
}

/** Calls code that the disposal of the scope must wait for. It gives a promise if the code does. */
export function callAwaitedCode(
  scope: ScopeState,
  code: (instance: unknown) => unknown,
  instance: unknown,
): Promise<unknown> | undefined {
  const hooks = tracker ? undefined : (globalThis as Host).process?.getBuiltinModule?.('node:async_hooks');
  if (hooks) tracker = new hooks.AsyncLocalStorage();
  const below = onStack;
  const call = (onStack = { scope, outer: currentCall() });
  let awaited;
  runningCount++;
  try {
    const result = tracker ? tracker.run(call, code, instance) : code(instance);
    if (isThenable(result)) awaited = Promise.resolve(result).finally(endCall.bind(undefined, call));
    return awaited;
  } finally {
    onStack = below;
    if (!awaited) endCall(call);
  }
}

function endCall(call: Call): void {
  call.scope = undefined;
  try {
    // Before Node 24, tracking slows every promise in the process.
    if (--runningCount === 0) tracker?.disable?.();
  } catch {
    // Workers cannot turn tracking off, and have no need to.
  }
}

/** Whether the caller is code that the disposal of `scope` must wait for. */
export function isCallerAwaitedBy(scope: ScopeState): boolean {
  for (let call = currentCall(); call; call = call.outer) if (isWithin(call.scope, scope)) return true;
  return false;
}
