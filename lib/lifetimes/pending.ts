/** Hears how a pending value ended. `position` is what it gave to `wait`. */
export interface Waiter {
  resume(failed: boolean, outcome: unknown, position: number): void;
}

// Settling is queued, not nested, so a long chain of waiters cannot overflow the stack.
let lastToSettle: Pending | undefined;

/**
 * A value that is still being built. A promise cannot play this part: it would unwrap a thenable that must be
 * injected as it is, and would cost a turn of the event loop at each level of the graph.
 */
export class Pending {
  // Most have one waiter, so that one needs no list.
  #waiter: Waiter | undefined;
  #position = 0;
  #others: [Waiter, number][] | undefined;
  #failed = false;
  #outcome: unknown;
  #nextToSettle: Pending | undefined;

  /** Nothing settles while its requester is still on the stack, so a waiter is never too late. */
  wait(waiter: Waiter, position = 0): void {
    if (this.#waiter) (this.#others ??= []).push([waiter, position]);
    else {
      this.#waiter = waiter;
      this.#position = position;
    }
  }

  /** Only the first call counts. */
  settle(failed: boolean, outcome: unknown): void {
    if (!this.#waiter || this.#nextToSettle || this === lastToSettle) return;
    this.#failed = failed;
    this.#outcome = outcome;
    const before = lastToSettle;
    // eslint-disable-next-line @typescript-eslint/no-this-alias -- it joins the queue
    lastToSettle = this;
    if (before) before.#nextToSettle = this;
    else Pending.#settleFrom(this);
  }

  static #settleFrom(first: Pending): void {
    for (let next: Pending | undefined = first; next;) {
      const each: Pending = next;
      each.#waiter!.resume(each.#failed, each.#outcome, each.#position);
      each.#others?.forEach(([waiter, position]) => waiter.resume(each.#failed, each.#outcome, position));
      next = each.#nextToSettle;
      each.#waiter = each.#others = each.#outcome = each.#nextToSettle = undefined;
    }
    lastToSettle = undefined;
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
  if (!(value instanceof Pending)) return Promise.resolve(value);
  return new Promise((resolve, reject) =>
    value.wait({ resume: (failed, outcome) => (failed ? reject : resolve)(outcome) }),
  );
}

class Gathering implements Waiter {
  readonly all = new Pending();
  left = 0;

  constructor(readonly values: unknown[]) {}

  resume(failed: boolean, outcome: unknown, position: number): void {
    this.values[position] = outcome;
    if (failed || --this.left === 0) this.all.settle(failed, failed ? outcome : this.values);
  }
}

/** The same array once nothing in it is pending; the first failure fails it. */
export function gather(values: unknown[]): unknown[] | Pending {
  let gathering: Gathering | undefined;
  for (let position = 0; position < values.length; position++) {
    const value = values[position];
    if (!(value instanceof Pending)) continue;
    (gathering ??= new Gathering(values)).left++;
    value.wait(gathering, position);
  }
  return gathering?.all ?? values;
}
