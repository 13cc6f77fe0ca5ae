// Written by tenon generate (format 1) for "tsconfig.json". Do not edit: run the command again.
import type { Token } from 'tenon-di';
import type { ICheckout as _ICheckout } from './checkout.js';
import type { IDiscount as _IDiscount } from './discounts.js';
import type { Log as _Log } from './logging.js';
import type { IPayments as _IPayments } from './payments.js';
import type { Customer, Product, Repository } from './storage.js';

export type ICheckout = _ICheckout;
export const ICheckout: Token<ICheckout> = Symbol.for('tenon:tenon-di:../samples/autowired/checkout#ICheckout');

export type IDiscount = _IDiscount;
export const IDiscount: Token<IDiscount> = Symbol.for('tenon:tenon-di:../samples/autowired/discounts#IDiscount');

export type IPayments = _IPayments;
export const IPayments: Token<IPayments> = Symbol.for('tenon:tenon-di:../samples/autowired/payments#IPayments');

export type Log = _Log;
export const Log: Token<Log> = Symbol.for('tenon:tenon-di:../samples/autowired/logging#Log');

export type RepositoryOfCustomer = Repository<Customer>;
export const RepositoryOfCustomer: Token<RepositoryOfCustomer> = Symbol.for(
  'tenon:tenon-di:../samples/autowired/storage#Repository<Customer>',
);

export type RepositoryOfProduct = Repository<Product>;
export const RepositoryOfProduct: Token<RepositoryOfProduct> = Symbol.for(
  'tenon:tenon-di:../samples/autowired/storage#Repository<Product>',
);
