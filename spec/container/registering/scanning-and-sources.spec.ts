import { expect } from 'chai';
import { type Constructor, type ContainerBuilder, optional, type Service } from 'tenon-di';
import * as fixtures from '../../support/fixtures.js';
import { Card, Cash, Invoice, IPayments, paid, probes, raise } from '../../support/fixtures.js';
import { build, expectWords, failure, problem, refusalOf, repeatedly } from '../../support/wiring.js';

describe('registerTypes', () => {
  it('registers the classes of a namespace, and passes over its functions and values', () => {
    const container = build((b) => b.registerTypes(fixtures).as(IPayments));
    expect(paid(container.resolveAll(IPayments))).to.eql(['card', 'cash', 'invoice']);
  });

  it('registers a class once, as itself, however often it is exported', () => {
    for (const classes of [{ Card, default: Card, nothing: null }, [Card, Card]]) {
      expect(build((b) => b.registerTypes(classes)).resolveAll(Card)).to.have.length(1);
    }
  });

  it('keeps what passes every where, before or after the other calls', () => {
    const container = build((b) =>
      b
        .registerTypes(fixtures)
        .where((Class) => Class !== Cash)
        .as(IPayments)
        .singleton()
        .where((Class) => Class !== Invoice),
    );
    expect(container.resolveAll(IPayments)).to.have.members([container.resolve(IPayments)]);
    expect(container.resolve(IPayments)).to.be.instanceOf(Card);
  });

  it('exposes each class in its own way', () => {
    const container = build((b) =>
      b
        .registerTypes([Card, Cash])
        .asEach((Class) => (Class === Card ? 'plastic' : ['coins', 'notes']))
        .keyedEach(IPayments, (Class) => Class.name),
    );
    const services = ['plastic', 'coins', 'notes'];
    expect(paid(services.map((service) => container.resolve<IPayments>(service)))).to.eql(['card', 'cash', 'cash']);
    expect(container.resolveNamed(IPayments, 'Cash')).to.be.instanceOf(Cash);
  });

  it('replaces earlier registrations, not its own', () => {
    const container = build((b) => [
      b.register(Invoice).as(IPayments),
      b.registerTypes([Card, Cash]).replacing(IPayments),
    ]);
    expect(paid(container.resolveAll(IPayments))).to.eql(['card', 'cash']);
  });

  it('checks the dependencies of what is kept, and only of that', () => {
    class Needy {
      constructor(card: Card) {}
    }
    problem('unresolved-parameter', (b) => b.registerTypes([Needy]));
    const container = build((b) => b.registerTypes([Needy]).where(() => false), { warnings: 'ignore' });
    expect(container.isRegistered(Needy)).to.equal(false);
  });

  it('refuses an import() that was not awaited', () => {
    expectWords(
      refusalOf((b) => b.registerTypes(import('../../support/fixtures.js'))),
      'registerTypes',
      'await',
    );
  });
});

describe('a source', () => {
  const anyClass = (service: Service, builder: ContainerBuilder) => {
    if (typeof service === 'function') builder.register(service as Constructor).singleton();
  };

  it('is asked once about each service that nobody registered', () => {
    const asked: unknown[] = [];
    const { Till } = probes();
    const container = build((b) => {
      b.registerSource((service, builder) => (asked.push(service), anyClass(service, builder)));
      b.register(Till, [Card, Card, Cash, optional('unknown')]);
      b.register(Cash);
    });
    repeatedly(() => [
      container.resolve(Till),
      container.tryResolve('unknown'),
      container.beginScope().resolve(Invoice),
    ]);
    expect(asked).to.eql([Card, 'unknown', Invoice]);
  });

  it('makes singletons that belong to the root, whoever asked first', async () => {
    const log: string[] = [];
    const { Pool } = probes(log);
    const container = build((b) => b.registerSource(anyClass));
    const child = container.beginScope((b) => void b.register(Card));
    const pool = child.resolve(Pool);
    await child.dispose();
    expect([container.resolve(Pool) === pool, log]).to.eql([true, []]);
    await container.dispose();
    expect(log).to.eql(['Pool']);
  });

  it('may add a scoped service after scopes were opened', () => {
    const container = build((b) => b.registerSource((_, builder) => void builder.register(Card).scoped()));
    const [first, second] = [container.beginScope(), container.beginScope()];
    expect(new Set([first, second, first, second].map((scope) => scope.resolve(Card))).size).to.equal(2);
  });

  it('is asked in order, and never takes an existing default', () => {
    const container = build((b) => {
      b.register(Invoice).as(IPayments);
      b.registerSource((service, builder) => void builder.register(Card).as(service, IPayments));
      b.registerSource((service, builder) => void builder.register(Cash).as(service));
    });
    expect(paid([container.resolve<IPayments>('till'), container.resolve(IPayments)])).to.eql(['card', 'invoice']);
  });

  it('has its registrations decorated', () => {
    const { Real, Outer } = probes();
    const container = build((b) => b.registerSource(anyClass).registerDecorator(Real, Outer, [Real]));
    expect(container.resolve(Real)).to.be.instanceOf(Outer);
  });

  it('has its registrations checked, at build and at every later resolve', () => {
    class Needy {
      static inject = ['missing'];
      constructor(missing: unknown) {}
    }
    const { App } = probes();
    expect(problem('missing-service', (b) => b.registerSource(anyClass).register(App, [Needy])).path).to.eql([
      'App',
      'Needy',
      'missing',
    ]);
    const container = build((b) => b.registerSource(anyClass));
    repeatedly(() =>
      expect(failure('missing-service', () => container.resolve(Needy)).path).to.eql(['Needy', 'missing']),
    );
    expect(container.resolve(Card)).to.be.instanceOf(Card);
  });

  it('that throws becomes a problem with the cause', () => {
    const cause = new Error('no plugin');
    const { App } = probes();
    const found = problem('invalid-registration', (b) =>
      b.registerSource(() => raise(cause)).register(App, ['plugin']),
    );
    expect(found.cause).to.equal(cause);
  });

  it('of a child scope is not asked for the parent', () => {
    const container = build();
    expect(container.beginScope((b) => void b.registerSource(anyClass)).resolve(Card)).to.be.instanceOf(Card);
    expect(container.isRegistered(Card)).to.equal(false);
  });
});
