import type { PGlite } from '@electric-sql/pglite';
import type { Knex } from 'knex';
import { attribute, ContainerBuilder, type Interceptor, token } from 'tenon-di';
import { afterCommit, Transactional, TransactionInterceptor } from 'tenon-di/transactions';
import type { TransactionalOptions, TransactionDriver } from 'tenon-di/transactions';

declare const knex: Knex;
declare const pglite: PGlite;
const Ledger = attribute<TransactionalOptions>('Ledger', { required: true });

const transactions = new TransactionInterceptor({
  client: knex,
  transaction: (work, options) => knex.transaction(work, options),
  execute: (tx, sql) => tx.raw(sql),
});
const driver: TransactionDriver<PGlite, { readonly label?: string }> = {
  client: pglite,
  attribute: Ledger,
  transaction: (work, options) => pglite.transaction(work).then(() => options?.label),
};
export const interceptors: Interceptor[] = [transactions, new TransactionInterceptor(driver)];

// @ts-expect-error -- a driver must begin transactions
new TransactionInterceptor({ client: knex });

class Orders {
  @Transactional()
  @Ledger({ propagation: 'new', isolationLevel: 'Serializable', timeout: 10_000 })
  async place(): Promise<void> {
    afterCommit(async () => {});
    // @ts-expect-error -- the work would have begun already
    afterCommit(Promise.resolve());
  }

  // @ts-expect-error -- there is no such propagation
  @Transactional({ propagation: 'required' })
  async cancel(): Promise<void> {}
}
Transactional.on(Orders, 'cancel');

const builder = new ContainerBuilder().registerInterceptor(transactions).registerInterceptor(transactions, Ledger);
builder.register(Orders).withAttribute(Transactional);
builder.registerInstance(transactions.client).as(token<Knex>('Db'));
// @ts-expect-error -- the client has the type of the pool
builder.registerInstance(transactions.client).as(token<PGlite>('Db'));
// @ts-expect-error -- only attributes follow the interceptor
builder.registerInterceptor(transactions, 'Ledger');
// @ts-expect-error -- a misspelt option would guard nothing
attribute('Authorize', { require: true });
