import { instanceOwnerOf, type InstanceOwner } from '../protocol/instance-owner.js';
import { readyAttribute } from '../protocol/ready-marks.js';
import { attribute, type Attribute, type Interceptor, type Invocation, type Member } from '../entries/index.js';
import { hasOnly, isOptional } from '../util/options.js';
import { isAborted, signalsAmong, unlessAborted } from './abort-signals.js';
import { holdsSingleUse } from './cache/contents.js';
import { watchQuery, type AwaitedQuery } from './lazy-query.js';
import { badOptions, labelOf } from './options.js';
import { isLazyQuery, isPromise } from './promises.js';

/** What `@Retry` takes. */
export interface RetryOptions {
  /** How many times the method may run, the first included. */
  readonly attempts: number;
  /** The wait before the second attempt; 100 by default. It doubles each time, but does not grow past 30 seconds. */
  readonly delayMs?: number;
  /** Shortens each wait at random, by up to a half, so that callers who failed together do not return together. */
  readonly jitter?: boolean;
  /** Whether a failure deserves another attempt; by default, each does. `attempt` counts from 1. */
  readonly when?: (error: unknown, attempt: number) => boolean;
}

/** Marks an async method, or all those of a class, for {@link RetryInterceptor}. */
export const Retry: Attribute<RetryOptions> = /* @__PURE__ */ readyAttribute('Retry', {
  attribute: /* @__PURE__ */ attribute<RetryOptions>('Retry'),
  interceptor: 'RetryInterceptor',
});

const longestBackOffMs = 30_000;
// A timer that is set for longer fires at once.
const longestTimerMs = 2 ** 31 - 1;

/**
 * Runs a method marked `@Retry` again when its promise rejects. The caller gets the last error.
 * It stops when an `AbortSignal` among the arguments is aborted, or when the instance is disposed.
 */
export class RetryInterceptor implements Interceptor {
  /** The marks that it acts on, which `registerInterceptor` and the build read. */
  static readonly handlesAttributes: NonNullable<Interceptor['handlesAttributes']> = [Retry];

  /** Applies to the methods marked `@Retry`. */
  appliesTo(member: Member): boolean {
    return member.kind === 'method' && member.attribute(Retry) !== undefined;
  }

  /** Proceeds until an attempt succeeds. A method that gives no promise runs once, and stays synchronous. */
  intercept(invocation: Invocation): unknown {
    const options = invocation.attribute(Retry);
    if (options === undefined) return invocation.proceed();
    if (!isWellFormed(options)) {
      throw badOptions(
        `@Retry on ${labelOf(invocation)}`,
        'Give attempts as a whole number of 1 or more, delayMs as a number of 0 or more, jitter as a boolean, when as a function, and nothing else.',
      );
    }
    const result = invocation.proceed();
    if (isPromise(result)) {
      return retry({ result, args: [], runAgain: () => Promise.resolve(invocation.proceed()) }, invocation, options);
    }
    if (!isLazyQuery(result)) return result;
    return watchQuery(result, invocation.proceed, { onAwaited: (query) => retry(query, invocation, options) });
  }
}

async function retry(work: AwaitedQuery, invocation: Invocation, options: RetryOptions): Promise<unknown> {
  const { attempts, delayMs = 100, jitter, when } = options;
  let waitMs = delayMs;
  for (let attempt = 1; ; attempt++) {
    try {
      return await (attempt === 1 ? work.result : work.runAgain());
    } catch (error) {
      const args = [...invocation.args, ...work.args];
      // The failed attempt may have read a stream, and the next one would succeed with what is left of it.
      if (attempt >= attempts || holdsSingleUse(args)) throw error;
      const signals = signalsAmong(args);
      const owner = instanceOwnerOf(invocation);
      if (signals.some(isAborted) || owner?.isDisposed() || (when && !when(error, attempt))) throw error;

      await wait(jitter ? waitMs * (1 - Math.random() / 2) : waitMs, signals, owner);
      if (owner?.isDisposed()) throw error;
    }
    waitMs = Math.max(delayMs, Math.min(waitMs * 2, longestBackOffMs));
  }
}

/** Ends early if the instance is disposed, and rejects if a signal is aborted. It leaves no timer or listener behind. */
async function wait(ms: number, signals: readonly AbortSignal[], owner: InstanceOwner | undefined): Promise<void> {
  let resume!: () => void;
  const waiting = new Promise<void>((resolve) => (resume = resolve));
  const timer = setTimeout(resume, ms);
  const stopListening = owner?.onDisposed(resume);
  try {
    await unlessAborted(waiting, signals);
  } finally {
    clearTimeout(timer);
    stopListening?.();
  }
}

function isWellFormed(options: RetryOptions): boolean {
  if (!hasOnly(options, ['attempts', 'delayMs', 'jitter', 'when'])) return false;
  const { attempts, delayMs = 0, jitter, when } = options;
  return (
    (Number.isInteger(attempts) || attempts === Infinity) &&
    attempts >= 1 &&
    typeof delayMs === 'number' &&
    delayMs >= 0 &&
    delayMs <= longestTimerMs &&
    isOptional(jitter, 'boolean') &&
    isOptional(when, 'function')
  );
}
