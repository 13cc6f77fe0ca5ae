import { expect } from 'chai';
import { all, anyKey, argument, constant, type ContainerBuilder, index, keyed, lazy, serviceKey } from 'tenon-di';
import { Card, Cash, IPayments, paid, probes } from '../../support/fixtures.js';
import { build, problem, repeatedly, repeatedlyAsync } from '../../support/wiring.js';

class Labelled {
  constructor(
    readonly label: string,
    readonly inner: IPayments,
  ) {}
  pay = () => `${this.label}(${this.inner.pay()})`;
}
const decorate = (builder: ContainerBuilder, label: string) =>
  builder.registerDecorator(IPayments, Labelled, [constant(label), IPayments]);

class Split {
  constructor(readonly members: IPayments[]) {}
  pay = () => paid(this.members).join('+');
}

describe('a decorator', () => {
  it('is outermost when it is last, wherever the service was registered', () => {
    const container = build((b) => [decorate(b, 'a'), b.register(Card).as(IPayments), decorate(b, 'b')]);
    repeatedly(() => expect(container.resolve(IPayments).pay()).to.equal('b(a(card))'));
  });

  it('wraps collection members, keyed registrations, factories and instances', () => {
    const container = build((b) => {
      decorate(b, 'a');
      b.registerInstance(new Card()).as(IPayments);
      b.registerFactory([], () => new Cash())
        .as(IPayments)
        .keyed(IPayments, 1);
    });
    repeatedly(() => {
      expect(paid(container.resolveAll(IPayments))).to.eql(['a(card)', 'a(cash)']);
      expect(paid([container.resolveKeyed(IPayments, 1), container.resolve(index(IPayments)).get(1)])).to.eql([
        'a(cash)',
        'a(cash)',
      ]);
    });
  });

  for (const [lifetime, instances] of [
    ['singleton', 1],
    ['scoped', 2],
    ['transient', 4],
  ] as const) {
    it(`lives as long as the ${lifetime} that it wraps`, () => {
      const container = build((b) => [decorate(b, 'a'), b.register(Card).as(IPayments).withLifetime(lifetime)]);
      const [first, second] = [container.beginScope(), container.beginScope()];
      expect(new Set([first, first, second, second].map((scope) => scope.resolve(IPayments))).size).to.equal(instances);
    });
  }

  it("leaves the registration's other services bare, around the same instance", () => {
    const container = build((b) => [decorate(b, 'a'), b.register(Card).as(IPayments).asSelf().singleton()]);
    expect((container.resolve(IPayments) as Labelled).inner).to.equal(container.resolve(Card));
  });

  it('is one per key around an anyKey singleton, and knows the key', () => {
    const container = build((b) => {
      b.register(Card).keyed(IPayments, anyKey).singleton();
      b.registerDecorator(IPayments, Labelled, [serviceKey(), IPayments]);
    });
    const payments = ['a', 'b', 'a'].map((key) => container.resolveKeyed(IPayments, key));
    expect(paid(payments)).to.eql(['a(card)', 'b(card)', 'a(card)']);
    expect(new Set(payments.map((each) => (each as Labelled).inner)).size).to.equal(2);
  });

  it('wraps what a selector chooses once', () => {
    const container = build((b) => [
      decorate(b, 'a'),
      b.register(Card).keyed(IPayments, 1),
      b.registerSelector(IPayments, [], () => 1),
    ]);
    repeatedly(() => expect(container.resolve(IPayments).pay()).to.equal('a(card)'));
  });

  it('may take the inner one lazily', () => {
    const { Real, Deferred } = probes();
    const container = build((b) => [b.register(Real), b.registerDecorator(Real, Deferred, [lazy(Real)])]);
    const [inner] = container.resolve(Real).args;
    expect(Real.made).to.equal(0);
    expect(inner.value).to.be.instanceOf(Real);
  });

  it('passes resolve-time arguments to what it wraps', () => {
    const { Page, Framed } = probes();
    const container = build((b) => [b.register(Page, [argument('id')]), b.registerDecorator(Page, Framed, [Page])]);
    repeatedly(() => expect(container.resolve(Page, { id: 7 }).args[0].args).to.eql([7]));
  });

  it('wraps the awaited result of an async factory', async () => {
    const container = build((b) => [
      decorate(b, 'a'),
      b.registerAsyncFactory([], async () => new Card()).as(IPayments),
    ]);
    await repeatedlyAsync(async () => expect((await container.resolveAsync(IPayments)).pay()).to.equal('a(card)'));
  });

  it("wraps each scope's own value", () => {
    const container = build((b) => [decorate(b, 'a'), b.registerScopeValue(IPayments)]);
    const outer = container.beginScope().provide(IPayments, new Card());
    const inner = outer.beginScope().provide(IPayments, new Cash());
    repeatedly(() =>
      expect(paid([outer, inner].map((scope) => scope.resolve(IPayments)))).to.eql(['a(card)', 'a(cash)']),
    );
  });

  it('is disposed before what it wraps', async () => {
    const log: string[] = [];
    const { Real, Outer } = probes(log);
    const container = build((b) => [b.register(Real), b.registerDecorator(Real, Outer, [Real])]);
    repeatedly(() => container.resolve(Real));
    await container.dispose();
    expect(log.join(' ')).to.equal('Outer Real Outer Real Outer Real');
  });

  it('registers nothing by itself', () => {
    const container = build((b) => decorate(b, 'a').suppressWarning('no-effect'));
    expect([container.isRegistered(IPayments), container.isRegistered(Labelled)]).to.eql([false, false]);
  });

  it('has a missing dependency reported once, however many it wraps', () => {
    const { message } = problem('missing-service', (b) => {
      for (const Class of [Card, Cash]) b.register(Class).as(IPayments);
      b.registerDecorator(IPayments, Labelled, [String, IPayments]);
    });
    expect(message).to.include('Labelled');
  });

  it('of a child scope wraps there alone, around the shared singleton', () => {
    const container = build((b) => [decorate(b, 'a'), b.register(Card).as(IPayments).singleton()]);
    const child = container.beginScope((b) => void decorate(b, 'b'));
    expect(child.resolve(IPayments).pay()).to.equal('b(a(card))');
    expect((child.resolve(IPayments) as Labelled).inner).to.equal(container.resolve(IPayments));
  });

  it("of a parent wraps a child scope's registrations", () => {
    const child = build((b) => decorate(b, 'a').suppressWarning('no-effect')).beginScope(
      (b) => void b.register(Cash).as(IPayments),
    );
    expect(child.resolve(IPayments).pay()).to.equal('a(cash)');
  });
});

describe('a composite', () => {
  const split = (builder: ContainerBuilder) => builder.registerComposite(IPayments, Split, [all(IPayments)]);

  it('is the default, and holds the others, earlier and later', () => {
    const container = build((b) => [b.register(Card).as(IPayments), split(b), b.register(Cash).as(IPayments)]);
    repeatedly(() => expect(container.resolve(IPayments).pay()).to.equal('card+cash'));
    expect(paid(container.resolveAll(IPayments))).to.eql(['card', 'cash']);
  });

  it('may be empty', () => expect(build(split).resolve(IPayments).pay()).to.equal(''));

  it('has decorated members, and is not decorated itself', () => {
    const container = build((b) => [split(b), decorate(b, 'a'), b.register(Card).as(IPayments)]);
    expect(container.resolve(IPayments).pay()).to.equal('a(card)');
  });

  it('may hold the keyed registrations, under a lifetime of its own', () => {
    const container = build((b) => {
      b.registerComposite(IPayments, Split, [all(keyed(IPayments, anyKey))]).singleton();
      b.register(Card).keyed(IPayments, 1);
    });
    expect(container.resolve(IPayments).pay()).to.equal('card');
    expect(container.resolve(IPayments)).to.equal(container.resolve(IPayments));
  });

  it("takes in a child scope's members", () => {
    const container = build((b) => [split(b), b.register(Card).as(IPayments)]);
    const child = container.beginScope((b) => void b.register(Cash).as(IPayments));
    expect(paid([child.resolve(IPayments), container.resolve(IPayments)])).to.eql(['card+cash', 'card']);
  });

  it('gives way to replacing', () => {
    const container = build((b) => [split(b), b.register(Card).as(IPayments), b.register(Cash).replacing(IPayments)]);
    expect(container.resolve(IPayments)).to.be.instanceOf(Cash);
  });
});
