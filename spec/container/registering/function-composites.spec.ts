import { expect } from 'chai';
import { all, fields, lazy, toDot, toMermaid } from 'tenon-di';
import { describeEachEngine } from '../../support/engines.js';
import { Card, Cash, Invoice, IPayments, paid, probes } from '../../support/fixtures.js';
import { problem, repeatedly, repeatedlyAsync } from '../../support/wiring.js';
import { edgesOf, graphOf } from '../../support/drawing.js';

const together = (members) => ({ pay: () => paid(members).join('+') });
const compose = (builder) => builder.registerComposite(IPayments, [all(IPayments)], together);

describeEachEngine('a function composite', (build) => {
  it('is the default over earlier and later registrations, and is in no collection', () => {
    const container = build((builder) => {
      builder.register(Card).as(IPayments);
      compose(builder);
      builder.register(Cash).as(IPayments);
    });
    repeatedly(() => {
      expect(container.resolve(IPayments).pay()).to.equal('card+cash');
      expect(paid(container.resolveAll(IPayments))).to.eql(['card', 'cash']);
    });
  });

  it('gets an empty array when there are no members', () => {
    const container = build(compose);
    repeatedly(() => expect(container.resolve(IPayments).pay()).to.equal(''));
  });

  it('has decorated members, and interceptors of its own, but is not decorated itself', () => {
    const container = build((builder) => {
      builder.registerTypes([Card, Cash]).as(IPayments);
      builder.registerDecorator(IPayments, [IPayments], (inner) => ({ pay: () => `(${inner.pay()})` }));
      compose(builder).interceptedBy((invocation) => `[${invocation.proceed()}]`);
    });
    repeatedly(() => expect(container.resolve(IPayments).pay()).to.equal('[(card)+(cash)]'));
  });

  it('gets the members of the key that it is asked for under', () => {
    const container = build((builder) => {
      builder.register(Card).as(IPayments);
      builder.registerTypes([Cash, Invoice]).keyed(IPayments, 'offline');
      compose(builder).keyed(IPayments, 'offline');
    });
    repeatedly(() => {
      expect(container.resolveKeyed(IPayments, 'offline').pay()).to.equal('cash+invoice');
      expect(container.resolve(IPayments).pay()).to.equal('card');
    });
  });

  it('takes its members lazily, and inside fields', () => {
    const { First, Second } = probes();
    const container = build((builder) => {
      builder.registerTypes([First, Second]).as('member');
      builder.registerComposite(
        'member',
        [fields({ members: all(lazy('member')) })],
        ({ members }) => members[0].value,
      );
    });
    repeatedly(() => expect(container.resolve('member')).to.be.instanceOf(First));
    expect(Second.made).to.equal(0);
  });

  it('has a lifetime of its own, and is disposed before its members', async () => {
    const log = [];
    const { Member } = probes(log);
    const container = build((builder) => {
      builder.register(Member);
      builder.registerComposite(Member, [all(Member)], () => ({ dispose: () => log.push('composite') })).scoped();
    });
    await repeatedlyAsync(async () => {
      const scope = container.beginScope();
      expect(scope.resolve(Member)).to.equal(scope.resolve(Member));
      await scope.dispose();
      expect(log.splice(0)).to.eql(['composite', 'Member']);
    });
  });

  it('does not become the owner of a member that it returns', async () => {
    const log = [];
    const { Member } = probes(log);
    const container = build((builder) => {
      builder.register(Member).singleton();
      builder.registerComposite(Member, [all(Member)], ([first]) => first).scoped();
    });
    await repeatedlyAsync(async () => {
      await using scope = container.beginScope();
      scope.resolve(Member);
    });
    expect(log).to.eql([]);
    await container.dispose();
    expect(log).to.eql(['Member']);
  });

  it('waits for async members, and keeps their order', async () => {
    const container = build((builder) => {
      builder.registerAsyncFactory([], async () => new Card()).as(IPayments);
      builder.register(Cash).as(IPayments);
      compose(builder);
    });
    await repeatedlyAsync(async () => expect((await container.resolveAsync(IPayments)).pay()).to.equal('card+cash'));
  });

  it("takes in a child scope's members, there alone", () => {
    const container = build((builder) => [builder.register(Card).as(IPayments), compose(builder)]);
    const child = container.beginScope((builder) => builder.register(Cash).as(IPayments));
    repeatedly(() => {
      expect(child.resolve(IPayments).pay()).to.equal('card+cash');
      expect(container.resolve(IPayments).pay()).to.equal('card');
    });
  });

  it('can be registered in a child scope, over inherited members', () => {
    const container = build((builder) => builder.registerTypes([Card, Cash]).as(IPayments));
    const child = container.beginScope(compose);
    repeatedly(() => {
      expect(child.resolve(IPayments).pay()).to.equal('card+cash');
      expect(container.resolve(IPayments).pay()).to.equal('cash');
    });
  });
});

describe('a function composite at build', () => {
  it('has its missing dependency found', () => {
    const { path } = problem('missing-service', (builder) =>
      builder.registerComposite(IPayments, [all(IPayments), 'log'], together),
    );
    expect(path).to.eql(['IPayments', 'log']);
  });

  it('is a cycle if it asks for its service in place of the collection', () => {
    problem('circular-dependency', (builder) => {
      builder.register(Card).as(IPayments);
      builder.registerComposite(IPayments, [IPayments], (one) => one);
    });
  });

  it('cannot be a singleton over a scoped member', () => {
    problem('captive-dependency', (builder) => {
      builder.register(Card).as(IPayments).scoped();
      compose(builder).singleton();
    });
  });

  it('is drawn with an edge to each member', () => {
    const graph = graphOf((builder) => [builder.registerTypes([Card, Cash]).as(IPayments), compose(builder)]);
    expect(edgesOf(graph)).to.eql(['IPayments -> Card (parameter all)', 'IPayments -> Cash (parameter all)']);
    for (const drawing of [toDot(graph), toMermaid(graph)]) expect(drawing).to.include('transient composite');
  });
});
