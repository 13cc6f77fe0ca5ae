// Other copies of Tenon find these objects through the shared storage, so they have no #private members.
import { TenonError } from '../../entries/index.js';

/** What a transaction and its savepoints share. */
export interface Transaction {
  /** The driver's `client`. */
  readonly pool: object;
  /** What the driver gave for this transaction. */
  readonly client: object;
  /** What `afterCommit` was given, in order. */
  readonly hooks: { readonly level: Level; readonly hook: () => unknown }[];
  /** What has to run once it is over, committed or not. It is `undefined` from then on. */
  endActions: (() => unknown)[] | undefined;
  savepointCount: number;
  /** Fulfils when the last statement that Tenon itself has sent is answered. */
  statements: Promise<unknown>;
}

/** A transaction, or a savepoint in one: the work that is kept or undone together. One call owns it, and others join. */
export class Level {
  hasEnded = false;
  isRolledBack = false;
  /** Why it can no longer be kept. */
  failure: { readonly label: string; readonly cause: unknown } | undefined;
  /** How many marked calls are running in it, apart from its owner. */
  runningCalls = 0;
  /** How many of those have a savepoint, or wait for one. */
  nestedCalls = 0;
  /** Fulfils when the last of those has ended. */
  lastNestedCall: Promise<unknown> = Promise.resolve();

  constructor(
    readonly transaction: Transaction,
    /** The owner's method. */
    readonly label: string,
    readonly parent?: Level,
  ) {}

  get isOpen(): boolean {
    return !this.hasEnded && (this.parent?.isOpen ?? true);
  }

  get isKept(): boolean {
    return !this.isRolledBack && (this.parent?.isKept ?? true);
  }

  /** Work that has outlived its transaction must not fall back to the pool, where it would commit on its own. */
  needOpen(): void {
    if (this.isOpen) return;
    throw new TenonError(
      'transaction-ended',
      `The transaction of ${this.label} has ended, but work that began in it goes on.\n` +
        "Await that work, start it in afterCommit(), or give it propagation: 'new'.",
    );
  }

  needNoFailure(): void {
    if (!this.failure) return;
    throw new TenonError(
      'transaction-rolled-back',
      `The transaction of ${this.label} is rolled back, because ${this.failure.label} failed in it.\n` +
        "To go on after such a failure, give the call that may fail propagation: 'nested'.",
      { cause: this.failure.cause },
    );
  }

  /** The transaction's client, for the code that runs on this level. */
  use(): object {
    this.needOpen();
    if (!this.nestedCalls) return this.transaction.client;
    throw new TenonError(
      'transaction-blocked',
      `The transaction of ${this.label} was used while a nested call was running, whose rollback would undo that too.\n` +
        'Await the nested call first.',
    );
  }
}
