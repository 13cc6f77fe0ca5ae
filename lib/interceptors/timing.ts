import type { Interceptor, Invocation } from '../index.js';
import { badOptions } from './support.js';

/** One finished call, as `TimingInterceptor` reports it. */
export interface Timing {
  /** The name of the registration: its class, or else its service. */
  readonly className: string;
  readonly method: string | symbol;
  /** Up to the return, or up to the settling of the promise that was returned. */
  readonly durationMs: number;
  readonly outcome: 'success' | 'failure';
  /** What was thrown, after a failure. */
  readonly error?: unknown;
}

/** Reports how long each method call took and how it ended. */
export class TimingInterceptor implements Interceptor {
  readonly #report: (timing: Timing) => void;

  /** @param report Gets each finished call. What it throws reaches the method's caller. */
  constructor(report: (timing: Timing) => void) {
    if (typeof report !== 'function') throw badOptions('TimingInterceptor', 'Pass a function that takes each timing.');
    this.#report = report;
  }

  /** Proceeds, and reports when the call is over. */
  intercept(invocation: Invocation): unknown {
    const start = performance.now();
    const report = (end: Pick<Timing, 'outcome' | 'error'>): void => {
      const { component, method } = invocation;
      this.#report({ className: component.name, method, durationMs: performance.now() - start, ...end });
    };
    const succeed = (value: unknown): unknown => {
      report({ outcome: 'success' });
      return value;
    };
    const fail = (error: unknown): never => {
      report({ outcome: 'failure', error });
      throw error;
    };

    let result: unknown;
    try {
      result = invocation.proceed();
    } catch (error) {
      fail(error);
    }
    if (!isPromise(result)) return succeed(result);

    // The caller gets the derived promise, so that a rejection which nobody handles is still noticed,
    // unless the original has more to offer, such as a `cancel`.
    const timed = result.then(succeed, fail);
    if (Object.keys(result).length === 0) return timed;
    timed.catch(() => {});
    return result;
  }
}

/** Not any thenable: calling `then` on a query builder would run the query. The tag also holds across realms. */
function isPromise(value: unknown): value is Promise<unknown> {
  return Object.prototype.toString.call(value) === '[object Promise]';
}
