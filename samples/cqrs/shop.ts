import { Command, type CommandHandler, type EventHandler, type Events } from './bus.js';
import type { Validator } from './pipeline.js';
import type { Repository } from './storage.js';

export interface Product {
  readonly id: string;
  readonly stock: number;
}

export interface Order {
  readonly id: string;
  readonly product: string;
  readonly count: number;
}

export class Restock extends Command {
  constructor(
    readonly product: string,
    readonly count: number,
  ) {
    super();
  }
}

export class PlaceOrder extends Command<Order> {
  constructor(
    readonly user: string,
    readonly product: string,
    readonly count: number,
  ) {
    super();
  }
}

export class OrderPlaced {
  constructor(readonly order: Order) {}
}

export class RestockHandler implements CommandHandler<Restock> {
  constructor(private readonly products: Repository<Product>) {}

  async handle({ product, count }: Restock): Promise<void> {
    const stock = (await this.products.find(product))?.stock ?? 0;
    await this.products.save({ id: product, stock: stock + count });
  }
}

export class PlaceOrderHandler implements CommandHandler<PlaceOrder, Order> {
  constructor(
    private readonly orders: Repository<Order>,
    private readonly products: Repository<Product>,
    private readonly events: Events,
  ) {}

  async handle({ product, count }: PlaceOrder): Promise<Order> {
    const order = { id: `order-${(await this.orders.all()).length + 1}`, product, count };
    await this.orders.save(order);
    this.events.publish(new OrderPlaced(order));

    // Throwing takes back the order, its event and its audit entry.
    const stock = (await this.products.find(product))?.stock ?? 0;
    if (stock < count) throw new Error(`only ${stock} in stock`);
    await this.products.save({ id: product, stock: stock - count });
    return order;
  }
}

export class PositiveCount implements Validator<PlaceOrder> {
  problemsOf({ count }: PlaceOrder): string[] {
    return count > 0 ? [] : ['the count must be positive'];
  }
}

export class SendConfirmation implements EventHandler<OrderPlaced> {
  handle({ order }: OrderPlaced): Promise<void> {
    console.log(`mail: ${order.id} is confirmed`);
    return Promise.resolve();
  }
}

export class WatchStock implements EventHandler<OrderPlaced> {
  constructor(private readonly products: Repository<Product>) {}

  async handle({ order }: OrderPlaced): Promise<void> {
    console.log(`stock: ${(await this.products.find(order.product))?.stock} left`);
  }
}
