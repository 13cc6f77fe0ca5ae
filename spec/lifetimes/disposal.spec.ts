import { expect } from 'chai';
import { all, factory, index, lazy, owned, Scope } from 'tenon-di';
import { Card, gate, idle, probe, probes, raise } from '../support/fixtures.js';
import { build, failure, reasonOf, rejection, repeatedly, repeatedlyAsync } from '../support/wiring.js';

describe('disposing a scope', () => {
  let log: string[];
  beforeEach(() => void (log = []));
  const slowly = (name: string) => async () => (await idle(), void log.push(name));

  it('goes in reverse order of creation, transients and factory results too', async () => {
    const { Connection, Repository, Made } = probes(log);
    const container = build((b) => {
      b.register(Repository, [Connection]);
      b.register(Connection).scoped();
      b.registerFactory([Repository], () => new Made()).as(Made);
    });
    await repeatedlyAsync(async () => {
      {
        await using scope = container.beginScope();
        scope.resolve(Made);
        scope.resolve(Repository);
      }
      expect(log.splice(0)).to.eql(['Repository', 'Made', 'Repository', 'Connection']);
    });
  });

  it("awaits a repository's last query before it closes the connection", async () => {
    const { Connection } = probes(log);
    const container = build((b) => [
      b.register(Connection),
      b.registerFactory([Connection], () => ({ dispose: slowly('query') })).as('repository'),
    ]);
    container.resolve('repository');
    await container.dispose();
    expect(log).to.eql(['query', 'Connection']);
  });

  it('prefers onRelease, then Symbol.asyncDispose, then Symbol.dispose, then dispose()', async () => {
    const plain = { dispose: slowly('dispose') };
    const sync = { ...plain, [Symbol.dispose]: () => void log.push('Symbol.dispose') };
    const async = { ...sync, [Symbol.asyncDispose]: slowly('Symbol.asyncDispose') };
    const container = build((b) => {
      for (const shape of [{ dispose: true }, null, plain, sync, async])
        b.registerFactory([], () => shape && { ...shape }).as('thing');
      b.registerFactory([], () => ({ ...async }))
        .as('thing')
        .onRelease(slowly('onRelease'));
    });
    await repeatedlyAsync(async () => {
      const scope = container.beginScope();
      scope.resolveAll('thing');
      await scope.dispose();
      expect(log.splice(0)).to.eql(['onRelease', 'Symbol.asyncDispose', 'Symbol.dispose', 'dispose']);
    });
  });

  it('finds a disposal method that only some instances have', async () => {
    let made = 0;
    class Sometimes {
      dispose = made++ === 2 ? slowly('third') : undefined;
    }
    const container = build((b) => b.register(Sometimes));
    repeatedly(() => container.resolve(Sometimes));
    await container.dispose();
    expect(log).to.eql(['third']);
  });

  it('finds each kind of disposal method on the later results of a factory', async () => {
    const results = [
      ...[{}, {}, {}, 7, null],
      { dispose: slowly('by name') },
      { [Symbol.dispose]: () => log.push('by symbol') },
      { [Symbol.asyncDispose]: slowly('by async symbol') },
    ];
    const container = build((b) => b.registerFactory([], () => results.shift()).as('result'));
    while (results.length) container.resolve('result');
    await container.dispose();
    expect(log).to.eql(['by async symbol', 'by symbol', 'by name']);
  });

  it('gives a pooled connection back once for each time it was borrowed', async () => {
    const connection = {};
    const container = build((b) =>
      b
        .registerFactory([], () => connection)
        .as('connection')
        .scoped()
        .onRelease(slowly('back')),
    );
    await repeatedlyAsync(async () => {
      const scope = container.beginScope();
      repeatedly(() => scope.resolve('connection'));
      await scope.dispose();
      expect(log.splice(0)).to.eql(['back']);
    });
  });

  it('leaves a singleton, and all beneath it, to the root', async () => {
    const { Pool, Socket } = probes(log);
    const container = build((b) => [b.register(Pool, [Socket]).singleton(), b.register(Socket)]);
    const child = container.beginScope();
    child.resolve(Pool);
    await child.dispose();
    expect(log).to.eql([]);
    await container.dispose();
    expect(log).to.eql(['Pool', 'Socket']);
  });

  it('leaves instances, provided values and externally owned ones alone, even when a factory hands them on', async () => {
    const { Given, Provided, External } = probes(log);
    const container = build((b) => {
      b.registerInstance(new Given());
      b.registerScopeValue(Provided);
      b.register(External).externallyOwned();
      for (const Class of [Given, Provided, External]) b.registerFactory([Class], (value) => value).as('alias');
    });
    repeatedly(() => container.beginScope().provide(Provided, new Provided()).resolveAll('alias'));
    await container.dispose();
    expect(log).to.eql([]);
  });

  it('releases instances and provided values that have onRelease, resolved or not', async () => {
    const container = build((b) => [
      b.registerInstance(new Card()).onRelease(slowly('instance')),
      b.registerScopeValue('user').onRelease(slowly('value')),
    ]);
    container.beginScope().provide('user', 'ada');
    await container.dispose();
    expect(log).to.eql(['value', 'instance']);
  });

  it('disposes an object once, by its owner, when a factory or selector hands it on', async () => {
    const { Pool, Work } = probes(log);
    const container = build((b) => {
      b.register(Pool).asSelf().keyed('chosen', 1).singleton();
      b.register(Work).scoped();
      b.registerSelector('chosen', [], () => 1);
      b.registerFactory([Pool], (pool) => pool).as('alias');
      b.registerAsyncFactory(async (scope) => scope.resolve(Work)).as('alias');
      b.registerFactory(['chosen'], (pool) => pool).as('alias');
    });
    await repeatedlyAsync(async () => {
      const scope = container.beginScope();
      await scope.resolveAsync(all('alias'));
      await scope.dispose();
      expect(log.splice(0)).to.eql(['Work']);
    });
    await container.dispose();
    expect(log).to.eql(['Pool']);
  });

  it('ends when a factory has handed on the scope itself', async () => {
    const scope = build((b) => b.registerFactory([Scope], (own) => own).as('scope')).beginScope();
    repeatedly(() => scope.resolve('scope'));
    await scope.dispose();
    failure('scope-disposed', () => scope.resolve('scope'));
  });

  it('disposes what was built for a constructor that failed, and an instance whose hook failed', async () => {
    const { Connection, Hooked } = probes(log);
    const container = build((b) => {
      b.register(Connection);
      b.registerFactory([Connection], () => raise(new Error('no'))).as('broken');
      b.register(Hooked).onActivated(() => raise(new Error('no')));
    });
    for (const service of ['broken', Hooked]) failure('activation-failed', () => container.resolve(service));
    await container.dispose();
    expect(log).to.eql(['Hooked', 'Connection']);
  });

  it('goes on after failures, and ends in one AggregateError, for every caller', async () => {
    const [thrown, rejected] = [new Error('thrown'), new Error('rejected')];
    const { Fine } = probes(log);
    const container = build((b) => {
      b.register(Fine).as('thing');
      b.register(Card)
        .as('thing')
        .onRelease(() => raise(thrown));
      b.register(Card).onRelease(() => Promise.reject(rejected));
    });
    container.resolveAll('thing');
    container.beginScope().resolve(Card);
    const [first, second] = await Promise.all([reasonOf(container.dispose()), reasonOf(container.dispose())]);
    expect(first)
      .to.be.instanceOf(AggregateError)
      .and.equal(second)
      .and.equal(await reasonOf(container.dispose()));
    expect((first as AggregateError).errors).to.have.ordered.members([rejected, thrown]);
    expect(log).to.eql(['Fine']);
  });

  it('disposes children first, and waits for one that is already on its way', async () => {
    const container = build((b) => b.registerFactory((scope) => ({ dispose: slowly(String(scope.tag)) })).as('thing'));
    const parent = container.beginScope('parent');
    const grandchild = parent.beginScope().beginScope('grandchild');
    for (const scope of [grandchild, parent, container]) scope.resolve('thing');
    await Promise.all([container.dispose(), grandchild.dispose()]);
    expect(log).to.eql(['grandchild', 'parent', 'undefined']);
  });

  it('awaits a construction in flight, and disposes it before its dependencies', async () => {
    const { Connection, Slow } = probes(log);
    const { opened, open } = gate();
    const container = build((b) => [
      b.register(Connection).singleton(),
      b.registerAsyncFactory([Connection], async () => (await opened, new Slow())).as(Slow),
    ]);
    const ends = [container.beginScope().resolveAsync(Slow), container.dispose()];
    await idle();
    expect(log).to.eql([]);
    open();
    await Promise.allSettled(ends);
    expect(log).to.eql(['Slow', 'Connection']);
  });

  it('waits for keepOpen', async () => {
    const container = build((b) => b.register(probe('Connection', log)).as('connection'));
    const scope = container.beginScope();
    scope.resolve('connection');
    const [result] = await Promise.all([scope.keepOpen(async () => (await slowly('work')(), 7)), container.dispose()]);
    expect([result, log]).to.eql([7, ['work', 'Connection']]);
  });

  it('closes it and its descendants to every kind of resolve, and leaves its parent open', async () => {
    const container = build((b) => [
      b.register(Card).asSelf().keyed(Card, 1).singleton(),
      b.registerScopeValue('user'),
    ]);
    const parent = container.beginScope();
    const scopes = [parent, parent.beginScope().beginScope()];
    const uses = scopes.flatMap((scope) => {
      const [held, cards] = [scope.resolve(lazy(Card)), scope.resolve(index(Card))];
      repeatedly(() => scope.resolve(Card));
      return [
        () => scope.resolve(Card),
        () => scope.tryResolve('none'),
        () => scope.resolveAll(Card),
        () => scope.beginScope(),
        () => scope.provide('user', 1),
        () => held.value,
        () => cards.get(1),
        scope.resolve(factory(Card)),
      ];
    });
    await parent.dispose();
    for (const use of uses) failure('scope-disposed', use);
    await rejection('scope-disposed', parent.resolveAsync(Card));
    expect(container.resolve(Card)).to.be.instanceOf(Card);
  });
});

describe('the owner of a constructed object', () => {
  it('disposes an owned dependency after its holder, and before what is older', () =>
    repeatedlyInScopes(
      (b, { Pool, Connection, Repository }) => [
        b.register(Pool).scoped(),
        b.register(Connection),
        b.register(Repository, [Pool, owned(Connection)]).as('root'),
      ],
      ['Repository', 'Connection', 'Pool'],
    ));

  it('stays its owner when a factory in an outer scope hands it on', () =>
    repeatedlyInScopes(
      (b, { Connection }) => [
        b.register(Connection).scoped(),
        b.registerFactory((scope) => scope.beginScope().resolve(Connection)).as('root'),
      ],
      ['Connection'],
    ));

  for (const [title, finish] of [
    ['an open', (made: object) => made],
    ['a frozen', Object.freeze],
  ] as const) {
    it(`leaves no visible mark on ${title} object, and disposes it once though its constructor returns it again`, async () => {
      let disposals = 0;
      let only: object | undefined;
      class Connection {
        constructor() {
          return (only ??= finish(this)) as Connection;
        }
        dispose() {
          disposals++;
        }
      }
      const container = build((b) => b.register(Connection));
      repeatedly(() => expect(Reflect.ownKeys(container.resolve(Connection))).to.eql([]));
      await container.dispose();
      expect(disposals).to.equal(1);
    });
  }

  it('is the parent when the constructor has disposed its own scope', async () => {
    const log: string[] = [];
    class Hasty {
      constructor(scope: Scope) {
        void scope.dispose();
      }
      dispose() {
        log.push('Hasty');
      }
    }
    const container = build((b) => b.register(Hasty, [Scope]));
    container.beginScope().resolve(Hasty);
    await container.dispose();
    expect(log).to.eql(['Hasty']);
  });

  it('finds a disposal method behind a getter that reads a private field', async () => {
    let disposals = 0;
    class Connection {
      #close = () => disposals++;
      get dispose() {
        return this.#close;
      }
    }
    const container = build((b) => b.register(Connection));
    repeatedly(() => container.resolve(Connection));
    await container.dispose();
    expect(disposals).to.equal(3);
  });

  it('disposes 20,000 forgotten owned values, newest first', async () => {
    const log: number[] = [];
    let made = 0;
    const container = build((b) =>
      b
        .registerFactory([], () => made++)
        .as('next')
        .onRelease((n) => log.push(n)),
    );
    while (made < 20_000) container.resolve(made % 2 ? 'next' : owned('next'));
    await container.dispose();
    expect(log).to.eql(Array.from({ length: made }, (_, position) => made - 1 - position));
  });

  async function repeatedlyInScopes(wire, disposed: string[]): Promise<void> {
    const log: string[] = [];
    const container = build((b) => wire(b, probes(log)));
    await repeatedlyAsync(async () => {
      const scope = container.beginScope();
      scope.resolve('root');
      await scope.dispose();
      expect(log.splice(0)).to.eql(disposed);
    });
  }
});
