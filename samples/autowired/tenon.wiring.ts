// Written by tenon generate (format 1) for "tsconfig.json". Do not edit: run the command again.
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
    wire(CallLogger).to({ dependencies: [parameter('log', Log)], names: { CallLogger } }),
    wire(CardPayments).to({ dependencies: [], interfaces: [IPayments], names: { CardPayments } }),
    wire(Checkout).to({
      dependencies: [
        parameter('customers', RepositoryOfCustomer),
        parameter('products', RepositoryOfProduct),
        parameter('discounts', all(IDiscount)),
        parameter('payments', index(IPayments)),
      ],
      interfaces: [ICheckout],
      names: { Checkout },
    }),
    wire(Customers).to({ dependencies: [], interfaces: [RepositoryOfCustomer], names: { Customers } }),
    wire(InvoicePayments).to({ dependencies: [], interfaces: [IPayments], names: { InvoicePayments } }),
    wire(LoyaltyDiscount).to({
      dependencies: [parameter('loyaltyPercent', AppSetting)],
      interfaces: [IDiscount],
      names: { LoyaltyDiscount },
    }),
    wire(Products).to({ dependencies: [], interfaces: [RepositoryOfProduct], names: { Products } }),
    wire(WelcomeDiscount).to({ dependencies: [], interfaces: [IDiscount], names: { WelcomeDiscount } }),
  ];
}

type Entry = [unknown, RegistrationDefaults];
type Implemented<T, S> = S extends Service<infer Interface> ? ([T] extends [Interface] ? S : never) : never;

/** An entry stops compiling when its class changes. Run `tenon generate` again then. */
function wire<Args extends unknown[], T>(Class: abstract new (...args: Args) => T) {
  return {
    to: <const Services extends readonly Service[]>(defaults: {
      dependencies?: { [At in keyof Args]-?: Dependency<Args[At]> };
      interfaces?: { [At in keyof Services]: Implemented<T, Services[At]> };
      names?: { [name: string]: object };
    }): Entry => [Class, defaults as RegistrationDefaults],
  };
}
