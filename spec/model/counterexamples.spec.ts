// Rules that are easy to break where features meet, each cut down to its smallest case.
import { setImmediate as nextTurn } from 'node:timers/promises';
import { expect } from 'chai';
import { anyKey, ContainerBuilder, keyed, lazy, token } from 'tenon-di';

describe('a scope value that is declared twice', () => {
  const User = token<string>('User');

  it('is found by a collection once it is provided', () => {
    const builder = new ContainerBuilder();
    builder.registerScopeValue(User);
    builder.registerScopeValue(User);
    const scope = builder.build().beginScope().provide(User, 'Ada');

    expect(new Set(scope.resolveAll(User))).to.deep.equal(new Set(['Ada']));
  });

  it('is still seen by a descendant that declares it again', () => {
    const builder = new ContainerBuilder();
    builder.registerScopeValue(User);
    const request = builder.build().beginScope().provide(User, 'Ada');
    const child = request.beginScope((more) => more.registerScopeValue(User));

    expect(child.resolve(User)).to.equal('Ada');
  });
});

describe('resolveAsync in a configured scope', () => {
  it('awaits what an outer tagged scope builds from its own registrations', async () => {
    const Connection = token<string>('Connection');
    const Session = token<string>('Session');
    const Handler = token<string>('Handler');
    const builder = new ContainerBuilder();
    builder.registerAsyncFactory([], async () => 'remote').as(Connection);
    builder
      .registerFactory([Connection], (connection) => connection)
      .as(Session)
      .scoped('request');
    builder.registerFactory([Session], (session) => session).as(Handler);
    const request = builder.build().beginScope('request');
    const configured = request.beginScope((more) => more.registerFactory([], () => 'local').as(Connection));

    expect(await configured.beginScope('request').resolveAsync(Handler)).to.equal('local');
    expect(await configured.resolveAsync(Handler)).to.equal('remote');
  });
});

describe('a cycle', () => {
  it('fails the build even where the same service is also taken lazily', () => {
    const [Orders, Customers] = [token('Orders'), token('Customers')];
    const builder = new ContainerBuilder();
    builder.registerFactory([Customers], (customers) => ({ customers })).as(Orders);
    builder.registerFactory([lazy(Orders), Orders], (later, orders) => ({ later, orders })).as(Customers);

    expect(builder.inspect().problems.map(({ code }) => code)).to.deep.equal(['circular-dependency']);
  });
});

describe("a disposer's lazy", () => {
  it('gives a registered instance that nobody has resolved yet', async () => {
    const Log = token<string[]>('Log');
    const log = [];
    class Work {
      constructor(readonly log) {}
      dispose() {
        this.log.value.push('disposed');
      }
    }
    const builder = new ContainerBuilder();
    builder.registerInstance(log).as(Log);
    builder.register(Work, [lazy(Log)]).scoped();
    const scope = builder.build().beginScope();
    scope.resolve(Work);

    await scope.dispose();

    expect(log).to.deep.equal(['disposed']);
  });

  describe('in a keyed service, of a registration that also answers any key', () => {
    class Queue {}
    const Worker = token('Worker');

    async function readWhileDisposing(resolveFirst) {
      const builder = new ContainerBuilder();
      builder.register(Queue).as(Queue).keyed(Queue, anyKey).scoped();
      let read;
      builder
        .registerAsyncFactory([lazy(Queue)], async (queue) => ({ dispose: () => (read = queue.value) }))
        .keyed(Worker, 'mail');
      const scope = builder.build().beginScope();
      const existing = resolveFirst(scope);
      await scope.resolveAsync(keyed(Worker, 'mail'));
      const failure = await scope.dispose().catch((error) => error.errors[0]);
      return { existing, read, failure };
    }

    it('gives the unkeyed instance that the scope has', async () => {
      const { existing, read } = await readWhileDisposing((scope) => scope.resolve(Queue));

      expect(read).to.equal(existing);
    });

    it("builds none, even if the scope has one under the service's own key", async () => {
      const { failure } = await readWhileDisposing((scope) => scope.resolveKeyed(Queue, 'mail'));

      expect(failure?.code).to.equal('scope-disposed');
    });
  });
});

describe('when the disposals of a scope and of the container overlap', () => {
  function setUp() {
    const events = [];
    const builder = new ContainerBuilder();
    for (const name of ['Connection', 'Consumer']) {
      builder
        .registerFactory([], () => ({}))
        .as(name)
        .scoped()
        .onStopping(async () => {
          events.push(`stopping ${name}`);
          await nextTurn();
          events.push(`stopped ${name}`);
        });
    }
    const container = builder.build();
    return { events, container, scope: container.beginScope() };
  }

  const inOrder = ['stopping Consumer', 'stopped Consumer', 'stopping Connection', 'stopped Connection'];

  for (const first of ['scope', 'container']) {
    it(`each onStopping hook is awaited before the next, if the ${first} began`, async () => {
      const { events, container, scope } = setUp();
      scope.resolve('Connection');
      scope.resolve('Consumer');

      await Promise.all((first === 'scope' ? [scope, container] : [container, scope]).map((each) => each.dispose()));

      expect(events).to.deep.equal(inOrder);
    });
  }

  it("the scope's hook is awaited before that of its child", async () => {
    const { events, container, scope } = setUp();
    scope.resolve('Consumer');
    scope.beginScope().resolve('Connection');

    await Promise.all([scope.dispose(), container.dispose()]);

    expect(events).to.deep.equal(inOrder);
  });
});
