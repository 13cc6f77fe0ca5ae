// Written by tenon generate for the project "tsconfig.json". Do not edit: run the command again.
import { all, AppSetting, index, parameter } from 'tenon-di';
import type { ContainerBuilder, Dependency, RegistrationDefaults, Service } from 'tenon-di';
import { Checkout } from './checkout.js';
import { LoyaltyDiscount, WelcomeDiscount } from './discounts.js';
import { CallLogger } from './logging.js';
import { CardPayments, InvoicePayments } from './payments.js';
import { Customers, Products } from './storage.js';
import { ICheckout, IDiscount, IPayments, Log, RepositoryOfCustomer, RepositoryOfProduct } from './tenon.tokens.js';

/** Tells the builder what each class needs and implements. Pass it to `registerModule`. */
export function autowire(builder: ContainerBuilder): void {
  let known: Map<unknown, RegistrationDefaults> | undefined;
  builder.registerModule({
    attachToRegistration(registration) {
      known ??= new Map(classes());
      const defaults = known.get(registration.implementation);
      if (defaults) registration.withDefaults(defaults);
    },
  });
}

function classes(): Entry[] {
  return [
    wire(CallLogger, { dependencies: [parameter('log', Log)] }),
    wire(CardPayments, { dependencies: [], interfaces: [IPayments] }),
    wire(Checkout, {
      dependencies: [
        parameter('customers', RepositoryOfCustomer),
        parameter('products', RepositoryOfProduct),
        parameter('discounts', all(IDiscount)),
        parameter('payments', index(IPayments)),
      ],
      interfaces: [ICheckout],
    }),
    wire(Customers, { dependencies: [], interfaces: [RepositoryOfCustomer] }),
    wire(InvoicePayments, { dependencies: [], interfaces: [IPayments] }),
    wire(LoyaltyDiscount, { dependencies: [parameter('loyaltyPercent', AppSetting)], interfaces: [IDiscount] }),
    wire(Products, { dependencies: [], interfaces: [RepositoryOfProduct] }),
    wire(WelcomeDiscount, { dependencies: [], interfaces: [IDiscount] }),
  ];
}

type Entry = [unknown, RegistrationDefaults];
type AllOf<List> = List extends [infer First, ...infer Rest] ? First & AllOf<Rest> : unknown;

/** An entry stops compiling when its class changes. Run `tenon generate` again then. */
function wire<Args extends unknown[], Interfaces extends unknown[] = []>(
  Class: abstract new (...args: Args) => NoInfer<AllOf<Interfaces>>,
  defaults: {
    dependencies?: NoInfer<{ [At in keyof Args]-?: Dependency<Args[At]> }>;
    interfaces?: [...{ [At in keyof Interfaces]: Service<Interfaces[At]> }];
  },
): Entry {
  return [Class, defaults as RegistrationDefaults];
}
