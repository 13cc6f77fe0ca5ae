import { token } from 'tenon-di';

export class Order {
  status: 'new' | 'paid' = 'new';
  paidBy?: string;

  constructor(
    readonly item: string,
    readonly amount: number,
  ) {}

  markPaid(paidBy: string): void {
    this.status = 'paid';
    this.paidBy = paidBy;
  }
}

/** A mixin: each object that it is mixed into gets a tracker of its own, and gains `changes()`. */
export class ChangeTracker {
  readonly #host: object;
  readonly #original: Map<string, unknown>;

  constructor(host: object) {
    this.#host = host;
    this.#original = new Map(Object.entries(host));
  }

  /** The fields that have changed since the host was constructed, with their new values. */
  changes(): Record<string, unknown> {
    return Object.fromEntries(Object.entries(this.#host).filter(([name, value]) => value !== this.#original.get(name)));
  }
}

export type TrackedOrder = Order & ChangeTracker;
export const TrackedOrder = token<TrackedOrder>('TrackedOrder');
