import type { Log } from './logging.js';
import type { Order, TrackedOrder } from './order.js';

/** Stands in for a database. */
export class OrderStore {
  readonly orders: Order[] = [];

  constructor(private readonly log: Log) {}

  dispose(): void {
    this.log(`singleton     OrderStore disposed, holding ${this.orders.length} order(s)`);
  }
}

/** Collects one request's orders. What is not committed by the end of the request never reaches the store. */
export class UnitOfWork {
  private pending: TrackedOrder[] = [];

  constructor(
    private readonly store: OrderStore,
    private readonly log: Log,
  ) {}

  add(order: TrackedOrder): void {
    this.pending.push(order);
  }

  commit(): void {
    for (const order of this.pending) {
      this.log(`mixin         the ${order.item} order changed: ${JSON.stringify(order.changes())}`);
      this.store.orders.push(order);
    }
    this.pending = [];
  }

  /** The request's scope calls this once the response is over. */
  dispose(): void {
    this.log(`scope         UnitOfWork disposed, ${this.pending.length} order(s) rolled back`);
  }
}
