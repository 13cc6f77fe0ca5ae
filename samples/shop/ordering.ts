import type { Request, Response } from 'express';
import { argument, factory, host, Module, type ContainerBuilder, type Factory } from 'tenon-di';
import { Log } from './logging.js';
import { ChangeTracker, Order, TrackedOrder } from './order.js';
import { IPayments } from './payments.js';
import { OrderStore, UnitOfWork } from './storage.js';

class Checkout {
  constructor(
    private readonly newOrder: Factory<TrackedOrder>,
    private readonly payments: IPayments,
    private readonly work: UnitOfWork,
  ) {}

  async place(item: string, amount: number): Promise<Order> {
    const order = this.newOrder({ item, amount });
    this.work.add(order);
    order.markPaid(await this.payments.charge(amount));
    this.work.commit();
    return order;
  }
}

export class OrderController {
  constructor(
    private readonly checkout: Checkout,
    private readonly store: OrderStore,
  ) {}

  async place(request: Request, response: Response): Promise<void> {
    const { item, amount } = request.body ?? {};
    if (typeof item !== 'string' || !Number.isFinite(amount) || amount <= 0) {
      response.status(400).json({ error: 'Send JSON with an item and a positive amount.' });
      return;
    }
    response.status(201).json(await this.checkout.place(item, amount));
  }

  list(_request: Request, response: Response): void {
    response.json(this.store.orders.map(({ item, paidBy }) => ({ item, paidBy })));
  }
}

export class OrderingModule extends Module {
  override load(builder: ContainerBuilder): void {
    builder.register(OrderController, [Checkout, OrderStore]);
    builder.register(Checkout, [factory(TrackedOrder), IPayments, UnitOfWork]);
    builder.register(UnitOfWork, [OrderStore, Log]).scoped();
    builder.register(OrderStore, [Log]).singleton();
    builder
      .register(Order, [argument<string>('item'), argument<number>('amount')])
      .withMixin(ChangeTracker, { dependencies: [host<Order>()] })
      .as(TrackedOrder);
  }
}
