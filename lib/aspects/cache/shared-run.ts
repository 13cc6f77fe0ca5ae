import { instanceOwnerOf } from '../../protocol/instance-owner.js';
import { isObject } from '../../util/values.js';
import type { Invocation } from '../../entries/index.js';
import { isAborted, signalsAmong, unlessAborted } from '../abort-signals.js';
import { holdsSingleUse } from './contents.js';

/** What one run of a method means for the other callers who wait for it. */
export type RunOutcome =
  | { readonly kind: 'value'; readonly value: unknown }
  | { readonly kind: 'error'; readonly error: unknown }
  /** The result can serve one caller only. */
  | { readonly kind: 'single-use' }
  /** The caller who started the run gave up, so its end says nothing about the method. */
  | { readonly kind: 'abandoned' };

export function outcomeOfValue(value: unknown, invocation: Invocation): RunOutcome {
  // A method may answer an abort with the part of the result that it has so far.
  if (signalsAmong(invocation.args).some(isAborted)) return { kind: 'abandoned' };
  // The instance itself belongs to one scope.
  return value === invocation.target || holdsSingleUse([value]) ? { kind: 'single-use' } : { kind: 'value', value };
}

export function outcomeOfError(error: unknown, invocation: Invocation): RunOutcome {
  const isAbandoned =
    signalsAmong(invocation.args).some(isAborted) ||
    // The signal may have been injected, and not passed.
    (isObject(error) && error.name === 'AbortError') ||
    // The end of the first caller's scope may have closed the connection that the run was using.
    instanceOwnerOf(invocation)?.isDisposed();
  return isAbandoned ? { kind: 'abandoned' } : { kind: 'error', error };
}

/**
 * Gives the first outcome, or `undefined` after `ms`. It waits on the promises that the runs' own callers made, since
 * only then do Cloudflare Workers keep this request alive, and let it go on in its own context.
 */
export async function waitForRuns(
  outcomes: readonly Promise<RunOutcome>[],
  ms: number,
  invocation: Invocation,
): Promise<RunOutcome | undefined> {
  let timer: ReturnType<typeof setTimeout> | undefined;
  const timeout = new Promise<undefined>((resolve) => (timer = setTimeout(() => resolve(undefined), Math.max(ms, 0))));
  try {
    return await unlessAborted(Promise.race([...outcomes, timeout]), signalsAmong(invocation.args));
  } finally {
    clearTimeout(timer);
  }
}
