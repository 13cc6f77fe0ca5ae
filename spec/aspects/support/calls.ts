import { setImmediate as nextTurn } from 'node:timers/promises';
import { Cache, CacheInterceptor, type CacheOptions } from 'tenon-di/interceptors';
import { wrap } from '../../interception/support/wrapping.js';

/** A promise that the spec settles. */
export function gate<T = unknown>() {
  let open!: (value?: T) => void;
  let fail!: (error: unknown) => void;
  const promise = new Promise<T>((resolve, reject) => ([open, fail] = [resolve as never, reject]));
  return { promise, open, fail };
}

/** A method whose runs stay under way until the spec settles them. */
export function gated() {
  const runs: ReturnType<typeof gate>[] = [];
  return {
    runs,
    body: () => (runs.push(gate()), runs.at(-1)!.promise),
    async untilRuns(count: number) {
      while (runs.length < count) await nextTurn();
    },
  };
}

/** A cached async method that runs `body`, which by default counts its runs. */
export function cachedAsync(
  options: Partial<CacheOptions>,
  body?: (...args: never[]) => unknown,
  cache = new CacheInterceptor(),
) {
  let runs = 0;
  class Subject {
    @Cache({ seconds: 60, ...options })
    async find(...args: unknown[]): Promise<unknown> {
      return body ? body(...(args as never[])) : ++runs;
    }
  }
  return wrap(new Subject(), cache).find;
}

/** Lets each spec of the suite move `performance.now()` and `Date.now()` forward. */
export function useClock() {
  const [realPerformance, realDate] = [performance.now.bind(performance), Date.now];
  let aheadMs = 0;
  beforeEach(() => {
    aheadMs = 0;
    performance.now = () => realPerformance() + aheadMs;
    Date.now = () => realDate() + aheadMs;
  });
  afterEach(() => {
    Reflect.deleteProperty(performance, 'now');
    Date.now = realDate;
  });
  return { advance: (seconds: number) => void (aheadMs += seconds * 1000) };
}
