// After a change to a constructor or a registration, run: npx tenon generate -p samples/cqrs
import type { PGlite } from '@electric-sql/pglite';
import { ContainerBuilder } from 'tenon-di';
import { TransactionInterceptor } from 'tenon-di/transactions';
import { Bus, Events } from './bus.js';
import { Auditing, Validating } from './pipeline.js';
import { PlaceOrderHandler, PositiveCount, RestockHandler, SendConfirmation, WatchStock } from './shop.js';
import { SqlRepository } from './storage.js';
import { CommandHandler, Db, Repository } from './tenon.tokens.js';
import { autowire } from './tenon.wiring.js';

export function wireShop(database: PGlite): ContainerBuilder {
  const builder = new ContainerBuilder().registerModule(autowire);

  const transactions = new TransactionInterceptor({
    client: database,
    transaction: (work) => database.transaction(work),
  });
  builder.registerInterceptor(transactions);
  builder.registerInstance(transactions.client).as(Db);

  builder.register(SqlRepository).as(Repository).singleton();
  builder.registerTypes([Bus, Events]).singleton();
  builder
    .registerTypes([PlaceOrderHandler, RestockHandler, PositiveCount, SendConfirmation, WatchStock])
    .asImplementedInterfaces();

  // The last decorator is the outermost, so a command is validated before it is audited.
  builder.registerDecorator(CommandHandler, Auditing);
  builder.registerDecorator(CommandHandler, Validating);
  return builder;
}
