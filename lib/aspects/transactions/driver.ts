import type { Interceptor } from '../../entries/index.js';
import { marksKey } from '../../protocol/marks.js';
import { hasOnly, isOptional } from '../../util/options.js';
import { isFunction, isObject } from '../../util/values.js';
import { badOptions } from '../options.js';

/** The options that Knex, Kysely and Drizzle spell alike. For others, annotate the driver's `options` parameter. */
export interface SqlOptions {
  readonly isolationLevel?: 'read uncommitted' | 'read committed' | 'repeatable read' | 'serializable';
}

/** How `TransactionInterceptor` uses your database library. */
export interface TransactionDriver<Client extends object = object, Options = SqlOptions> {
  /** The pool, which serves whatever runs outside a transaction. Drivers with the same client share transactions. */
  readonly client: Client;
  /**
   * Begins a transaction, and awaits `work` with its client. It commits if `work` fulfils, and otherwise rolls back.
   *
   * @param options The mark without `propagation`, or `undefined` if that leaves nothing.
   */
  transaction(work: (transaction: unknown) => Promise<void>, options: Options | undefined): PromiseLike<unknown>;
  /** Runs a statement in a transaction. It allows `'nested'`, and shows an SQL error that a method has swallowed. */
  execute?(transaction: Client, sql: string): PromiseLike<unknown>;
  /** A mark of your own, in place of `Transactional`, for a second database. */
  readonly attribute?: NonNullable<Interceptor['handlesAttributes']>[number];
}

export function checkDriver(driver: unknown): void {
  const isWellFormed =
    isObject(driver) &&
    // A driver that is an instance of a class may have fields of its own.
    (driver.constructor?.name !== 'Object' || hasOnly(driver, ['client', 'transaction', 'execute', 'attribute'])) &&
    isObject(driver.client) &&
    isFunction(driver.transaction) &&
    isOptional(driver.execute, 'function') &&
    (driver.attribute === undefined || (isFunction(driver.attribute) && marksKey in driver.attribute));
  if (isWellFormed) return;
  throw badOptions(
    'TransactionInterceptor',
    'Give client, which is your pool, and transaction(work, options). You may add execute(transaction, sql) and attribute, and nothing else.',
  );
}
