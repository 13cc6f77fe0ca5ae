import { token } from 'tenon-di';

export interface Job {
  readonly id: number;
  readonly type: string;
  readonly customer: string;
}
export const Job = token<Job>('Job');

const jobs = [
  { type: 'mail', customer: 'Ada' },
  { type: 'charge', customer: 'Bob' },
  { type: 'charge', customer: 'Cy' },
  { type: 'fax', customer: 'Dee' },
];

/** Stands in for a message broker. It never runs dry, so a signal always finds jobs running. */
export class Queue {
  #taken = 0;

  take(): Job {
    const job = jobs[this.#taken++ % jobs.length]!;
    return { id: this.#taken, ...job };
  }
}
