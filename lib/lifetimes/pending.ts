type Waiter = (failed: boolean, outcome: unknown) => void;

// Settling is queued, not nested, so a long chain of waiters cannot overflow the stack.
const settling: (() => void)[] = [];

/**
 * A value that is still being built. A promise cannot play this part: it would unwrap a thenable that must be
 * injected as it is, and would cost a turn of the event loop at each level of the graph.
 */
export class Pending {
  #waiters: Waiter[] | undefined;

  /** Nothing settles while its requester is still on the stack, so a waiter is never too late. */
  wait(waiter: Waiter): void {
    (this.#waiters ??= []).push(waiter);
  }

  settle(failed: boolean, outcome: unknown): void {
    const waiters = this.#waiters;
    if (!waiters) return;
    this.#waiters = undefined;
    if (settling.push(() => waiters.forEach((waiter) => waiter(failed, outcome))) > 1) return;
    for (const notify of settling) notify();
    settling.length = 0;
  }
}

export function fromPromise(result: unknown): Pending {
  const pending = new Pending();
  Promise.resolve(result).then(
    (value) => pending.settle(false, value),
    (error) => pending.settle(true, error),
  );
  return pending;
}

export function toPromise(value: unknown): Promise<unknown> {
  return new Promise((resolve, reject) =>
    value instanceof Pending ? value.wait((failed, outcome) => (failed ? reject : resolve)(outcome)) : resolve(value),
  );
}

/** The same array once nothing in it is pending; the first failure fails it. */
export function gather(values: unknown[]): unknown[] | Pending {
  let gathered: Pending | undefined;
  let left = 0;
  for (let position = 0; position < values.length; position++) {
    const value = values[position];
    if (!(value instanceof Pending)) continue;
    const all = (gathered ??= new Pending());
    left++;
    value.wait((failed, outcome) => {
      values[position] = outcome;
      if (failed || --left === 0) all.settle(failed, failed ? outcome : values);
    });
  }
  return gathered ?? values;
}
