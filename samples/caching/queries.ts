import { setTimeout as sleep } from 'node:timers/promises';
import { token } from 'tenon-di';
import { Cache, Evict, Retry } from 'tenon-di/interceptors';

export const Tenant = token<string>('Tenant');

/** Stands in for a real database, and says when it is reached. */
export class Database {
  #ratesAreDown = true;

  async read(query: string): Promise<string> {
    await sleep(1);
    if (query.startsWith('rate') && this.#ratesAreDown) {
      this.#ratesAreDown = false;
      console.log(`  database: ${query} timed out`);
      throw new Error('Timed out.');
    }
    console.log(`  database: ${query}`);
    return query;
  }

  async write(change: string): Promise<string> {
    await sleep(1);
    console.log(`  database: ${change}`);
    return 'done';
  }
}

export interface IPrices {
  priceOf(item: string): Promise<string>;
}
export const IPrices = token<IPrices>('IPrices');

export class PricesQuery implements IPrices {
  static interfaces = [IPrices];
  static inject = [Database] as const;
  constructor(private readonly database: Database) {}

  // The name puts the entries in the store, where every process finds them.
  @Cache({ seconds: 10, name: 'prices', tags: (item: string) => ['prices', `price:${item}`] })
  async priceOf(item: string): Promise<string> {
    return this.database.read(`price of ${item}`);
  }
}

export class PriceEditor {
  static inject = [Database] as const;
  constructor(private readonly database: Database) {}

  @Evict({ tags: (item: string) => [`price:${item}`] })
  async raise(item: string): Promise<string> {
    return this.database.write(`raise the price of ${item}`);
  }
}

export interface IRates {
  rateOf(currency: string): Promise<string>;
}
export const IRates = token<IRates>('IRates');
// An interface cannot carry a decorator, so its token carries the marks for every implementation.
Cache.on(IRates, 'rateOf', { seconds: 10 });
Retry.on(IRates, 'rateOf', { attempts: 3, delayMs: 1 });

export class RatesQuery implements IRates {
  static interfaces = [IRates];
  static inject = [Database] as const;
  constructor(private readonly database: Database) {}

  rateOf(currency: string): Promise<string> {
    return this.database.read(`rate of ${currency}`);
  }
}

export interface ISales {
  salesIn(year: number): Promise<string>;
}
export const ISales = token<ISales>('ISales');

export class SalesQuery implements ISales {
  static interfaces = [ISales];
  static inject = [Database, Tenant] as const;
  constructor(
    private readonly database: Database,
    private readonly tenant: string,
  ) {}

  // This class depends on a scope value, so the key has to say which requests may share a result.
  @Cache({
    seconds: 10,
    key(this: SalesQuery, year: number) {
      return [this.tenant, year];
    },
  })
  salesIn(year: number): Promise<string> {
    return this.database.read(`sales of ${this.tenant} in ${year}`);
  }
}
