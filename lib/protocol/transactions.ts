import { oncePerProcess } from './once-per-process.js';

/** What the cache may ask of the transactions that the running code is in. */
export interface CurrentTransaction {
  /**
   * Runs `action` when each of them ends, committed or not, outside all transactions and before its `afterCommit` hooks.
   * The action is awaited. Those that are over already are passed over.
   */
  atEnd(action: () => unknown): void;
}

/** Carries the current transaction through `await`, timers and callbacks. `AsyncLocalStorage` has this shape. */
interface TransactionStorage {
  getStore(): CurrentTransaction | undefined;
  run<T>(current: CurrentTransaction | undefined, work: () => T): T;
}

/** Where `tenon-di/transactions` leaves its storage at the first transaction, since the main entry cannot import it. */
export const transactionHolder = /* @__PURE__ */ oncePerProcess<{ storage: TransactionStorage | undefined }>(
  'currentTransaction',
  () => ({ storage: undefined }),
);

/** It is `undefined` outside all transactions. Work that has outlived its transaction still counts as inside. */
export function currentTransaction(): CurrentTransaction | undefined {
  return transactionHolder().storage?.getStore();
}

/** Calls `work` so that neither it nor anything that it starts is in a transaction. */
export function outsideTransactions<T>(work: () => T): T {
  return currentTransaction() ? transactionHolder().storage!.run(undefined, work) : work();
}
