import { attribute, type Attribute, type Interceptor, type Invocation, type Member } from '../index.js';
import { badOptions, hasOnly, isThenable, labelOf } from './support.js';

/** What `@Retry` takes. */
export interface RetryOptions {
  /** How many times the method may run, the first included. */
  readonly attempts: number;
  /** The wait before the second attempt; 100 by default. It doubles each time, but does not grow past 30 seconds. */
  readonly delayMs?: number;
  /** Whether a failure deserves another attempt; by default, each does. `attempt` counts from 1. */
  readonly when?: (error: unknown, attempt: number) => boolean;
}

/** Marks an async method, or all those of a class, for {@link RetryInterceptor}. */
export const Retry: Attribute<RetryOptions> = /* @__PURE__ */ attribute<RetryOptions>('Retry');

const longestBackOffMs = 30_000;
// A timer that is set for longer fires at once.
const longestTimerMs = 2 ** 31 - 1;

/** Runs a method marked `@Retry` again when its promise rejects. The caller gets the last error. */
export class RetryInterceptor implements Interceptor {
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
        'Give attempts as a whole number of 1 or more, delayMs as a number of 0 or more, when as a function, and nothing else.',
      );
    }
    const first = invocation.proceed();
    return isThenable(first) ? retry(first, invocation, options) : first;
  }
}

async function retry(first: PromiseLike<unknown>, invocation: Invocation, options: RetryOptions): Promise<unknown> {
  const { attempts, delayMs = 100, when } = options;
  let waitMs = delayMs;
  for (let attempt = 1; ; attempt++) {
    try {
      return await (attempt === 1 ? first : invocation.proceed());
    } catch (error) {
      if (attempt >= attempts || (when && !when(error, attempt))) throw error;
    }
    await new Promise((resume) => setTimeout(resume, waitMs));
    waitMs = Math.max(delayMs, Math.min(waitMs * 2, longestBackOffMs));
  }
}

function isWellFormed(options: RetryOptions | null): boolean {
  if (!options) return false;
  const { attempts, delayMs = 0, when } = options;
  return (
    (Number.isInteger(attempts) || attempts === Infinity) &&
    attempts >= 1 &&
    hasOnly(options, ['attempts', 'delayMs', 'when']) &&
    typeof delayMs === 'number' &&
    delayMs >= 0 &&
    delayMs <= longestTimerMs &&
    (when === undefined || typeof when === 'function')
  );
}
