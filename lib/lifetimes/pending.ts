/** Hears how a pending value ended. `note` is what it gave to `wait`. */
export interface Waiter<Note = unknown> {
  resume(failed: boolean, outcome: unknown, note: Note): void;
}

// One settling leads to the next. Past a depth they are postponed, so a long chain cannot overflow the stack.
let nesting = 0;
const postponed: [waiter: Waiter, note: unknown, failed: boolean, outcome: unknown][] = [];

/**
 * A value that is still being built. A promise cannot play this part: it would unwrap a thenable that must be
 * injected as it is, and would cost a turn of the event loop at each level of the graph.
 *
 * It has one waiter, which it calls directly. So it must be settled in that waiter's async context.
 */
export class Pending {
  #waiter: Waiter | undefined;
  #note: unknown;

  /** `instanceof` would run a trap of each proxy that it meets, which is slow. */
  static is(value: unknown): value is Pending {
    return typeof value === 'object' && value !== null && #waiter in value;
  }

  /** Nothing settles while its requester is still on the stack, so a waiter is never too late. */
  wait<Note>(waiter: Waiter<Note>, note?: Note): void {
    this.#waiter = waiter;
    this.#note = note;
  }

  /** Only the first call counts. */
  settle(failed: boolean, outcome: unknown): void {
    const waiter = this.#waiter;
    const note = this.#note;
    if (waiter === undefined) return;
    this.#waiter = this.#note = undefined;
    if (nesting > 50) return void postponed.push([waiter, note, failed, outcome]);
    nesting++;
    try {
      waiter.resume(failed, outcome, note);
      if (nesting === 1 && postponed.length) resumePostponed();
    } finally {
      nesting--;
    }
  }
}

function resumePostponed(): void {
  for (const [waiter, note, failed, outcome] of postponed) waiter.resume(failed, outcome, note);
  postponed.length = 0;
}

/** A promise of the value if that is pending, and otherwise the value itself. */
export function promiseIfPending(value: unknown): unknown {
  if (!Pending.is(value)) return value;
  return new Promise((resolve, reject) =>
    value.wait({ resume: (failed, outcome) => (failed ? reject : resolve)(outcome) }),
  );
}

/** Gives what `transform` makes of the value: at once, or as something pending if the value is. */
export function whenReady(
  value: unknown,
  transform: (value: unknown) => unknown,
  transformError = (error: unknown) => error,
): unknown {
  if (!Pending.is(value)) return transform(value);
  const result = new Pending();
  value.wait({
    resume(failed, outcome) {
      result.settle(failed, (failed ? transformError : transform)(outcome));
    },
  });
  return result;
}

class Gathering extends Pending implements Waiter<number> {
  left = 0;

  constructor(readonly values: unknown[]) {
    super();
  }

  resume(failed: boolean, outcome: unknown, position: number): void {
    this.values[position] = outcome;
    if (failed || --this.left === 0) this.settle(failed, failed ? outcome : this.values);
  }
}

/** The same array once nothing in it is pending; the first failure fails it. */
export function gather(values: unknown[]): unknown[] | Pending {
  let gathering: Gathering | undefined;
  for (let position = 0; position < values.length; position++) {
    const value = values[position];
    if (!Pending.is(value)) continue;
    (gathering ??= new Gathering(values)).left++;
    value.wait(gathering, position);
  }
  return gathering ?? values;
}
