import type { Scope } from 'tenon-di';
import { JobRunner } from './job-runner.js';
import { Job, type Queue } from './queue.js';
import type { Settings } from './settings.js';

interface Needs {
  queue: Queue;
  /** The tenant's scope, since that owns the worker. */
  scope: Scope;
  settings: Settings;
}

/** Polls one tenant's queue, and runs each job in a scope of its own. */
export class Worker {
  readonly #needs: Needs;
  #timer: NodeJS.Timeout | undefined;
  #running = 0;

  constructor(needs: Needs) {
    this.#needs = needs;
  }

  start(): void {
    this.#timer = setInterval(() => this.#takeJobs(), this.#needs.settings.pollMs);
  }

  /** It need not wait for the jobs that are running: each keeps its scope open, and disposal waits for that. */
  stop(): void {
    clearInterval(this.#timer);
  }

  #takeJobs(): void {
    const { queue, settings } = this.#needs;
    while (this.#running < settings.concurrency) {
      const job = queue.take();
      if (!job) return;
      this.#running++;
      void this.#run(job)
        // One job's failure must not end the worker.
        .catch((error: Error) => console.log(`job ${job.id}: failed: ${error.message}`))
        .finally(() => this.#running--);
    }
  }

  async #run(job: Job): Promise<void> {
    await using scope = this.#needs.scope.beginScope('job').provide(Job, job);
    await scope.keepOpen(() => scope.resolve(JobRunner).run());
  }
}
