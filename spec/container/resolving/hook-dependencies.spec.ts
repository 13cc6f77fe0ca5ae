import { expect } from 'chai';
import { all, anyKey, argument, fields, lazy, optional, Scope, serviceKey, toDot, toMermaid } from 'tenon-di';
import { describeEachEngine } from '../../support/engines.js';
import { Card, idle, IPayments, probes, raise } from '../../support/fixtures.js';
import { expectWords, failure, problem, refusalOf, repeatedly, repeatedlyAsync } from '../../support/wiring.js';
import { edgesOf, graphOf } from '../../support/drawing.js';

const keep = (instance, ...resolved) => instance.args.push(resolved);

describeEachEngine('an activation hook with dependencies', (build) => {
  it('gets the instance and then its own list, in the order of the hooks', () => {
    const { Service } = probes();
    const container = build((builder) => {
      builder.registerInstance(1).as('one');
      builder.registerInstance(2).as('two');
      builder
        .register(Service)
        .onActivated(['two', 'one'], keep)
        .onActivated(keep)
        .onActivated([], keep)
        .onActivated([all('one'), optional('none'), fields({ two: 'two' })], keep);
    });
    repeatedly(() => expect(container.resolve(Service).args).to.eql([[2, 1], [], [], [[1], undefined, { two: 2 }]]));
  });

  it('does not take the position that forEach passes for a hook', () => {
    const { Service } = probes();
    const container = build((builder) => {
      const registration = builder.register(Service);
      [keep, keep].forEach(registration.onActivated, registration);
    });
    repeatedly(() => expect(container.resolve(Service).args).to.eql([[], []]));
  });

  it('resolves from the scope that owns the instance, and runs once for a shared one', () => {
    const { Shared, PerScope, Work } = probes();
    const container = build((builder) => {
      builder.register(Work).scoped();
      builder.register(Shared).singleton().onActivated([Scope], keep);
      builder.register(PerScope).scoped().onActivated([Work], keep);
    });
    repeatedly(() => {
      const scope = container.beginScope();
      scope.resolve(PerScope);
      expect(scope.resolve(PerScope).args.flat()).to.have.ordered.members([scope.resolve(Work)]);
      expect(scope.resolve(Shared).args.flat()).to.have.ordered.members([container]);
    });
  });

  it('gets the real instance, with its properties set', () => {
    const seen = [];
    const container = build((builder) => {
      builder.registerInstance('set').as('value');
      builder
        .register(Card)
        .onActivated(['value'], (card, value) => seen.push([card.pay(), card.property, value]))
        .withProperty('property', 'value')
        .interceptedBy(() => 'intercepted');
    });
    repeatedly(() => {
      expect(container.resolve(Card).pay()).to.equal('intercepted');
      expect(seen.splice(0)).to.eql([['card', 'set', 'set']]);
    });
  });

  it('takes the key, and a value at resolve', () => {
    const { Queue } = probes();
    const container = build((builder) =>
      builder
        .register(Queue)
        .keyed(Queue, anyKey)
        .onActivated([serviceKey(), argument('size')], keep),
    );
    for (const size of [1, 2, 3])
      expect(container.resolveKeyed(Queue, `key ${size}`, { size }).args).to.eql([[`key ${size}`, size]]);
  });

  it('runs for a registered instance and for what a factory gives', () => {
    const container = build((builder) => {
      builder.registerInstance(1).as('one');
      builder.registerInstance({ args: [] }).as('given').onActivated(['one'], keep);
      builder
        .registerFactory([], () => ({ args: [] }))
        .as('made')
        .onActivated(['one'], keep);
    });
    repeatedly(() => {
      for (const service of ['given', 'made']) expect(container.resolve(service).args).to.eql([[1]]);
    });
  });

  it('waits for an async dependency, even if the hook itself is not awaited', async () => {
    const { Service } = probes();
    const container = build((builder) => {
      builder.registerAsyncFactory([], async () => 'ready').as('late');
      builder.register(Service).onActivated(['late'], keep);
    });
    await repeatedlyAsync(async () => {
      expect((await container.resolveAsync(Service)).args).to.eql([['ready']]);
      failure('async-required', () => container.resolve(Service));
    });
  });

  it('is awaited before the next hook runs, and concurrent resolves keep their values apart', async () => {
    const { Service } = probes();
    const container = build((builder) => {
      builder.registerScopeValue('user');
      builder
        .register(Service)
        .onActivatedAsync(['user'], async (instance, user) => (await idle(), keep(instance, 'first', user)))
        .onActivated(['user'], keep);
    });
    const users = ['ada', 'bob', 'cy'];
    await repeatedlyAsync(async () => {
      const made = users.map((user) => container.beginScope().provide('user', user).resolveAsync(Service));
      expect((await Promise.all(made)).map(({ args }) => args)).to.eql(users.map((user) => [['first', user], [user]]));
    });
  });

  it('has the instance disposed before what the hook gave it, also when the hook throws', async () => {
    const log = [];
    const { Listener, Broken, Bus } = probes(log);
    const container = build((builder) => {
      builder.register(Bus);
      builder.register(Listener).onActivated([Bus], keep);
      builder.register(Broken).onActivated([Bus], () => raise(new Error('Refused.')));
    });
    await repeatedlyAsync(async () => {
      const scope = container.beginScope();
      scope.resolve(Listener);
      failure('activation-failed', () => scope.resolve(Broken));
      await scope.dispose();
      expect(log.splice(0)).to.eql(['Broken', 'Bus', 'Listener', 'Bus']);
    });
  });

  it('disposes the instance when a dependency of its hook fails', async () => {
    const log = [];
    const { Listener } = probes(log);
    const container = build((builder) => {
      builder.registerFactory([], () => raise(new Error('No bus.'))).as('bus');
      builder.register(Listener).onActivated(['bus'], keep);
    });
    await repeatedlyAsync(async () => {
      const scope = container.beginScope();
      expect(failure('activation-failed', () => scope.resolve(Listener)).path).to.eql(['Listener', 'bus']);
      await scope.dispose();
      expect(log.splice(0)).to.eql(['Listener']);
    });
  });

  it('closes a loop through lazy()', () => {
    const { Parent, Child } = probes();
    const container = build((builder) => {
      builder.register(Parent, [Child]).scoped();
      builder
        .register(Child)
        .scoped()
        .onActivated([lazy(Parent)], keep);
    });
    repeatedly(() => {
      const parent = container.beginScope().resolve(Parent);
      expect(parent.args[0].args[0][0].value).to.equal(parent);
    });
  });

  it('sees what a child scope registers', () => {
    const { Service } = probes();
    const container = build((builder) => {
      builder.registerInstance('real').as('bus');
      builder.register(Service).onActivated(['bus'], keep);
    });
    const child = container.beginScope((builder) => builder.registerInstance('fake').as('bus'));
    repeatedly(() =>
      expect([child, container].flatMap((scope) => scope.resolve(Service).args[0])).to.eql(['fake', 'real']),
    );
  });

  it('gives a decorator the very instance that it wraps, when that is shared', () => {
    const { Decorator } = probes();
    const container = build((builder) => {
      builder.register(Card).as(IPayments).scoped();
      builder.registerDecorator(IPayments, Decorator, [IPayments]).onActivated([IPayments], keep);
    });
    repeatedly(() => {
      const [inner, [hooked]] = container.beginScope().resolve(IPayments).args;
      expect(hooked).to.equal(inner).and.be.instanceOf(Card);
    });
  });
});

for (const call of ['onActivated', 'onActivatedAsync']) {
  describe(`the dependencies of ${call} at build`, () => {
    const { Listener, Bus } = probes();
    const listen = (builder) => builder.register(Listener)[call]([Scope, Bus], keep);

    it('have a missing one named by its place', () => {
      expectWords(problem('missing-service', listen).message, 'Listener needs Bus (activation hook, dependency 2)');
    });

    it('have a cycle found', () => {
      const { path } = problem('circular-dependency', (builder) => [
        listen(builder),
        builder.register(Bus, [Listener]),
      ]);
      expect(path).to.eql(['Listener', 'Bus', 'Listener']);
    });

    it('have a captive found', () => {
      problem('captive-dependency', (builder) => [listen(builder).singleton(), builder.register(Bus).scoped()]);
    });

    it('are drawn as hook edges', () => {
      const graph = graphOf((builder) => [listen(builder), builder.register(Bus)]);
      expect(edgesOf(graph)).to.eql(['Listener -> Bus (hook)']);
      expect(toDot(graph)).to.include('n0 -> n1 [label=< hook >]');
      expect(toMermaid(graph)).to.include('n0 -->|"hook"| n1');
    });

    for (const [mistake, args, words] of [
      ['no function', [[Bus]], `${call}() needs a function`],
      ['the list last', [keep, [Bus]], `${call}() needs an array of dependencies first`],
      ['a service in place of the list', [Bus, keep], `${call}() needs an array of dependencies first`],
      ['an undefined dependency', [[undefined], keep], 'activation hook, dependency 1'],
    ]) {
      it(`are refused with ${mistake}`, () => {
        expect(refusalOf((builder) => builder.register(Listener)[call](...args))).to.include(words);
      });
    }
  });
}
