import { AsyncLocalStorage } from 'node:async_hooks';
import { TenonError } from '../../entries/index.js';
import {
  currentTransaction,
  outsideTransactions,
  transactionHolder,
  type CurrentTransaction,
} from '../../protocol/transactions.js';
import { isFunction } from '../../util/values.js';
import type { Level } from './level.js';

/** The levels that the running code is in, of any database, as a list that begins with the innermost. */
class Context implements CurrentTransaction {
  constructor(
    readonly level: Level,
    readonly outer: Context | undefined,
  ) {}

  atEnd(action: () => unknown): void {
    const { endActions } = this.level.transaction;
    if (endActions?.at(-1) !== action) endActions?.push(action);
    this.outer?.atEnd(action);
  }
}

function currentContext(): Context | undefined {
  return currentTransaction() as Context | undefined;
}

/** The innermost level of this pool that the running code is in, or began in. */
export function currentLevelOf(pool: object): Level | undefined {
  let context = currentContext();
  while (context && context.level.transaction.pool !== pool) context = context.outer;
  return context?.level;
}

export function runOnLevel<T>(level: Level, work: () => T): T {
  const outer = currentContext();
  // The storage is made on first use, since it slows every promise in the process.
  const storage = (transactionHolder().storage ??= new AsyncLocalStorage<CurrentTransaction | undefined>());
  return outer?.level === level ? work() : storage.run(new Context(level, outer), work);
}

/** The transaction's outcome is settled by now, so a failure must not look like the method's. */
export function runHook(hook: () => unknown): Promise<void> {
  return outsideTransactions(async () => {
    try {
      await hook();
    } catch (error) {
      console.error('An afterCommit hook failed:', error);
    }
  });
}

/**
 * Runs the hook once the innermost transaction has committed, outside all transactions, or at once if there is none.
 * A rollback drops it. The transaction's caller waits for it, and its failure goes to `console.error`.
 */
export function afterCommit(hook: () => unknown): void {
  if (!isFunction(hook)) {
    throw new TenonError('invalid-registration', 'afterCommit() needs a function.\nWrite afterCommit(() => …).');
  }
  const level = currentContext()?.level;
  if (!level) return void runHook(hook);
  level.needOpen();
  level.transaction.hooks.push({ level, hook });
}
