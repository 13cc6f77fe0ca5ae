import { setTimeout as sleep } from 'node:timers/promises';
import type { Job } from './queue.js';

/** Stands in for a database's connection pool. It throws if it is closed too early. */
export class Pool {
  #lent = 0;
  #isClosed = false;

  static async open(): Promise<Pool> {
    await sleep(10);
    console.log('The pool is open.');
    return new Pool();
  }

  acquire(): void {
    if (this.#isClosed) throw new Error('The pool is closed.');
    this.#lent++;
  }

  release(): void {
    this.#lent--;
  }

  close(): void {
    if (this.#lent) throw new Error(`${this.#lent} connections are still in use.`);
    this.#isClosed = true;
    console.log('The pool is closed.');
  }
}

/** Holds one connection for one job. Its scope disposes it, which rolls back what was not committed. */
export class Transaction {
  readonly #pool: Pool;
  readonly #job: Job;
  readonly #rows: string[] = [];
  #isOpen = true;

  constructor({ pool, job }: { pool: Pool; job: Job }) {
    this.#pool = pool;
    this.#job = job;
    pool.acquire();
    console.log(`job ${job.id}: began`);
  }

  write(row: string): void {
    this.#requireOpen();
    this.#rows.push(row);
  }

  commit(): void {
    this.#end(`committed: ${this.#rows.join(', ')}`);
  }

  dispose(): void {
    if (this.#isOpen) this.#end('rolled back');
    this.#pool.release();
  }

  #end(outcome: string): void {
    this.#requireOpen();
    this.#isOpen = false;
    console.log(`job ${this.#job.id}: ${outcome}`);
  }

  #requireOpen(): void {
    if (!this.#isOpen) throw new Error('The transaction has ended.');
  }
}
