import { expect } from 'chai';
import { all, AppSettingsModule, ContainerBuilder, keyed, optional, setting, toMermaid } from 'tenon-di';
import { describeEachEngine } from '../../support/engines.js';
import { Card, Cash, Invoice, IPayments, paid, probes, raise } from '../../support/fixtures.js';
import { expectWords, failure, problem, refusalOf, repeatedly, repeatedlyAsync } from '../../support/wiring.js';
import { graphOf } from '../../support/drawing.js';

const has = (dependency) => (registry) => registry.isRegistered(dependency);
const never = () => false;

describeEachEngine('onlyIf', (build) => {
  function expectPayments(expected, wire) {
    const container = build(wire);
    repeatedly(() => expect(paid(container.resolveAll(IPayments))).to.eql(expected));
  }

  it('sees the registrations before it, and neither itself nor later ones', () => {
    expectPayments(['card'], (builder) => {
      builder.registerInstance(1).as('earlier');
      builder.register(Card).as(IPayments).onlyIf(has('earlier'));
      builder.register(Cash).as(IPayments).onlyIf(has('later'));
      builder.register(Invoice).as(IPayments, 'itself').onlyIf(has('itself'));
      builder.registerInstance(1).as('later');
    });
  });

  it('does not see an earlier registration that its own condition dropped', () => {
    expectPayments([], (builder) => {
      builder.registerInstance(1).as('dropped').onlyIf(never);
      builder.register(Card).as(IPayments).onlyIf(has('dropped'));
    });
  });

  it('needs every condition to hold, and stops at the first that fails', () => {
    expectPayments(['card'], (builder) => {
      builder
        .register(Card)
        .onlyIf(() => true)
        .onlyIf(() => true)
        .as(IPayments);
      builder
        .register(Cash)
        .as(IPayments)
        .onlyIf(() => true)
        .onlyIf(never)
        .onlyIf(() => expect.fail('It was asked.'));
    });
  });

  it('can ask about keys', () => {
    expectPayments(['card'], (builder) => {
      builder.registerInstance(1).keyed('region', 'eu');
      builder
        .register(Card)
        .as(IPayments)
        .onlyIf(has(keyed('region', 'eu')));
      builder.register(Cash).as(IPayments).onlyIf(has('region'));
    });
  });

  it('can ask whether a setting is there, wherever its module is registered', () => {
    expectPayments(['card'], (builder) => {
      builder
        .register(Card)
        .as(IPayments)
        .onlyIf(has(setting('cardKey', String)));
      builder
        .register(Invoice)
        .as(IPayments)
        .onlyIf(has(setting('invoiceKey', String)));
      builder.registerModule(new AppSettingsModule({ CARD_KEY: 'secret' }));
    });
  });

  it('counts a module from the place where it is loaded', () => {
    const gateway = (builder) => void builder.registerInstance(1).as('gateway');
    const cards = (builder) => void builder.register(Card).as(IPayments).onlyIf(has('gateway'));
    expectPayments(['card'], (builder) => builder.registerModule(gateway).registerModule(cards));
    expectPayments([], (builder) => builder.registerModule(cards).registerModule(gateway));
  });

  it("can be added by a module's hook, and to a scan", () => {
    expectPayments(['card'], (builder) => {
      builder.registerTypes([Card, Cash]).as(IPayments);
      builder.registerTypes([Invoice]).as(IPayments).onlyIf(never);
      builder.registerModule({ attachToRegistration: (each) => each.onlyIf(() => each.implementation !== Cash) });
    });
  });

  it('keeps or drops a scan as a whole when it asks about the service that the scan registers', () => {
    const fallBack = (builder) =>
      builder
        .registerTypes([Card, Cash])
        .as(IPayments)
        .onlyIf((registry) => !registry.isRegistered(IPayments));
    expectPayments(['card', 'cash'], fallBack);
    expectPayments(['invoice'], (builder) => [builder.register(Invoice).as(IPayments), fallBack(builder)]);
  });

  it('drops a decorator, a composite or a replacement with all its effect', () => {
    const container = build((builder) => {
      builder.register(Card).as(IPayments);
      builder.registerDecorator(IPayments, [IPayments], () => new Cash()).onlyIf(never);
      builder.registerComposite(IPayments, [all(IPayments)], () => new Cash()).onlyIf(never);
      builder.register(Cash).replacing(IPayments).keyed(IPayments, 'cash').onlyIf(never);
    });
    repeatedly(() => expect(container.resolve(IPayments).pay()).to.equal('card'));
    expect(container.isRegistered(keyed(IPayments, 'cash'))).to.equal(false);
  });

  it('lets a decorator that it keeps wrap later registrations too', () => {
    expectPayments(['audited card'], (builder) => {
      builder.registerInstance('audited').as('audit');
      builder
        .registerDecorator(IPayments, [IPayments, 'audit'], (inner, audit) => ({
          pay: () => `${audit} ${inner.pay()}`,
        }))
        .onlyIf(has('audit'));
      builder.register(Card).as(IPayments);
    });
  });

  it('neither checks, starts, stops nor releases what it drops', async () => {
    const { Pool } = probes();
    const log = [];
    const container = build((builder) => {
      builder.register(Pool, ['missing']).singleton().onlyIf(never);
      builder
        .registerInstance({})
        .as('given')
        .onStopping(() => log.push('stopped'))
        .onRelease(() => log.push('released'))
        .onlyIf(never);
    });
    await container.start();
    await container.dispose();
    expect([Pool.made, log]).to.eql([0, []]);
  });

  it('is asked once, at build, and not again by inspect(), a resolve or a child scope', async () => {
    let asked = 0;
    const container = build((builder) => {
      builder
        .registerAsyncFactory([], async () => new Card())
        .as(IPayments)
        .onlyIf(() => ++asked > 0);
      builder.inspect();
    });
    await repeatedlyAsync(async () => {
      const child = container.beginScope((builder) => builder.register(Cash));
      expect((await child.resolveAsync(IPayments)).pay()).to.equal('card');
    });
    expect(asked).to.equal(1);
  });

  it('sees all that the parent has, in a child scope', () => {
    const { Checkout } = probes();
    const container = build((builder) => {
      builder.register(Checkout, [optional(IPayments)]);
      builder.registerInstance(1).as('gateway');
    });
    const child = container.beginScope((builder) => {
      builder.register(Card).as(IPayments).onlyIf(has('gateway'));
      builder.register(Cash).as(IPayments).onlyIf(has('till'));
    });
    repeatedly(() => expect(child.resolve(Checkout).args[0].pay()).to.equal('card'));
  });
});

describe('onlyIf at build', () => {
  const { Checkout } = probes();

  it('reports what it drops as missing, and says that a condition dropped it', () => {
    const { path, message } = problem('missing-service', (builder) => {
      builder.register(Card).as(IPayments).onlyIf(never);
      builder.register(Checkout, [IPayments]);
    });
    expect(path).to.eql(['Checkout', 'IPayments']);
    expect(message).to.include('onlyIf()');
  });

  it('checks what it keeps', () => {
    problem('circular-dependency', (builder) => builder.register(Checkout, [Checkout]).onlyIf(() => true));
  });

  it('draws only what it keeps', () => {
    const graph = graphOf((builder) => {
      builder.register(Card).onlyIf(() => true);
      builder.register(Cash).onlyIf(never);
    });
    expect(graph.nodes.map(({ name }) => name)).to.eql(['Card']);
    expect(toMermaid(graph)).to.include('Card').and.not.include('Cash');
  });

  it('reports a condition that throws as one problem, with its cause', () => {
    const cause = new Error('No flags.');
    const found = problem('invalid-registration', (builder) => {
      builder
        .register(Card)
        .as(IPayments)
        .onlyIf(() => raise(cause));
      builder.register(Checkout, [IPayments]);
    });
    expectWords(found.message, 'onlyIf() of Card', 'No flags.');
    expect(found.cause).to.equal(cause);
  });

  it('refuses an async condition, whose promise would always count as true', () => {
    expectWords(
      refusalOf((builder) => builder.register(Card).onlyIf(async () => false)),
      'onlyIf() of Card cannot be async',
    );
  });

  it('names the call when it is given an answer in place of a function', () => {
    const { message } = failure('invalid-registration', () => new ContainerBuilder().register(Card).onlyIf(false));
    expect(message).to.include('onlyIf() needs a function');
  });
});
