// Written by tenon generate (format 2) for "tsconfig.json". Do not edit: run the command again.
import type { Token } from 'tenon-di';
import type { Command, CommandHandler as _CommandHandler, EventHandler } from './bus.js';
import type { AuditEntry, ByUser, Validator } from './pipeline.js';
import type { Order, OrderPlaced, PlaceOrder, Product, Restock } from './shop.js';
import type { Db as _Db, Entity, Repository as _Repository } from './storage.js';

export type CommandHandler<C extends Command<R>, R = void> = _CommandHandler<C, R>;
export const CommandHandler: OpenToken<CommandHandler<any, any>> = Symbol.for(
  'tenon:tenon-di:../samples/cqrs/bus#CommandHandler<?>',
);

export type CommandHandlerOfPlaceOrderAndOrder = _CommandHandler<PlaceOrder, Order>;
export const CommandHandlerOfPlaceOrderAndOrder: Token<CommandHandlerOfPlaceOrderAndOrder> = Symbol.for(
  'tenon:tenon-di:../samples/cqrs/bus,tenon-di:../samples/cqrs/shop,tenon-di:../samples/cqrs/shop#CommandHandler<PlaceOrder, Order>',
);

export type CommandHandlerOfRestock = _CommandHandler<Restock>;
export const CommandHandlerOfRestock: Token<CommandHandlerOfRestock> = Symbol.for(
  'tenon:tenon-di:../samples/cqrs/bus,tenon-di:../samples/cqrs/shop#CommandHandler<Restock>',
);

export type Db = _Db;
export const Db: Token<Db> = Symbol.for('tenon:tenon-di:../samples/cqrs/storage#Db');

export type EventHandlerOfOrderPlaced = EventHandler<OrderPlaced>;
export const EventHandlerOfOrderPlaced: Token<EventHandlerOfOrderPlaced> = Symbol.for(
  'tenon:tenon-di:../samples/cqrs/bus,tenon-di:../samples/cqrs/shop#EventHandler<OrderPlaced>',
);

export type Repository<T extends Entity> = _Repository<T>;
export const Repository: OpenToken<Repository<any>> = Symbol.for(
  'tenon:tenon-di:../samples/cqrs/storage#Repository<?>',
);

export type RepositoryOfAuditEntry = _Repository<AuditEntry>;
export const RepositoryOfAuditEntry: Token<RepositoryOfAuditEntry> = Symbol.for(
  'tenon:tenon-di:../samples/cqrs/storage,tenon-di:../samples/cqrs/pipeline#Repository<AuditEntry>',
);

export type RepositoryOfOrder = _Repository<Order>;
export const RepositoryOfOrder: Token<RepositoryOfOrder> = Symbol.for(
  'tenon:tenon-di:../samples/cqrs/storage,tenon-di:../samples/cqrs/shop#Repository<Order>',
);

export type RepositoryOfProduct = _Repository<Product>;
export const RepositoryOfProduct: Token<RepositoryOfProduct> = Symbol.for(
  'tenon:tenon-di:../samples/cqrs/storage,tenon-di:../samples/cqrs/shop#Repository<Product>',
);

export type ValidatorOfPlaceOrder = Validator<PlaceOrder>;
export const ValidatorOfPlaceOrder: Token<ValidatorOfPlaceOrder> = Symbol.for(
  'tenon:tenon-di:../samples/cqrs/pipeline,tenon-di:../samples/cqrs/shop#Validator<PlaceOrder>',
);

/** It stands for every closed type of a generic one. */
type OpenToken<T> = Token<T>;

/** A package that imports this one judges its type arguments by these. */
export type TenonConstraints = [ByUser];
