import { all, AppSettingsModule, ContainerBuilder, fields, lazy, meta, Scope, TypedSettingsModule } from 'tenon-di';
import { environment } from 'tenon-di/node';
import { Pool, Transaction } from './database.js';
import { ChargeCard, ExportData, Handles, IHandler, SendMail } from './handlers.js';
import { JobRunner } from './job-runner.js';
import { JobsController, Query } from './jobs-controller.js';
import { Job, Queue } from './queue.js';
import { Server } from './server.js';
import { Settings, settingsSchema } from './settings.js';
import { Tenant, Tenants } from './tenants.js';
import { Worker } from './worker.js';

/** All of the service's registrations. It stops short of `build()`, so that `tenon graph` and tests can use it too. */
export default function wireWorker(): ContainerBuilder {
  const builder = new ContainerBuilder();
  builder.registerModule(new AppSettingsModule(environment('WORKER_')));
  builder.registerModule(new TypedSettingsModule(Settings, settingsSchema));

  // Now the build knows how scopes nest. It would refuse a tenant's service that held a job's transaction.
  builder.registerScope('tenant', { provides: [Tenant] });
  builder.registerScope('request', { inside: 'tenant', provides: [Query], resolves: [JobsController] });
  builder.registerScope('job', { inside: 'tenant', provides: [Job], resolves: [JobRunner] });

  // One of each for the process.
  builder
    .registerAsyncFactory([], () => Pool.open())
    .as(Pool)
    .singleton()
    .onRelease((pool) => pool.close());
  builder
    .register(Tenants, [fields({ scope: Scope, settings: Settings })])
    .singleton()
    .onStarted((tenants) => tenants.start());
  builder
    .register(Server, [fields({ tenants: Tenants, settings: Settings })])
    .singleton()
    // It depends on Tenants, so it listens only once every tenant has started.
    .onStarted((server) => server.listen())
    .onStopping((server) => server.stopListening());

  // One of each for every tenant.
  builder.register(Queue, [fields({ tenant: Tenant })]).scoped('tenant');
  builder
    .register(Worker, [fields({ queue: Queue, scope: Scope, settings: Settings })])
    .scoped('tenant')
    .onStarted((worker) => worker.start())
    .onStopping((worker) => worker.stop());

  // One for every request.
  builder.register(JobsController, [fields({ queue: Queue, query: Query })]).scoped('request');

  // One of each for every job.
  builder.register(Transaction, [fields({ pool: Pool, job: Job })]).scoped('job');
  builder
    .register(JobRunner, [fields({ job: Job, transaction: Transaction, handlers: all(meta(lazy(IHandler))) })])
    .scoped('job');

  // A new type of job needs only a handler, and an entry here.
  for (const [type, Handler] of Object.entries({ mail: SendMail, charge: ChargeCard, export: ExportData })) {
    builder
      .register(Handler, [fields({ transaction: Transaction })])
      .as(IHandler)
      .withAttribute(Handles, type);
  }

  return builder;
}
