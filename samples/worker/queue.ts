import { token } from 'tenon-di';

export interface Job {
  /** Such as `acme/1`. */
  readonly id: string;
  readonly type: string;
  readonly customer: string;
}
export const Job = token<Job>('Job');

/** Stands in for one tenant's queue in a message broker. */
export class Queue {
  readonly #tenant: string;
  readonly #waiting: Job[] = [];
  #count = 0;

  constructor({ tenant }: { tenant: string }) {
    this.#tenant = tenant;
  }

  add(type: string, customer: string): Job {
    const job = { id: `${this.#tenant}/${++this.#count}`, type, customer };
    this.#waiting.push(job);
    return job;
  }

  take(): Job | undefined {
    return this.#waiting.shift();
  }
}
