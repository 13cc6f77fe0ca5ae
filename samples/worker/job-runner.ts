import type { Lazy, Meta } from 'tenon-di';
import type { Transaction } from './database.js';
import { Handles, type IHandler } from './handlers.js';
import type { Job } from './queue.js';

interface Needs {
  job: Job;
  transaction: Transaction;
  handlers: Meta<Lazy<IHandler>>[];
}

/** Gives one job to the handler for its type, and commits if that succeeds. */
export class JobRunner {
  readonly #needs: Needs;

  constructor(needs: Needs) {
    this.#needs = needs;
  }

  async run(): Promise<void> {
    const { job, transaction, handlers } = this.#needs;
    const handler = handlers.find((each) => each.attribute(Handles) === job.type)?.value;
    if (!handler) throw new Error(`Nothing handles jobs of the type "${job.type}".`);
    // The handlers are lazy, so only this one is built.
    await handler.value.handle(job);
    transaction.commit();
  }
}
