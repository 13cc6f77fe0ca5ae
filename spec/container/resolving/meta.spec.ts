import { expect } from 'chai';
import {
  all,
  anyKey,
  argument,
  attribute,
  factory,
  fields,
  index,
  keyed,
  lazy,
  meta,
  optional,
  owned,
  toDot,
  toMermaid,
} from 'tenon-di';
import { describeEachEngine } from '../../support/engines.js';
import { Card, Cash, Invoice, IPayments, probes } from '../../support/fixtures.js';
import { expectWords, failure, problem, refusalOf, repeatedly, repeatedlyAsync } from '../../support/wiring.js';
import { edgesOf, graphOf } from '../../support/drawing.js';

const Priority = attribute<number>('Priority');
const Public = attribute('Public');

@Priority(1)
class Marked {}
class Heir extends Marked {}
@Priority(2)
class Remarked extends Marked {}

const prioritiesOf = (found) => found.map((each) => each.attribute(Priority));

describeEachEngine('meta and withAttribute', (build) => {
  /** Checks the marks of all that is registered as "plugin", as a consumer sees them. */
  function expectPriorities(expected, wire) {
    const { Host } = probes();
    const container = build((builder) => [wire(builder), builder.register(Host, [all(meta('plugin'))])]);
    repeatedly(() => expect(prioritiesOf(container.resolve(Host).args[0])).to.eql(expected));
  }

  it('gives the value with the marks of its registration', () => {
    const container = build((builder) => builder.register(Card).withAttribute(Priority, 5).withAttribute(Public));
    repeatedly(() => {
      const { value, attribute: read } = container.resolve(meta(Card));
      expect(value).to.be.instanceOf(Card);
      expect([read(Priority), read(Public), read(attribute('Priority'))]).to.eql([5, true, undefined]);
    });
  });

  it('lets a host sort plug-ins and build only the one that it chooses', () => {
    const { Host, Low, High } = probes();
    const container = build((builder) => {
      builder.register(Low).as('plugin').withAttribute(Priority, 1);
      builder.register(High).as('plugin').withAttribute(Priority, 9);
      builder.register(Host, [all(meta(lazy('plugin')))]);
    });
    repeatedly(() => {
      const [plugins] = container.resolve(Host).args;
      plugins.sort((first, second) => second.attribute(Priority) - first.attribute(Priority));
      expect(plugins[0].value.value).to.be.instanceOf(High);
    });
    expect([Low.made, High.made]).to.eql([0, 3]);
  });

  it("falls back on the class's mark, which subclasses inherit and may override", () => {
    expectPriorities([1, 1, 2, 3, 1], (builder) => {
      builder.registerTypes([Marked, Heir, Remarked]).as('plugin');
      builder.register(Marked).as('plugin').withAttribute(Priority, 3);
      builder.registerInstance(new Heir()).as('plugin');
    });
  });

  it('reads no mark from a method, or from what a factory happens to return', () => {
    class MarkedMethod {
      @Priority(1)
      run() {}
    }
    expectPriorities([undefined, undefined, 4], (builder) => {
      builder.register(MarkedMethod).as('plugin');
      builder.registerFactory([], () => new Marked()).as('plugin');
      builder
        .registerFactory([], () => new Marked())
        .as('plugin')
        .withAttribute(Priority, 4);
    });
  });

  it("lets 0, false and null win over the class's mark", () => {
    expectPriorities([0, false, null], (builder) => {
      for (const value of [0, false, null]) builder.register(Marked).as('plugin').withAttribute(Priority, value);
    });
  });

  it('takes undefined for no value, not for the true of a plain marker', () => {
    expectPriorities([undefined, 1], (builder) => {
      builder.registerTypes([Card, Marked]).as('plugin').withAttribute(Priority, undefined);
    });
  });

  it("keeps the last value that the registration gives, and a module's only where it gives none", () => {
    expectPriorities([2, 7], (builder) => {
      builder.registerModule({ attachToRegistration: (registration) => registration.withAttribute(Priority, 7) });
      builder.register(Card).as('plugin').withAttribute(Priority, 1).withAttribute(Priority, 2);
      builder.register(Cash).as('plugin');
    });
  });

  it('gives the decorated value, with the marks of what is beneath the decorators', () => {
    const container = build((builder) => {
      builder.register(Card).as(IPayments).withAttribute(Priority, 1);
      builder
        .registerDecorator(IPayments, [meta(IPayments)], ({ value, attribute: read }) => ({
          pay: () => `${value.pay()} at ${read(Priority)}`,
        }))
        .withAttribute(Priority, 9);
    });
    repeatedly(() => {
      const found = container.resolve(meta(IPayments));
      expect([found.value.pay(), found.attribute(Priority)]).to.eql(['card at 1', 1]);
    });
  });

  it('gives the marks of a composite or a selector itself, and a composite those of its members', () => {
    const container = build((builder) => {
      builder.register(Card).as(IPayments).keyed('chosen', 'card').withAttribute(Priority, 1);
      builder.registerComposite(IPayments, [all(meta(IPayments))], prioritiesOf).withAttribute(Priority, 2);
      builder.registerSelector('chosen', [], () => 'card').withAttribute(Priority, 3);
    });
    repeatedly(() => {
      const found = [container.resolve(meta(IPayments)), container.resolve(meta('chosen'))];
      expect(prioritiesOf(found)).to.eql([2, 3]);
      expect(found[0].value).to.eql([1]);
    });
  });

  it('works with keys, whichever wrapper is outside', () => {
    const { Host } = probes();
    const container = build((builder) => {
      builder.register(Card).keyed(IPayments, 'card').withAttribute(Priority, 1);
      builder.register(Cash).keyed(IPayments, 'cash').withAttribute(Priority, 2);
      builder.register(Invoice).keyed(IPayments, anyKey).withAttribute(Priority, 3);
      builder.register(Host, [
        meta(keyed(IPayments, 'card')),
        keyed(meta(IPayments), 'cash'),
        all(meta(keyed(IPayments, anyKey))),
        index(meta(lazy(IPayments))),
      ]);
    });
    repeatedly(() => {
      const [card, cash, every, byKey] = container.resolve(Host).args;
      expect(prioritiesOf([card, cash, ...every, byKey.get('cash'), byKey.get('other')])).to.eql([1, 2, 1, 2, 2, 3]);
      expect(byKey.get('other').value.value.pay()).to.equal('invoice');
    });
  });

  it('is undefined inside optional(), and has no value or marks outside it', () => {
    const { Host } = probes();
    const container = build((builder) => builder.register(Host, [optional(meta('none')), meta(optional('none'))]));
    repeatedly(() => {
      const [outside, inside] = container.resolve(Host).args;
      expect([outside, inside.value, inside.attribute(Priority)]).to.eql([undefined, undefined, undefined]);
    });
  });

  it('passes values by name on, and gives a scope per use with factory(owned())', async () => {
    const log = [];
    const { Report, Host } = probes(log);
    const container = build((builder) => {
      builder.register(Report, [argument('title')]).withAttribute(Priority, 1);
      builder.register(Host, [fields({ reports: all(meta(factory(owned(Report)))) })]).singleton();
    });
    await repeatedlyAsync(async () => {
      const [found] = container.resolve(Host).args[0].reports;
      const report = found.value({ title: 'A' });
      await report.dispose();
      expect([found.attribute(Priority), report.value.args, log.splice(0)]).to.eql([1, ['A'], ['Report']]);
      expect(container.resolve(meta(Report), { title: 'B' }).value.args).to.eql(['B']);
    });
  });

  it('awaits an async value', async () => {
    const { Host } = probes();
    const container = build((builder) => {
      builder
        .registerAsyncFactory([], async () => 'ready')
        .as('plugin')
        .withAttribute(Priority, 1);
      builder.register(Host, [all(meta('plugin'))]);
    });
    await repeatedlyAsync(async () => {
      const [[found]] = (await container.resolveAsync(Host)).args;
      expect([found.value, found.attribute(Priority)]).to.eql(['ready', 1]);
    });
  });

  it("gives a child scope's marks there alone", () => {
    const { Host } = probes();
    const container = build((builder) => {
      builder.register(Card).as(IPayments).withAttribute(Priority, 1);
      builder.register(Host, [meta(IPayments)]);
    });
    const child = container.beginScope((builder) => builder.register(Cash).as(IPayments).withAttribute(Priority, 2));
    repeatedly(() => {
      expect(prioritiesOf([child, container].map((scope) => scope.resolve(Host).args[0]))).to.eql([2, 1]);
    });
  });

  it("shows the same mark to the registration's interceptors", () => {
    const container = build((builder) =>
      builder
        .register(Card)
        .withAttribute(Priority, 5)
        .interceptedBy((invocation) => invocation.attribute(Priority)),
    );
    repeatedly(() => {
      const found = container.resolve(meta(Card));
      expect([found.value.pay(), found.attribute(Priority)]).to.eql([5, 5]);
    });
  });

  it('refuses to read what is no attribute', () => {
    const container = build((builder) => builder.register(Card).withAttribute(Priority, 5));
    const { message } = failure('invalid-registration', () => container.resolve(meta(Card)).attribute('Priority'));
    expectWords(message, 'Priority is not an attribute');
  });
});

describe('meta at build', () => {
  const { Host, Plugin } = probes();

  it('has a missing service found, and no other problem', () => {
    expect(problem('missing-service', (builder) => builder.register(Host, [meta(lazy(Plugin))])).path).to.eql([
      'Host',
      'Plugin',
    ]);
  });

  it('has a cycle found, unless lazy() breaks it', () => {
    const wire = (dependency) => (builder) => {
      builder.register(Host, [all(meta(dependency))]);
      builder.register(Plugin, [Host]);
    };
    expect(problem('circular-dependency', wire(Plugin)).path).to.eql(['Host', 'Plugin', 'Host']);
    expect(graphOf(wire(lazy(Plugin))).problems).to.eql([]);
  });

  it('has a captive found, even behind lazy()', () => {
    problem('captive-dependency', (builder) => {
      builder.register(Host, [all(meta(lazy(Plugin)))]).singleton();
      builder.register(Plugin).scoped();
    });
  });

  it('is drawn on its edge', () => {
    const graph = graphOf((builder) => [builder.register(Host, [all(meta(lazy(Plugin)))]), builder.register(Plugin)]);
    expect(edgesOf(graph)).to.eql(['Host -> Plugin (parameter all meta lazy)']);
    expect(toDot(graph)).to.include('[label=< all meta lazy >] [style=dashed]');
    expect(toMermaid(graph)).to.include('-.->|"all meta lazy"|');
  });

  it('says how to get the marks of a collection', () => {
    expectWords(
      refusalOf((builder) => builder.register(Host, [meta(all(Plugin))])),
      'meta()',
      'all(meta(service))',
    );
  });

  it('names the call when withAttribute gets no attribute', () => {
    for (const given of ['Priority', undefined, Priority(1), { priority: 1 }]) {
      expectWords(
        refusalOf((builder) => builder.register(Plugin).withAttribute(given, 1)),
        'withAttribute() needs an attribute',
      );
    }
  });
});
