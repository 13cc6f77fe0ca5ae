import type { Interceptor, Invocation } from '../entries/index.js';
import { observeCall } from './call-end.js';
import { badOptions } from './options.js';

/** One finished call, as `TimingInterceptor` reports it. */
export interface Timing {
  /** The name of the registration: its class, or else its service. */
  readonly className: string;
  readonly method: string | symbol;
  /** The time until the method returned, its promise settled or its generator finished. */
  readonly durationMs: number;
  readonly outcome: 'success' | 'failure';
  /** What was thrown, after a failure. */
  readonly error?: unknown;
}

/** Reports how long each method call took and how it ended. */
export class TimingInterceptor implements Interceptor {
  /** It acts on no mark. To limit it to marked methods, give `registerInterceptor` a mark of your own. */
  static readonly handlesAttributes: NonNullable<Interceptor['handlesAttributes']> = [];

  readonly #report: (timing: Timing) => void;

  /** @param report Gets each finished call. What it throws reaches the method's caller. */
  constructor(report: (timing: Timing) => void) {
    if (typeof report !== 'function') throw badOptions('TimingInterceptor', 'Pass a function that takes each timing.');
    this.#report = report;
  }

  /** Proceeds, and reports when the call is over. */
  intercept(invocation: Invocation): unknown {
    const { component, method } = invocation;
    const start = performance.now();
    return observeCall(invocation.proceed, (end) => {
      this.#report({ className: component.name, method, durationMs: performance.now() - start, ...end });
    });
  }
}
