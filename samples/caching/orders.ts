import type { PGlite } from '@electric-sql/pglite';
import { token } from 'tenon-di';
import { Cache, Evict } from 'tenon-di/interceptors';
import { afterCommit, Transactional } from 'tenon-di/transactions';

export const Db = token<PGlite>('Db');

/** It knows nothing of transactions: its client goes to whichever one the caller is in. */
export class Orders {
  static inject = [Db] as const;
  constructor(private readonly db: PGlite) {}

  @Cache({ seconds: 10, tags: ['orders'] })
  async list(): Promise<string> {
    const { rows } = await this.db.query<{ item: string }>('select item from orders order by item');
    const items = rows.map(({ item }) => item).join(', ');
    console.log(`  postgres: orders are ${items}`);
    return items;
  }

  @Evict({ tags: ['orders'] })
  async add(item: string): Promise<void> {
    await this.db.query('insert into orders values ($1)', [item]);
  }
}

export class Checkout {
  static inject = [Orders] as const;
  constructor(private readonly orders: Orders) {}

  @Transactional()
  async buy(item: string, amount: number): Promise<string> {
    await this.orders.add(item);
    afterCommit(() => console.log(`  mail: thank you for ordering ${item}`));
    // This list has the new row, which may yet be rolled back, so the cache does not keep it.
    const items = await this.orders.list();
    if (amount > 100) throw new Error(`${amount} is over the limit`);
    return `paid ${amount} for ${items}`;
  }
}
