import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import { expect } from 'chai';
import {
  all,
  compose,
  type ContainerBuilder,
  factory,
  fields,
  type Invocation,
  keyed,
  lazy,
  owned,
  parameter,
} from 'tenon-di';
import { describeEachEngine } from '../support/engines.js';
import { idle, probes, raise } from '../support/fixtures.js';
import { failure, repeatedly, repeatedlyAsync } from '../support/wiring.js';

const passOn = (call: Invocation) => call.proceed();

class Pool {
  made = 0;
  released = 0;
  readonly #idle: object[] = [];

  acquire(): object {
    return this.#idle.pop() ?? this.#make();
  }

  release(connection: object): void {
    this.released++;
    this.#idle.push(connection);
  }

  #make(): object {
    this.made++;
    const connection = { query() {}, [Symbol.dispose]: () => this.release(connection) };
    return connection;
  }
}

describeEachEngine('an object that a pool lends', (build) => {
  const { Extra } = probes();
  const borrowing = (b: ContainerBuilder) => b.registerFactory([Pool], (pool) => pool.acquire());
  const ways = {
    'a scoped factory': (b) => borrowing(b).as('connection').scoped(),
    'a transient factory': (b) => borrowing(b).as('connection'),
    'a factory that takes the scope': (b) =>
      b.registerFactory((scope) => scope.resolve(Pool).acquire()).as('connection'),
    'an async factory': (b) =>
      b
        .registerAsyncFactory([Pool], async (pool) => pool.acquire())
        .as('connection')
        .scoped(),
    'an intercepted factory': (b) => borrowing(b).as('connection').scoped().interceptedBy(passOn),
    'a factory with a mixin': (b) => borrowing(b).as('connection').scoped().withMixin(Extra),
    'a factory that composes it': (b) =>
      b.registerFactory([Pool], (pool) => compose(pool.acquire(), new Extra())).as('connection'),
    'a factory with onRelease': (b) =>
      borrowing(b)
        .as('connection')
        .onRelease((each) => each[Symbol.dispose]()),
    'a factory that another hands on': (b) => [
      borrowing(b).as('borrowed').scoped(),
      b.registerFactory(['borrowed'], (each) => each).as('connection'),
    ],
    'a selector': (b) => [borrowing(b).keyed('connection', 1), b.registerSelector('connection', [], () => 1)],
    'a decorator that hands it on': (b) => [
      borrowing(b).as('connection').scoped(),
      b.registerDecorator('connection', ['connection'], (each) => each),
    ],
  };
  for (const [title, wire] of Object.entries(ways)) {
    it(`goes back after each of 100 requests, through ${title}`, async () => {
      const container = build((b) => [b.register(Pool).singleton(), wire(b)]);
      for (let request = 0; request < 100; request++) {
        await using scope = container.beginScope();
        await scope.resolveAsync('connection');
      }
      const pool = container.resolve(Pool);
      await container.dispose();
      expect(pool).to.include({ made: 1, released: 100 });
    });
  }

  it('goes back each time, when the container itself constructed it for its first borrower', async () => {
    const free: Connection[] = [];
    class Connection {
      dispose() {
        free.push(this);
      }
    }
    const container = build((b) => {
      b.register(Connection);
      b.registerFactory([factory(Connection)], (make) => free.pop() ?? make())
        .as('connection')
        .scoped();
    });
    const seen = new Set();
    await repeatedlyAsync(async () => {
      const scope = container.beginScope();
      seen.add(scope.resolve('connection'));
      await scope.dispose();
      expect(free)
        .to.eql([...seen])
        .and.have.length(1);
    });
  });

  it('goes back each time, when a constructor returns it', async () => {
    class Borrowed {
      constructor(pool: Pool) {
        return pool.acquire();
      }
    }
    const container = build((b) => [b.register(Pool).singleton(), b.register(Borrowed, [Pool]).scoped()]);
    for (let request = 0; request < 10; request++) {
      await using scope = container.beginScope();
      scope.resolve(Borrowed);
    }
    expect(container.resolve(Pool)).to.include({ made: 1, released: 10 });
  });

  it('goes back each time that one scope borrows it through owned()', async () => {
    const scope = build((b) => [b.register(Pool).singleton(), borrowing(b).as('connection')]).beginScope();
    await repeatedlyAsync(() => scope.resolve(owned('connection')).dispose());
    const pool = scope.resolve(Pool);
    await scope.dispose();
    expect(pool).to.include({ made: 1, released: 3 });
  });
});

describeEachEngine('a singleton that a request hands on', (build) => {
  const ways = {
    'as the host of compose()': (b, { Shared, Extra }) =>
      b.registerFactory([Shared], (each) => compose(each, new Extra())),
    'as a later part of compose()': (b, { Shared, Extra }) =>
      b.registerFactory([Shared], (each) => compose(new Extra(), each)),
    'inside nested compose() calls': (b, { Shared, Extra }) =>
      b.registerFactory([Shared], (each) => compose(compose({}, each), new Extra())),
    'with a mixin': (b, { Shared, Extra }) => b.registerFactory([Shared], (each) => each).withMixin(Extra),
    'as a mixin': (b, { Shared, Extra }) => b.register(Extra).withMixin(Shared),
    'with an interceptor': (b, { Shared, Extra }) =>
      b.registerFactory([Shared, Extra], (each) => each).interceptedBy(passOn),
    'out of a lazy': (b, { Shared, Extra }) => b.registerFactory([lazy(Shared), Extra], (each) => each.value),
    'from an async factory': (b, { Shared, Extra }) => b.registerAsyncFactory([Shared, Extra], async (each) => each),
    'out of a constructor': (b, { Shared, Extra }) =>
      b.register(
        class {
          constructor(shared: object) {
            return shared;
          }
        },
        [Shared, Extra],
      ),
  };
  const sources = {
    class: (b, Shared) => b.register(Shared).singleton(),
    'intercepted class': (b, Shared) => b.register(Shared).singleton().interceptedBy(passOn),
    'class with class interception': (b, Shared) =>
      b.register(Shared).singleton().interceptedBy(passOn).enableClassInterception(),
    factory: (b, Shared) =>
      b
        .registerFactory([], () => new Shared())
        .as(Shared)
        .singleton(),
    'frozen object': (b, Shared) =>
      b
        .registerFactory([], () => Object.freeze(new Shared()))
        .as(Shared)
        .singleton(),
    'class with onRelease': (b, Shared) =>
      b
        .register(Shared)
        .singleton()
        .onRelease((each) => each.dispose()),
  };
  const usersOwn = {
    instance: (b, Shared) => b.registerInstance(new Shared()),
    'externally owned': (b, Shared) => b.register(Shared).singleton().externallyOwned(),
  };

  async function disposedAfterRequests(registerShared, handOn): Promise<string[]> {
    const log: string[] = [];
    const { Shared, Extra } = probes(log);
    const container = build((b) => {
      registerShared(b, Shared);
      b.register(Extra);
      handOn(b, { Shared, Extra }).as('handed on').scoped();
    });
    await repeatedlyAsync(async () => {
      const scope = container.beginScope();
      await scope.resolveAsync('handed on');
      await scope.dispose();
      expect(log.splice(0), String(registerShared)).to.eql(['Extra']);
    });
    await container.dispose();
    return log;
  }

  for (const [title, handOn] of Object.entries(ways)) {
    it(`is disposed by the root alone, or never if it is the user's: ${title}`, async () => {
      for (const [kind, source] of Object.entries(sources))
        expect(await disposedAfterRequests(source, handOn), kind).to.eql(['Shared']);
      for (const [kind, source] of Object.entries(usersOwn))
        expect(await disposedAfterRequests(source, handOn), kind).to.eql([]);
    });
  }
});

describeEachEngine('a composed object', (build) => {
  const ways = {
    'a factory': (b, make) => b.registerFactory([], make),
    'an async factory': (b, make) => b.registerAsyncFactory([], async () => make()),
    'an intercepted factory': (b, make) => b.registerFactory([], make).interceptedBy(passOn),
    'a factory that composes it again': (b, make) => b.registerFactory([], () => compose({}, make())),
    'a factory that another hands on': (b, make) => (
      b.registerFactory([], make).as('first'),
      b.registerFactory(['first'], (each) => each)
    ),
    'a constructor': (b, make) =>
      b.register(
        class {
          constructor() {
            return make();
          }
        },
      ),
  };
  for (const [title, wire] of Object.entries(ways)) {
    it(`has each of its parts disposed once, the last first, when it comes from ${title}`, async () => {
      const log: string[] = [];
      const { First, Second } = probes(log);
      const container = build((b) => wire(b, () => compose(new First(), { plain: true }, new Second())).as('whole'));
      await repeatedlyAsync(async () => {
        const scope = container.beginScope();
        await scope.resolveAsync('whole');
        await scope.dispose();
        expect(log.splice(0)).to.eql(['Second', 'First']);
      });
    });
  }

  it('leaves a provided value among its parts to the user', async () => {
    const log: string[] = [];
    const { Socket, Extra } = probes(log);
    const container = build((b) => {
      b.registerScopeValue(Socket);
      b.registerFactory([Socket], (socket) => compose(socket, new Extra())).as('whole');
    });
    await repeatedlyAsync(async () => {
      const scope = container.beginScope().provide(Socket, new Socket());
      scope.beginScope().resolve('whole');
      await scope.dispose();
      expect(log.splice(0)).to.eql(['Extra']);
    });
  });
});

describeEachEngine('what a disposer may use', (build) => {
  let log: string[];
  beforeEach(() => void (log = []));

  class Transaction {
    dispose() {
      log.push('closed');
    }
  }
  class Recording {
    constructor(readonly transaction: Transaction) {}
    intercept(call: Invocation) {
      if (call.method === 'flush') log.push('intercepted');
      return call.proceed();
    }
  }
  class Repository {
    flush() {
      log.push('flushed');
    }
    dispose() {
      this.flush();
    }
  }
  const later = async (call: () => unknown) => (await idle(), call());
  const transactions = {
    scoped: (b) => b.register(Transaction).scoped(),
    transient: (b) => b.register(Transaction),
    async: (b) =>
      b
        .registerAsyncFactory([], () => later(() => new Transaction()))
        .as(Transaction)
        .scoped(),
  };
  const ways = {
    "a class interceptor's dependency": [
      (each) => each.interceptedBy(Recording).enableClassInterception(),
      ['intercepted'],
    ],
    'the same, from a collection': [
      (each) => each.interceptedBy(all(Recording)).enableClassInterception(),
      ['intercepted'],
    ],
    'a property': [(each) => each.withProperty('transaction', Transaction), []],
    "a hook's dependency": [(each) => each.onActivated([Transaction], () => {}), []],
    "an async hook's dependency": [(each) => each.onActivatedAsync([fields({ Transaction })], idle), []],
  };
  for (const [title, [use, first]] of Object.entries(ways)) {
    it(`is disposed after the service: ${title}`, async () => {
      for (const [kind, registerTransaction] of Object.entries(transactions)) {
        const container = build((b) => [
          registerTransaction(b),
          b.register(Recording, [Transaction]),
          use(b.register(Repository).scoped()),
        ]);
        await repeatedlyAsync(async () => {
          const scope = container.beginScope();
          await scope.resolveAsync(Repository);
          await scope.dispose();
          expect(log.splice(0), kind).to.eql([...first, 'flushed', 'closed']);
        });
      }
    });
  }

  it("is disposed after the service: the dependency of an interceptor of the service's dependency", async () => {
    class Checkout {
      constructor(readonly repository: Repository) {}
      dispose() {
        this.repository.flush();
      }
    }
    const container = build((b) => {
      b.register(Transaction).scoped();
      b.register(Recording, [Transaction]);
      b.register(Repository).interceptedBy(Recording).externallyOwned();
      b.register(Checkout, [Repository]);
    });
    await repeatedlyAsync(async () => {
      const scope = container.beginScope();
      scope.resolve(Checkout);
      await scope.dispose();
      expect(log.splice(0)).to.eql(['intercepted', 'flushed', 'closed']);
    });
  });

  it('is still disposed after the service when a later step of the construction fails', async () => {
    const container = build((b) => {
      b.register(Transaction).scoped();
      b.register(Repository).withProperty('transaction', Transaction).withProperty('other', 'broken');
      b.registerFactory([], () => raise(new Error('no luck'))).as('broken');
    });
    await repeatedlyAsync(async () => {
      const scope = container.beginScope();
      failure('activation-failed', () => scope.resolve(Repository));
      await scope.dispose();
      expect(log.splice(0)).to.eql(['flushed', 'closed']);
    });
  });
});

describeEachEngine('a proxy that throws on each name that it lacks', (build) => {
  const strict = <T extends object>(target: T): T =>
    new Proxy(target, {
      get: (_, name) => (name in target ? Reflect.get(target, name) : raise(new ReferenceError(`No ${String(name)}`))),
    });
  const config = strict({ port: 80 });
  const ways = {
    'a transient factory': (b) => b.registerFactory([], () => config).as('config'),
    'a scoped factory': (b) =>
      b
        .registerFactory([], () => config)
        .as('config')
        .scoped(),
    'a singleton factory': (b) =>
      b
        .registerFactory([], () => config)
        .as('config')
        .singleton(),
    'an externally owned factory': (b) =>
      b
        .registerFactory([], () => config)
        .as('config')
        .externallyOwned(),
    'a factory with hooks': (b) =>
      b
        .registerFactory([], () => config)
        .as('config')
        .onActivated(() => config)
        .onRelease(() => {}),
    'a registered instance': (b) => b.registerInstance(config).as('config'),
    'a selector': (b) => [b.registerInstance(config).keyed('config', 1), b.registerSelector('config', [], () => 1)],
    'a scope value': (b) => b.registerScopeValue('config'),
    'a constructor': (b) =>
      b
        .register(
          class {
            constructor() {
              return config;
            }
          },
        )
        .as('config'),
  };
  for (const [title, wire] of Object.entries(ways)) {
    it(`is injected as it is, from ${title}`, async () => {
      const { Server, Worker } = probes();
      const container = build((b) => {
        wire(b);
        b.register(Server, ['config']);
        b.registerAsyncFactory([], idle).as('slow');
        b.register(Worker, ['config', 'slow']);
      });
      await repeatedlyAsync(async () => {
        await using scope = container.beginScope();
        if (title === 'a scope value') scope.provide('config', config);
        expect(scope.resolve(Server).args[0] === config).to.equal(true);
        expect((await scope.resolveAsync(Worker)).args[0] === config).to.equal(true);
      });
      await container.dispose();
    });
  }

  it('may be a key, a value of withParameter and a value at resolve', () => {
    class Server {
      constructor(readonly config: unknown) {}
    }
    const container = build((b) =>
      b
        .register(Server, [parameter('config')])
        .withParameter('config', config)
        .asSelf()
        .keyed(Server, config),
    );
    repeatedly(() => {
      expect(container.resolve(keyed(Server, config)).config === config).to.equal(true);
      expect(container.resolve(Server, { config }).config === config).to.equal(true);
    });
  });

  it('is disposed if it has a disposal method', async () => {
    let count = 0;
    const container = build((b) => b.registerFactory([], () => strict({ dispose: () => count++ })).as('client'));
    await repeatedlyAsync(async () => {
      await using scope = container.beginScope();
      scope.resolve('client');
    });
    expect(count).to.equal(3);
  });

  it('keeps its members behind an interceptor', async () => {
    const container = build((b) =>
      b
        .registerFactory([], () => strict({ port: () => 80 }))
        .as('config')
        .interceptedBy(passOn),
    );
    await repeatedlyAsync(async () => {
      await using scope = container.beginScope();
      expect(scope.resolve('config').port()).to.equal(80);
    });
  });
});

describeEachEngine('a scope value that is provided again', (build) => {
  it('is the last one, beside the other values, for the scope and its children', () => {
    const { Greeter } = probes();
    const container = build((b) => [
      b.registerScopeValue('user'),
      b.registerScopeValue('tenant'),
      b.register(Greeter, ['user', 'tenant']),
    ]);
    const scope = container.beginScope().provide('user', -1).provide('tenant', 'acme');
    const child = scope.beginScope();
    for (let user = 0; user < 1000; user++) {
      scope.provide('user', user);
      expect([scope.resolve(Greeter).args, child.resolve(Greeter).args]).to.eql([
        [user, 'acme'],
        [user, 'acme'],
      ]);
    }
  });

  it('lets the earlier ones be collected', async () => {
    setFlagsFromString('--expose-gc');
    const collectGarbage = runInNewContext('gc');
    const scope = build((b) => b.registerScopeValue('user')).beginScope();
    const users = Array.from({ length: 1000 }, (_, id) => new WeakRef(scope.provide('user', { id }).resolve('user')));
    // A weak reference holds its target until the current task has ended.
    await idle();
    collectGarbage();
    expect(users.flatMap((user) => user.deref() ?? [])).to.eql([{ id: 999 }]);
    expect(scope.resolve('user')).to.eql({ id: 999 });
  });

  it('is never disposed, even when a factory hands on the earlier one', async () => {
    const log: string[] = [];
    const { Socket, Session } = probes(log);
    const container = build((b) => {
      b.registerScopeValue(Socket);
      b.register(Session, [Socket]).scoped();
      b.registerFactory([Session], (session) => session.args[0]).as('socket');
    });
    await repeatedlyAsync(async () => {
      const scope = container.beginScope().provide(Socket, new Socket());
      scope.resolve(Session);
      scope.provide(Socket, new Socket()).resolve('socket');
      await scope.dispose();
      expect(log.splice(0)).to.eql(['Session']);
    });
  });
});

describeEachEngine('a class that gives only some instances a disposal method', (build) => {
  for (const name of ['dispose', Symbol.dispose, Symbol.asyncDispose]) {
    it(`has each of those disposed, by ${String(name)}`, async () => {
      let [made, disposed] = [0, 0];
      class Client {
        constructor(options: object) {
          for (const key of Reflect.ownKeys(options)) this[key] = options[key];
        }
      }
      await using container = build((b) => {
        b.registerFactory([], () => (made++ < 4 ? {} : { [name]: () => disposed++ }))
          .as('options')
          .externallyOwned();
        b.register(Client, ['options']).scoped();
      });
      for (let count = 0; count < 8; count++) {
        await using scope = container.beginScope();
        scope.resolve(Client);
      }
      expect(disposed).to.equal(4);
    });
  }
});
