import { PGlite } from '@electric-sql/pglite';
import { attribute, type Attribute, ContainerBuilder } from 'tenon-di';
import {
  Transactional,
  type TransactionalOptions,
  type TransactionDriver,
  TransactionInterceptor,
} from 'tenon-di/transactions';

let starting: Promise<PGlite> | undefined;

/** One PostgreSQL serves all specs, since it takes seconds to start. It has a single connection. */
export async function emptyDatabase(): Promise<PGlite> {
  const pool = await (starting ??= PGlite.create());
  await pool.exec('create table if not exists rows (name text unique deferrable); delete from rows');
  return pool;
}

export function driverFor(pool: PGlite): TransactionDriver<PGlite> {
  return {
    client: pool,
    transaction: (work) => pool.transaction(work),
    execute: (transaction, sql) => transaction.exec(sql),
  };
}

export async function namesIn(client: PGlite): Promise<string[]> {
  return (await client.query<{ name: string }>('select name from rows order by name')).rows.map(({ name }) => name);
}

type Run = <T>(work: () => T) => Promise<Awaited<T>>;

/** Gives a marked method that does whatever work it is given. */
export function runnerOf(
  transactions: TransactionInterceptor,
  options?: TransactionalOptions,
  mark: Attribute<TransactionalOptions> = Transactional,
): Run {
  class Runner {
    @mark(options)
    async run(work: () => unknown): Promise<unknown> {
      return await work();
    }
  }
  const builder = new ContainerBuilder().registerInterceptor(transactions);
  builder.register(Runner);
  return builder.build({ warnings: 'throw' }).resolve(Runner).run as Run;
}

export async function setUp() {
  const pool = await emptyDatabase();
  const transactions = new TransactionInterceptor(driverFor(pool));
  const db = transactions.client;
  return {
    pool,
    transactions,
    db,
    add: (name: string) => db.query('insert into rows values ($1)', [name]),
    committed: () => namesIn(pool),
    joined: runnerOf(transactions),
    alone: runnerOf(transactions, { propagation: 'new' }),
    nested: runnerOf(transactions, { propagation: 'nested' }),
  };
}

export type Setup = Awaited<ReturnType<typeof setUp>>;

const LedgerTransactional = attribute<TransactionalOptions>('LedgerTransactional', { required: true });

/** A second database, in memory. A transaction is a list of its own, which a commit appends. */
export function ledger() {
  const lines: string[] = [];
  const transactions = new TransactionInterceptor({
    client: lines,
    attribute: LedgerTransactional,
    async transaction(work) {
      const added: string[] = [];
      await work(added);
      lines.push(...added);
    },
  });
  const runner = (options?: TransactionalOptions) => runnerOf(transactions, options, LedgerTransactional);
  return { lines, client: transactions.client, joined: runner(), alone: runner({ propagation: 'new' }) };
}

export function gate(): { passed: Promise<void>; open: () => void } {
  let open!: () => void;
  return { passed: new Promise((resolve) => (open = resolve)), open };
}

export function fail(error: unknown = new Error('failed')): never {
  throw error;
}
