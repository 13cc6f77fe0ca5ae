import { setTimeout as sleep } from 'node:timers/promises';
import { attribute, token } from 'tenon-di';
import type { Transaction } from './database.js';
import type { Job } from './queue.js';

export interface IHandler {
  handle(job: Job): Promise<void>;
}
export const IHandler = token<IHandler>('IHandler');

/** Marks a handler with the type of job that it takes. */
export const Handles = attribute<string>('Handles');

export class SendMail implements IHandler {
  readonly #transaction: Transaction;

  constructor({ transaction }: { transaction: Transaction }) {
    this.#transaction = transaction;
  }

  async handle({ customer }: Job): Promise<void> {
    await sleep(60); // The mail server takes a while.
    this.#transaction.write(`mailed ${customer}`);
  }
}

export class ChargeCard implements IHandler {
  readonly #transaction: Transaction;

  constructor({ transaction }: { transaction: Transaction }) {
    this.#transaction = transaction;
  }

  async handle({ customer }: Job): Promise<void> {
    this.#transaction.write(`charged ${customer}`);
    await sleep(110); // So does the bank.
    if (customer === 'Cy') throw new Error('The card was declined.');
  }
}

/** Stands for the job that is stuck on the day of a deployment. */
export class ExportData implements IHandler {
  readonly #transaction: Transaction;

  constructor({ transaction }: { transaction: Transaction }) {
    this.#transaction = transaction;
  }

  async handle({ customer }: Job): Promise<void> {
    await sleep(3_600_000);
    this.#transaction.write(`exported ${customer}`);
  }
}
