import type { Scope } from 'tenon-di';
import { JobRunner } from './job-runner.js';
import { Job, type Queue } from './queue.js';

interface Needs {
  queue: Queue;
  scope: Scope;
  /** How many jobs may run at once. */
  concurrency: number;
}

/** Takes jobs from the queue, and runs each in a scope of its own. */
export class Worker {
  readonly #needs: Needs;
  #loops: Promise<void>[] = [];
  #isStopping = false;

  constructor(needs: Needs) {
    this.#needs = needs;
  }

  start(): void {
    this.#loops = Array.from({ length: this.#needs.concurrency }, () => this.#takeJobs());
  }

  /** Takes no more jobs, and settles when those that are running have ended. */
  async stop(): Promise<void> {
    console.log('Taking no more jobs.');
    this.#isStopping = true;
    await Promise.all(this.#loops);
  }

  async #takeJobs(): Promise<void> {
    while (!this.#isStopping) {
      const job = this.#needs.queue.take();
      // One job's failure must not end the worker.
      await this.#run(job).catch((error: Error) => console.log(`job ${job.id}: failed: ${error.message}`));
    }
  }

  async #run(job: Job): Promise<void> {
    await using scope = this.#needs.scope.beginScope('job').provide(Job, job);
    await scope.resolve(JobRunner).run();
  }
}
