import type { Index } from 'tenon-di';
import type { IDiscount } from './discounts.js';
import type { IPayments } from './payments.js';
import type { Customer, Product, Repository } from './storage.js';

export interface ICheckout {
  buy(customerId: number, productId: number): string;
}

/** It has no token, no list and no decorator: the types of its parameters say it all. */
export class Checkout implements ICheckout {
  constructor(
    private readonly customers: Repository<Customer>,
    private readonly products: Repository<Product>,
    private readonly discounts: readonly IDiscount[],
    private readonly payments: Index<IPayments, Customer['paysBy']>,
  ) {}

  buy(customerId: number, productId: number): string {
    const customer = this.customers.find(customerId);
    const product = this.products.find(productId);
    if (!customer || !product) throw new Error('There is no such customer or product.');
    const amountOff = this.discounts.reduce((sum, discount) => sum + discount.amountOff(customer, product.price), 0);
    const receipt = this.payments.get(customer.paysBy).charge(product.price - amountOff);
    return `${customer.name} bought ${product.title} for ${receipt}`;
  }
}
