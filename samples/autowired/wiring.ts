// After a change to a constructor or a registration, run: npx tenon generate -p samples/autowired
import { AppSettingsModule, ContainerBuilder } from 'tenon-di';
import { Checkout } from './checkout.js';
import { LoyaltyDiscount, WelcomeDiscount } from './discounts.js';
import { CallLogger } from './logging.js';
import { CardPayments, InvoicePayments } from './payments.js';
import { Customers, Products } from './storage.js';
import { ICheckout, IPayments, Log, RepositoryOfCustomer, RepositoryOfProduct } from './tenon.tokens.js';
import { autowire } from './tenon.wiring.js';

export default function wireShop(): ContainerBuilder {
  const builder = new ContainerBuilder()
    .registerModule(autowire)
    .registerModule(new AppSettingsModule({ LOYALTY_PERCENT: 10 }));

  builder.register(Customers).as(RepositoryOfCustomer).singleton();
  builder.register(Products).as(RepositoryOfProduct).singleton();
  builder.registerTypes([LoyaltyDiscount, WelcomeDiscount]).asImplementedInterfaces();
  builder.register(CardPayments).keyed(IPayments, 'card');
  builder.register(InvoicePayments).keyed(IPayments, 'invoice');
  builder.registerInstance((line: string) => console.log(line)).as(Log);
  builder.register(Checkout).as(ICheckout).scoped().interceptedBy(CallLogger);
  return builder;
}
