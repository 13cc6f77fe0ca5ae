// Written by tenon generate (format 2) for "tsconfig.json". Do not edit: run the command again.
import { all, index, parameter } from 'tenon-di';
import type { ContainerBuilder, Dependency, RegistrationDefaults, Service } from 'tenon-di';
import { generic, GenericsModule, typeArgument } from 'tenon-di/generics';
import type { GenericFact } from 'tenon-di/generics';
import { Bus, Events } from './bus.js';
import { Auditing, Validating } from './pipeline.js';
import {
  OrderPlaced,
  PlaceOrder,
  PlaceOrderHandler,
  PositiveCount,
  Restock,
  RestockHandler,
  SendConfirmation,
  WatchStock,
} from './shop.js';
import { SqlRepository } from './storage.js';
import {
  CommandHandlerOfPlaceOrderAndOrder,
  CommandHandlerOfRestock,
  Db,
  EventHandlerOfOrderPlaced,
  RepositoryOfAuditEntry,
  RepositoryOfOrder,
  RepositoryOfProduct,
  ValidatorOfPlaceOrder,
} from './tenon.tokens.js';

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
  builder.registerModule(new GenericsModule(facts));
}

function classes(): Entry[] {
  const types = genericTypes();
  return [
    wire(Auditing).to({
      dependencies: [
        parameter('inner', generic(types.CommandHandler, typeArgument(0), typeArgument(1))),
        parameter('entries', RepositoryOfAuditEntry),
        parameter('type', typeArgument(0)),
      ],
      names: { Auditing },
    }),
    wire(Bus).to({ dependencies: [parameter('handlers', index(types.CommandHandler))], names: { Bus } }),
    wire(Events).to({ dependencies: [parameter('handlers', index(all(types.EventHandler)))], names: { Events } }),
    wire(PlaceOrderHandler).to({
      dependencies: [
        parameter('orders', RepositoryOfOrder),
        parameter('products', RepositoryOfProduct),
        parameter('events', Events),
      ],
      interfaces: [CommandHandlerOfPlaceOrderAndOrder],
      names: { PlaceOrderHandler, Events },
    }),
    wire(PositiveCount).to({ dependencies: [], interfaces: [ValidatorOfPlaceOrder], names: { PositiveCount } }),
    wire(RestockHandler).to({
      dependencies: [parameter('products', RepositoryOfProduct)],
      interfaces: [CommandHandlerOfRestock],
      names: { RestockHandler },
    }),
    wire(SendConfirmation).to({
      dependencies: [],
      interfaces: [EventHandlerOfOrderPlaced],
      names: { SendConfirmation },
    }),
    wire(SqlRepository).to({
      dependencies: [parameter('db', Db), parameter('type', typeArgument(0))],
      names: { SqlRepository },
    }),
    wire(Validating).to({
      dependencies: [
        parameter('inner', generic(types.CommandHandler, typeArgument(0), typeArgument(1))),
        parameter('validators', all(generic(types.Validator, typeArgument(0)))),
      ],
      names: { Validating },
    }),
    wire(WatchStock).to({
      dependencies: [parameter('products', RepositoryOfProduct)],
      interfaces: [EventHandlerOfOrderPlaced],
      names: { WatchStock },
    }),
  ];
}

/** What closing an open generic takes, and only the compiler knows. */
function facts(): GenericFact[] {
  const types = genericTypes();
  return [
    {
      type: Auditing,
      implements: [
        generic(types.Auditing, typeArgument(0), typeArgument(1)),
        generic(types.CommandHandler, typeArgument(0, types.ByUser), typeArgument(1)),
      ],
    },
    {
      type: Validating,
      implements: [
        generic(types.Validating, typeArgument(0), typeArgument(1)),
        generic(types.CommandHandler, typeArgument(0), typeArgument(1)),
      ],
    },
    {
      type: SqlRepository,
      implements: [generic(types.SqlRepository, typeArgument(0)), generic(types.Repository, typeArgument(0))],
    },
    { type: types.CommandHandler, defaults: [undefined, types.Void] },
    { type: types.Void, isNot: [types.ByUser] },
    { type: types.AuditEntry, isNot: [types.ByUser] },
    { type: types.Order, isNot: [types.ByUser] },
    { type: types.OrderPlaced, class: OrderPlaced, isNot: [types.ByUser] },
    { type: types.PlaceOrder, class: PlaceOrder, is: [types.ByUser], keyOf: [types.CommandHandler] },
    { type: types.Product, isNot: [types.ByUser] },
    { type: types.Restock, class: Restock, isNot: [types.ByUser], keyOf: [types.CommandHandler] },
  ];
}

function genericTypes() {
  return {
    Void: Symbol.for('tenon:#void'),
    CommandHandler: Symbol.for('tenon:tenon-di:../samples/cqrs/bus#CommandHandler<?>'),
    EventHandler: Symbol.for('tenon:tenon-di:../samples/cqrs/bus#EventHandler<?>'),
    AuditEntry: Symbol.for('tenon:tenon-di:../samples/cqrs/pipeline#AuditEntry'),
    Auditing: Symbol.for('tenon:tenon-di:../samples/cqrs/pipeline#Auditing<?>'),
    ByUser: Symbol.for('tenon:tenon-di:../samples/cqrs/pipeline#ByUser'),
    Validating: Symbol.for('tenon:tenon-di:../samples/cqrs/pipeline#Validating<?>'),
    Validator: Symbol.for('tenon:tenon-di:../samples/cqrs/pipeline#Validator<?>'),
    Order: Symbol.for('tenon:tenon-di:../samples/cqrs/shop#Order'),
    OrderPlaced: Symbol.for('tenon:tenon-di:../samples/cqrs/shop#OrderPlaced'),
    PlaceOrder: Symbol.for('tenon:tenon-di:../samples/cqrs/shop#PlaceOrder'),
    Product: Symbol.for('tenon:tenon-di:../samples/cqrs/shop#Product'),
    Restock: Symbol.for('tenon:tenon-di:../samples/cqrs/shop#Restock'),
    Repository: Symbol.for('tenon:tenon-di:../samples/cqrs/storage#Repository<?>'),
    SqlRepository: Symbol.for('tenon:tenon-di:../samples/cqrs/storage#SqlRepository<?>'),
  };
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
