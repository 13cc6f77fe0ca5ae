import { expect } from 'chai';
import { all, factory, lazy, owned } from 'tenon-di';
import { Card, gate, idle, probes, raise } from '../../support/fixtures.js';
import { build, expectWords, failure, rejection, repeatedly, repeatedlyAsync } from '../../support/wiring.js';

describe('resolveAsync', () => {
  it('awaits async factories beneath classes, collections, properties and owned', async () => {
    const { App } = probes();
    const container = build((b) => {
      b.registerAsyncFactory([], async () => 1).as(Number);
      b.registerAsyncFactory(() => 2).as(Number);
      b.register(App, [Number, all(Number), owned(Number)]).withProperty('port', Number);
    });
    await repeatedlyAsync(async () => {
      const app = await container.resolveAsync(App);
      expect([app.args[0], app.args[1], app.args[2].value]).to.eql([2, [1, 2], 2]);
      expect(app).to.have.property('port', 2);
    });
  });

  it('rejects, and never throws', async () => void (await rejection('missing-service', build().resolveAsync(Card))));

  it('runs independent branches concurrently', async () => {
    const { App } = probes();
    const { opened, open } = gate();
    const started: string[] = [];
    const container = build((b) => {
      for (const name of ['a', 'b', 'c']) b.registerAsyncFactory([], () => (started.push(name), opened)).as(name);
      b.register(App, ['a', 'b', all('c')]);
    });
    const app = container.resolveAsync(App);
    await idle();
    expect([started, App.made]).to.eql([['a', 'b', 'c'], 0]);
    open();
    expect(await app).to.be.instanceOf(App);
  });

  for (const lifetime of ['singleton', 'scoped'] as const) {
    it(`runs a ${lifetime} factory and its hooks once for concurrent callers`, async () => {
      const log: string[] = [];
      const scope = build((b) =>
        b
          .registerAsyncFactory([], async () => (log.push('factory'), new Card()))
          .as(Card)
          .withLifetime(lifetime)
          .onActivated(() => log.push('hook'))
          .onActivatedAsync(async () => (await idle(), log.push('async hook'))),
      ).beginScope();
      const cards = await Promise.all([scope.resolveAsync(Card), scope.resolveAsync(Card)]);
      expect(new Set([...cards, scope.resolve(Card)]).size).to.equal(1);
      expect(log).to.eql(['factory', 'hook', 'async hook']);
    });
  }

  it('gives a failure to every caller with its own path, and does not keep it', async () => {
    const { App } = probes();
    const cause = new Error('offline');
    let runs = 0;
    const container = build((b) => [
      b
        .registerAsyncFactory([], async () => runs++ || raise(cause))
        .as('db')
        .singleton(),
      b.register(App, ['db']),
    ]);
    const errors = await Promise.all(
      [App, 'db'].map((service) => rejection('activation-failed', container.resolveAsync(service))),
    );
    expect(errors.map(({ path }) => path)).to.eql([['App', 'db'], ['db']]);
    expect(errors.map((error) => error.cause)).to.have.members([cause, cause]);
    expect((await container.resolveAsync(App)).args).to.eql([1]);
  });

  it('leaves no unhandled rejection when several branches fail', async () => {
    const { App } = probes();
    const container = build((b) => {
      b.registerAsyncFactory([], async () => (await idle(), raise(new Error('late')))).as('late');
      b.registerFactory([], () => raise(new Error('early'))).as('early');
      b.register(App, ['late', 'late', 'early']);
    });
    await rejection('activation-failed', container.resolveAsync(App));
    // Mocha fails the spec in which a rejection goes unhandled.
    await container.dispose();
    await idle();
  });

  for (const lifetime of ['singleton', 'scoped', 'transient'] as const) {
    it(`reports a cycle of ${lifetime} async factories, entered from both ends, and never hangs`, async () => {
      const scope = build((b) => {
        for (const [name, other] of [
          ['a', 'b'],
          ['b', 'a'],
        ] as const) {
          b.registerAsyncFactory(async (scope) => (await idle(), scope.resolveAsync(other)))
            .as(name)
            .withLifetime(lifetime);
        }
      }).beginScope();
      await repeatedlyAsync(async () => {
        expect((await rejection('circular-dependency', scope.resolveAsync('a'))).path).to.eql(['a', 'b', 'a']);
        await Promise.all(['a', 'b'].map((name) => rejection('circular-dependency', scope.resolveAsync(name))));
      });
    });
  }

  it('sees no cycle in two branches that share a dependency', async () => {
    const container = build((b) => {
      b.registerAsyncFactory([], async () => (await idle(), 1))
        .as('shared')
        .singleton();
      b.registerAsyncFactory(async (scope) => (await idle(), scope.resolveAsync('shared'))).as('branch');
      b.registerAsyncFactory((scope) => Promise.all([scope.resolveAsync('branch'), scope.resolveAsync('branch')])).as(
        'top',
      );
    });
    await repeatedlyAsync(async () => expect(await container.resolveAsync('top')).to.eql([1, 1]));
  });
});

describe('resolve on a graph that needs awaiting', () => {
  it('names the registration, and does not start it', () => {
    const { App, Database } = probes();
    const container = build((b) => [
      b.register(App, [Database]),
      b.register(Database).onActivatedAsync(async () => {}),
    ]);
    repeatedly(() => {
      const { message, path } = failure('async-required', () => container.resolve(App));
      expectWords(message, 'Database', 'resolveAsync');
      expect([path, Database.made]).to.eql([['App', 'Database'], 0]);
    });
  });

  it('fails while the singleton is under way, and works after, through lazy and factory too', async () => {
    const container = build((b) =>
      b
        .registerAsyncFactory([], async () => 1)
        .as(Number)
        .singleton(),
    );
    const [held, create, pending] = [
      container.resolve(lazy(Number)),
      container.resolve(factory(Number)),
      container.resolveAsync(Number),
    ];
    for (const get of [() => container.resolve(Number), () => held.value, create]) failure('async-required', get);
    expect([await pending, container.resolve(Number), held.value, create()]).to.eql([1, 1, 1, 1]);
  });
});

describe('start', () => {
  it('builds every singleton once, and nothing else', async () => {
    const { Database, Hidden, Keyed, Fresh, PerScope } = probes();
    const container = build((b) => {
      b.register(Hidden).as(Database).singleton();
      b.register(Database).singleton().onActivatedAsync(idle);
      b.register(Keyed, [Database]).keyed(Keyed, 1).singleton();
      b.register(Fresh, [Database]);
      b.register(PerScope).scoped();
    });
    await Promise.all([container.start(), container.start()]);
    expect([Database, Hidden, Keyed, Fresh, PerScope].map(({ made }) => made)).to.eql([1, 1, 1, 0, 0]);
    repeatedly(() => expect(container.resolve(Fresh).args[0]).to.be.instanceOf(Database));
  });

  it('may be tried again after a failure', async () => {
    let runs = 0;
    const container = build((b) =>
      b
        .registerAsyncFactory([], async () => runs++ || raise(new Error('offline')))
        .as('db')
        .singleton(),
    );
    await rejection('activation-failed', container.start());
    await container.start();
    expect(container.resolve('db')).to.equal(1);
  });
});
