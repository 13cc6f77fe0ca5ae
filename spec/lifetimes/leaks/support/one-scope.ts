// A scope may keep nothing that grows with the number of calls, beyond what it must dispose or share.
import { all, argument, compose, factory, fields, index, lazy, meta, optional, owned, token } from 'tenon-di';
import type { ContainerBuilder, Scope } from 'tenon-di';
import { Handler, Pool, requests, UnitOfWork, User } from './wiring.js';
import type { Workload } from './wiring.js';

/** A workload whose calls all go to one scope, which stays open. */
function calling(prepare: (builder: ContainerBuilder) => (scope: Scope, id: number) => unknown, others = {}): Workload {
  return {
    requests,
    disposals: 0,
    ...others,
    prepare(builder) {
      const call = prepare(builder);
      let scope: Scope | undefined;
      return (container, id) => call((scope ??= container.beginScope().provide(User, {})), id);
    },
  };
}

export const inOneScope: Record<string, Workload> = {
  'one scope that is given a value again and again': calling(
    () => (scope, id) => scope.provide(User, { id }).resolve(Handler),
  ),

  'one scope that is asked for new relationships and passed parameters': calling(
    (builder) => {
      const Echo = token<object>('Echo');
      builder.registerFactory([argument('text')], (text) => ({ text })).as(Echo);
      return (scope, id) => {
        scope.resolve(fields({ handlers: all(meta(lazy(Handler))) })).handlers[0]!.value.value.work.commit();
        scope.resolve(factory(Echo))({ text: id });
        scope.resolve(Echo, { text: id });
      };
    },
    { requests: 6000 },
  ),

  'one scope that is asked about services and keys that do not exist': calling(
    () => (scope, id) => {
      scope.isRegistered(`service ${id}`);
      scope.tryResolve(token(`token ${id}`));
      scope.resolve(optional(class {}));
      scope.resolveAll(`collection ${id}`);
      scope.resolve(index(Pool)).has(id);
    },
    { requests: 6000 },
  ),

  'one scope whose factories hand on objects that have an owner': calling((builder) => {
    const [Alias, Released, Joined] = ['Alias', 'Released', 'Joined'].map((name) => token<object>(name));
    const connection = {};
    builder.registerFactory([UnitOfWork], (work) => work).as(Alias);
    builder
      .registerFactory([], () => connection)
      .as(Released)
      .onRelease(() => {});
    builder.registerFactory([Pool], (pool) => compose(pool, {})).as(Joined);
    return (scope) => [Alias, Released, Joined].map((service) => scope.resolve(service));
  }),

  'one scope that makes transients which it need not dispose': calling((builder) => {
    class Greeter {
      greet() {}
    }
    class Counter {}
    class Socket {
      dispose() {}
    }
    builder
      .register(Greeter)
      .withMixin(Counter)
      .interceptedBy((invocation) => invocation.proceed())
      .onActivated([Pool], () => {});
    builder.register(Socket).externallyOwned();
    return (scope) => [scope.resolve(Greeter).greet(), scope.resolve(Socket)];
  }),

  'one scope that is kept open, awaits transients, and gives out owned values': calling(
    (builder) => {
      const Profile = token<object>('Profile');
      builder.registerAsyncFactory([User], async (user) => ({ user })).as(Profile);
      const [OwnedWork, OwnedPool] = [owned(UnitOfWork), owned(Pool)];
      return (scope) =>
        scope.keepOpen(async () => {
          await scope.resolveAsync(Profile);
          await scope.resolve(OwnedWork).dispose();
          // It holds nothing of its own, so it may be dropped.
          scope.resolve(OwnedPool);
        });
    },
    { disposals: 1 },
  ),

  'one scope whose shared services fail, and are tried again by several callers': calling(
    (builder) => {
      const [Broken, Caller] = [token<object>('Broken'), token<object>('Caller')];
      builder
        .registerAsyncFactory([UnitOfWork], () => Promise.reject(new Error('Down')))
        .as(Broken)
        .scoped();
      builder.registerFactory([Broken], (broken) => ({ broken })).as(Caller);
      return (scope) => Promise.allSettled([scope.resolveAsync(Broken), scope.resolveAsync(Caller)]);
    },
    { requests: 2000 },
  ),

  'one scope whose children each have a new tag, hooks and a disposer that fails': calling(
    (builder) => {
      builder
        .register(UnitOfWork, [Pool])
        .scoped()
        .onStopping((work) => work.commit())
        .onRelease((work) => {
          work.dispose();
          throw new Error('Stuck');
        });
      return (scope, id) => {
        const child = scope.beginScope(`job ${id}`);
        child.resolve(Handler);
        return child.dispose().catch(() => {});
      };
    },
    { requests: 6000, disposals: 1 },
  ),

  'one construction that resolves for as long as the scope lives': calling((builder) => {
    const Loop = token<object>('Loop');
    const Message = token<object>('Message');
    builder.registerAsyncFactory([UnitOfWork], async (work) => ({ work })).as(Message);
    let inside: Scope | undefined;
    let finish: (result: object) => void;
    builder
      .registerAsyncFactory((scope) => {
        inside = scope;
        return new Promise<object>((resolve) => (finish = resolve));
      })
      .as(Loop);
    return async (scope, id) => {
      if (id === 0) void scope.resolveAsync(Loop);
      await inside!.resolveAsync(Message);
      if (id === requests - 1) finish({});
    };
  }),
};
