import { token } from 'tenon-di';
import type { Queue } from './queue.js';

/** The query string of the request that is being served. */
export const Query = token<URLSearchParams>('Query');

export interface Answer {
  readonly status: number;
  readonly text: string;
}

/** Puts a job on the queue of the request's tenant. */
export class JobsController {
  readonly #queue: Queue;
  readonly #query: URLSearchParams;

  constructor({ queue, query }: { queue: Queue; query: URLSearchParams }) {
    this.#queue = queue;
    this.#query = query;
  }

  add(): Answer {
    const [type, customer] = [this.#query.get('type'), this.#query.get('customer')];
    if (!type || !customer) return { status: 400, text: 'Give a type and a customer.' };
    return { status: 202, text: this.#queue.add(type, customer).id };
  }
}
