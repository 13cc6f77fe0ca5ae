// Each workload builds a container and gives the function that serves one request from it.
import { anyKey, compose, factory, index, keyed, lazy, owned, serviceKey, token } from 'tenon-di';
import type { Factory, Index, Lazy, Owned } from 'tenon-di';
import { inOneScope } from './one-scope.js';
import { Handler, Pool, requests, UnitOfWork, User } from './wiring.js';
import type { Workload } from './wiring.js';

/** The workloads by the rule that each proves. */
export const workloads: Record<string, Workload> = {
  'disposed scopes': {
    requests,
    disposals: 1,
    prepare: () => (container, id) => {
      const scope = container.beginScope('request').provide(User, { id });
      scope.resolve(Handler);
      return scope.dispose();
    },
  },

  'scopes that overlap, and end out of order': {
    requests,
    disposals: 1,
    prepare() {
      const open = new Array<{ dispose(): Promise<void> } | undefined>(100);
      return async (container, id) => {
        const scope = container.beginScope();
        scope.resolve(UnitOfWork);
        const place = (id * id) % 97;
        await open[place]?.dispose();
        open[place] = scope;
        if (id === requests - 1) for (const each of open) await each?.dispose();
      };
    },
  },

  'abandoned scopes that own nothing to dispose': {
    requests,
    disposals: 0,
    prepare(builder) {
      const Greeting = token<object>('Greeting');
      builder
        .registerFactory([User, Pool], (user, pool) => ({ user, pool }))
        .as(Greeting)
        .scoped();
      return (container, id) => container.beginScope().provide(User, { id }).resolve(Greeting);
    },
  },

  'abandoned scopes whose children were disposed, or whose async work is done': {
    requests,
    disposals: 1,
    prepare(builder) {
      const Profile = token<object>('Profile');
      builder
        .registerAsyncFactory([], async () => ({}))
        .as(Profile)
        .scoped();
      return async (container, id) => {
        const abandoned = container.beginScope();
        if (id % 2) await abandoned.resolveAsync(Profile);
        const child = abandoned.beginScope();
        child.resolve(UnitOfWork);
        await child.dispose();
        if (id % 3) await abandoned.resolveAsync(Profile);
      };
    },
  },

  'scopes that have registrations of their own': {
    requests: 2000,
    disposals: 1,
    prepare(builder) {
      class AuditedHandler extends Handler {
        constructor(inner: Handler) {
          super(inner.work, inner.user);
        }
      }
      class MeteredPool extends Pool {
        constructor(readonly inner: Pool) {
          super();
        }
      }
      // An inherited decorator must not remember the registrations of the scopes that it was applied to.
      builder.registerDecorator(Pool, MeteredPool, [Pool]);
      return (container, id) => {
        const scope = container.beginScope((more) => {
          more.registerInstance({ id }).as(User);
          more.register(Pool).singleton();
          more.registerDecorator(Handler, AuditedHandler, [Handler]);
        });
        scope.resolve(Handler);
        return scope.dispose();
      };
    },
  },

  'owned instances that a singleton makes and disposes': {
    requests,
    disposals: 1,
    prepare(builder) {
      class Worker {
        constructor(readonly begin: Factory<Owned<UnitOfWork>>) {}
      }
      builder.register(Worker, [factory(owned(UnitOfWork))]).singleton();
      return (container) => container.resolve(Worker).begin().dispose();
    },
  },

  'concurrent async resolves': {
    requests,
    disposals: 1,
    prepare(builder) {
      const Settings = token<object>('Settings');
      const Session = token<object>('Session');
      builder
        .registerAsyncFactory([], async () => ({}))
        .as(Settings)
        .singleton();
      builder
        .registerAsyncFactory([Settings, UnitOfWork], async (settings, work) => ({ settings, work }))
        .as(Session)
        .scoped();
      return async (container) => {
        const scope = container.beginScope();
        await Promise.all([scope.resolveAsync(Session), scope.resolveAsync(Session), scope.dispose()]);
      };
    },
  },

  'resolves that fail': {
    requests: 2000,
    disposals: 1,
    prepare(builder) {
      const Broken = token<object>('Broken');
      builder.registerAsyncFactory([UnitOfWork], () => Promise.reject(new Error('Down'))).as(Broken);
      return (container) => container.resolveAsync(owned(Broken)).catch(() => {});
    },
  },

  'a new key in each request, on a transient anyKey registration': {
    requests,
    disposals: 0,
    prepare(builder) {
      class Tenant {
        constructor(readonly name: string) {}
      }
      class Directory {
        constructor(readonly tenants: Index<Tenant>) {}
      }
      builder.register(Tenant, [serviceKey<string>()]).keyed(Tenant, anyKey);
      builder.registerSelector(Tenant, [User], (user) => user);
      builder.register(Directory, [index(Tenant)]).singleton();
      return (container, id) => {
        const scope = container.beginScope().provide(User, { id });
        scope.resolve(Tenant);
        scope.resolveKeyed(Tenant, `tenant ${id}`);
        container.resolve(keyed(Tenant, id));
        container.resolve(Directory).tenants.get(-id);
        return scope.dispose();
      };
    },
  },

  'a new key in each request, on an intercepted anyKey registration': {
    // Interception remembers up to 1,000 keys, so each measurement must come at a multiple of that.
    requests: 4000,
    disposals: 0,
    prepare(builder) {
      class Tenant {
        greet() {}
      }
      builder
        .register(Tenant)
        .keyed(Tenant, anyKey)
        .interceptedBy((invocation) => invocation.proceed());
      return (container, id) => container.resolveKeyed(Tenant, `tenant ${id}`).greet();
    },
  },

  'intercepted scoped services': {
    requests,
    disposals: 1,
    prepare(builder) {
      class Audit {
        constructor(readonly user: Lazy<object>) {}
        intercept(invocation: { proceed(): unknown }) {
          return this.user.value && invocation.proceed();
        }
      }
      builder.register(Audit, [lazy(User)]).scoped();
      builder.register(UnitOfWork, [Pool]).scoped().interceptedBy(Audit);
      return (container, id) => {
        const scope = container.beginScope().provide(User, { id });
        scope.resolve(UnitOfWork).commit();
        return scope.dispose();
      };
    },
  },

  'a pooled object, in a composition with a singleton': {
    requests,
    disposals: 1,
    prepare(builder) {
      const Lease = token<object>('Lease');
      const pooled = new UnitOfWork(new Pool());
      builder
        .registerFactory([Pool], (pool) => compose(pool, pooled))
        .as(Lease)
        .scoped();
      return (container) => {
        const scope = container.beginScope();
        scope.resolve(Lease);
        return scope.dispose();
      };
    },
  },

  'scopes that have stopping hooks': {
    requests,
    disposals: 1,
    prepare(builder) {
      builder
        .register(UnitOfWork, [Pool])
        .scoped()
        .onStopping((work) => work.commit());
      return (container) => {
        const scope = container.beginScope();
        scope.beginScope().resolve(UnitOfWork);
        return scope.dispose();
      };
    },
  },

  'scopes that are started, or fail to start and are abandoned': {
    requests: 2000,
    disposals: 0,
    prepare(builder) {
      builder
        .registerAsyncFactory([User], async (user) => user as { id: number })
        .as('poller')
        .scoped('tenant')
        .onStarted(async ({ id }) => id % 2 && Promise.reject(new Error('Down')));
      return (container, id) =>
        container
          .beginScope('tenant')
          .provide(User, { id })
          .start({ timeoutMs: 60_000 })
          .catch(() => {});
    },
  },

  'async disposers under a time limit': {
    requests: 2000,
    disposals: 1,
    prepare(builder) {
      builder
        .register(UnitOfWork, [Pool])
        .scoped()
        .onRelease(async (work) => work.dispose());
      return (container) => {
        const scope = container.beginScope();
        scope.resolve(UnitOfWork);
        return scope.dispose({ timeoutMs: 60_000 });
      };
    },
  },

  ...inOneScope,
};

/** Shows that the measure can see a leak: the root rightly keeps each scope that it has yet to dispose. */
export const leaking: Workload = {
  requests: 2000,
  disposals: 0,
  prepare: () => (container) => container.beginScope().resolve(UnitOfWork),
};
