import { all, ContainerBuilder, fields, lazy, meta, parameter, Scope } from 'tenon-di';
import { Pool, Transaction } from './database.js';
import { ChargeCard, Handles, IHandler, SendMail } from './handlers.js';
import { JobRunner } from './job-runner.js';
import { Job, Queue } from './queue.js';
import { Worker } from './worker.js';

/** All of the worker's registrations. It stops short of `build()`, so that `tenon graph` and tests can use it too. */
export default function wireWorker(): ContainerBuilder {
  const builder = new ContainerBuilder();

  // One of each for the process.
  builder.register(Queue).singleton();
  builder
    .registerAsyncFactory([], () => Pool.open())
    .as(Pool)
    .singleton()
    .onRelease((pool) => pool.close());
  builder
    .register(Worker, [fields({ queue: Queue, scope: Scope, concurrency: parameter('concurrency') })])
    .withParameter('concurrency', 2)
    .singleton()
    // Nothing is disposed until this has finished, so the running jobs keep their transactions and the pool.
    .onStopping((worker) => worker.stop());

  // One of each for every job.
  builder.registerScopeValue(Job);
  builder.register(Transaction, [fields({ pool: Pool, job: Job })]).scoped('job');
  builder
    .register(JobRunner, [fields({ job: Job, transaction: Transaction, handlers: all(meta(lazy(IHandler))) })])
    .scoped('job');

  // A new type of job needs only a handler, and a registration like these.
  builder
    .register(SendMail, [fields({ transaction: Transaction })])
    .as(IHandler)
    .withAttribute(Handles, 'mail');
  builder
    .register(ChargeCard, [fields({ transaction: Transaction })])
    .as(IHandler)
    .withAttribute(Handles, 'charge');

  return builder;
}
