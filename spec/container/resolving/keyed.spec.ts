import { expect } from 'chai';
import {
  all,
  anyKey,
  constant,
  type ContainerBuilder,
  index,
  keyed,
  lazy,
  named,
  optional,
  serviceKey,
} from 'tenon-di';
import { Card, Cash, Invoice, IPayments, paid, probes, raise } from '../../support/fixtures.js';
import { build, expectWords, failure, problem, refusalOf, repeatedly, repeatedlyAsync } from '../../support/wiring.js';

function cardAndInvoice(builder: ContainerBuilder): void {
  builder.register(Card).named(IPayments, 'card').singleton();
  builder.register(Invoice).named(IPayments, 'invoice');
}

describe('a key', () => {
  it('is any value but undefined, compared as a Map compares', () => {
    const keys = [1, '1', 1n, 0, '', false, null, NaN, {}, {}, Symbol('a'), Symbol('a'), Card, '__proto__', [1]];
    const container = build((b) => keys.forEach((key, at) => b.registerInstance(at).keyed(Number, key)));
    repeatedly(() => expect(keys.map((key) => container.resolveKeyed(Number, key))).to.eql([...keys.keys()]));
    expect(container.resolveKeyed(Number, -0)).to.equal(keys.indexOf(0));
    failure('missing-service', () => container.resolveKeyed(Number, {}));
  });

  it('is refused when it is undefined', () => {
    expect(refusalOf((b) => b.register(Card).keyed(IPayments, undefined))).to.include('key');
    const { Checkout } = probes();
    const { message } = problem('missing-service', (b) => [
      b.register(Card).as(IPayments),
      b.register(Checkout, [keyed(IPayments, undefined)]),
    ]);
    expectWords(message, 'Checkout', 'key undefined');
  });

  it('is the same as a name when it is a string', () => {
    const container = build(cardAndInvoice);
    const card = container.resolveKeyed(IPayments, 'card');
    expect(container.resolveNamed(IPayments, 'card')).to.equal(card);
    expect(container.resolve(named(IPayments, 'card'))).to.equal(card);
  });

  it('belongs to one service', () => {
    expect(build(cardAndInvoice).isRegistered(keyed(Card, 'card'))).to.equal(false);
  });

  it('has its own default and collection', () => {
    const container = build((b) => {
      b.register(Card).keyed(IPayments, 1);
      b.register(Invoice).keyed(IPayments, 1);
      b.register(Cash).keyed(IPayments, 1).preserveExistingDefaults();
      b.register(Cash).keyed(IPayments, 1).keyed(IPayments, 2).ifNotRegistered();
    });
    expect(container.resolveKeyed(IPayments, 1).pay()).to.equal('invoice');
    expect(paid(container.resolve(all(keyed(IPayments, 1))))).to.eql(['card', 'invoice', 'cash']);
    expect(container.resolveKeyed(IPayments, 2).pay()).to.equal('cash');
  });

  it('never stands in for no key', () => {
    const container = build(cardAndInvoice);
    expectWords(failure('missing-service', () => container.resolve(IPayments)).message, 'keyed(');
    expect(container.resolveAll(IPayments)).to.eql([]);
    expect(container.tryResolve(IPayments)).to.equal(undefined);
  });

  it('is never answered by an unkeyed registration', () => {
    const container = build((b) => b.register(Card).as(IPayments));
    expect(failure('missing-service', () => container.resolveKeyed(IPayments, 1)).message).to.include('without a key');
    expect(() => container.resolveKeyed(IPayments, undefined)).to.throw('key');
  });

  it('that is missing gets a list of the keys and the near one at build, and neither at resolve', () => {
    const { Checkout } = probes();
    const atBuild = problem('missing-service', (b) => [
      cardAndInvoice(b),
      b.register(Checkout, [named(IPayments, 'invoce')]),
    ]);
    const atResolve = failure('missing-service', () => build(cardAndInvoice).resolveNamed(IPayments, 'invoce'));
    expectWords(atBuild.message, 'IPayments', '"invoce"', '"card"', 'Did you mean "invoice"');
    expect(atResolve.message)
      .to.include('"invoce"')
      .and.not.match(/card|invoice/);
  });

  it('reads differently as a number and as a string', () => {
    const { message } = problem('missing-service', (b) => [
      b.register(Card).keyed(IPayments, 1),
      b.register(probes().Checkout, [named(IPayments, '1')]),
    ]);
    expect(message).to.match(/key "1"[^]*keys? 1/);
  });

  it('is described without running its code', () => {
    const key = Object.assign(Object.create(null), { toString: () => raise(new Error('ran')) });
    failure('missing-service', () => build(cardAndInvoice).resolveKeyed(IPayments, key));
  });
});

describe('anyKey', () => {
  class Fallback {
    constructor(readonly key: unknown) {}
    pay = () => `fallback ${String(this.key)}`;
  }
  const fallback = (b: ContainerBuilder) => b.register(Fallback, [serviceKey()]).keyed(IPayments, anyKey);

  it('answers each key that has no registration of its own, whatever the order', () => {
    const container = build((b) => [cardAndInvoice(b), fallback(b)]);
    repeatedly(() => {
      const payments = ['card', 'x', 0, null].map((key) => container.resolveKeyed(IPayments, key));
      expect(paid(payments)).to.eql(['card', 'fallback x', 'fallback 0', 'fallback null']);
    });
    expect(container.isRegistered(keyed(IPayments, 'x'))).to.equal(true);
    expect(container.isRegistered(IPayments)).to.equal(false);
  });

  for (const lifetime of ['singleton', 'scoped'] as const) {
    it(`makes one ${lifetime} instance per key, and releases each`, async () => {
      const released: unknown[] = [];
      const { Consumer } = probes();
      const container = build((b) => {
        fallback(b)
          .withLifetime(lifetime)
          .onRelease(({ key }) => released.push(key));
        b.register(Consumer, [keyed(IPayments, 'a'), keyed(IPayments, 'b')]);
      });
      const scope = container.beginScope();
      const instances = ['a', 'b'].map((key) => scope.resolveKeyed(IPayments, key));
      repeatedly(() => expect(scope.resolve(Consumer).args).to.have.ordered.members(instances));
      await container.dispose();
      expect(released).to.eql(['b', 'a']);
    });
  }

  it('shares an async construction only among callers of one key', async () => {
    const container = build((b) =>
      b
        .registerAsyncFactory([serviceKey()], async (key) => ({ key }))
        .keyed('tenant', anyKey)
        .singleton(),
    );
    await container.start();
    const [a, b, again] = await Promise.all(['a', 'b', 'a'].map((key) => container.resolveAsync(keyed('tenant', key))));
    expect([a, b]).to.eql([{ key: 'a' }, { key: 'b' }]);
    expect(again).to.equal(a);
  });

  it('may ask for itself under another key, but not under the same', () => {
    const container = build((b) =>
      b
        .registerFactory([serviceKey<number>(), index(Number)], (n, others) =>
          n === 1 ? 1 : n * others.get(n && n - 1),
        )
        .keyed(Number, anyKey)
        .singleton(),
    );
    expect(container.resolveKeyed(Number, 5)).to.equal(120);
    failure('circular-dependency', () => container.resolveKeyed(Number, 0));
  });

  it('in a collection lists every keyed registration in order, without the fallback', () => {
    const container = build((b) => {
      cardAndInvoice(b);
      fallback(b);
      b.register(Cash).named(IPayments, 'card');
      b.register(Cash).as(IPayments);
    });
    repeatedly(() =>
      expect(paid(container.resolve(all(keyed(IPayments, anyKey))))).to.eql(['card', 'invoice', 'cash']),
    );
  });

  it('is no key to ask a single service for', () => {
    expect(() => build(fallback).resolveKeyed(IPayments, anyKey)).to.throw('all(');
  });
});

describe('serviceKey', () => {
  it('is the key that was asked for, of the several that a registration has', () => {
    const { Queue } = probes();
    const container = build((b) => b.register(Queue, [serviceKey()]).keyed(Queue, 'in').keyed(Queue, 'out'));
    repeatedly(() => {
      expect(['in', 'out'].map((key) => container.resolveKeyed(Queue, key).args[0])).to.eql(['in', 'out']);
      expect(container.resolve(index(Queue)).get('out').args).to.eql(['out']);
    });
  });

  it("does not reach the component's dependencies", () => {
    const { Queue, Channel } = probes();
    const container = build((b) => {
      b.register(Queue, [Channel]).keyed(Queue, anyKey);
      b.register(Channel, [optional(serviceKey())]);
    });
    repeatedly(() => expect(container.resolveKeyed(Queue, 'in').args[0].args).to.eql([undefined]));
  });

  it('fails the build of a registration that has no key, and is never silently undefined', () => {
    class Queue {
      constructor(name: string) {}
    }
    expect(() => build((b) => b.register(Queue, [serviceKey()]))).to.throw(/Queue[^]*key/);
  });
});

describe('index', () => {
  it('has get, has and keys, and builds only what is asked for', () => {
    const { Fast, Slow } = probes();
    const container = build((b) => {
      b.register(Fast).named('route', 'fast');
      b.register(Slow).named('route', 'slow').as('route');
    });
    const routes = container.resolve(index('route'));
    expect([routes.keys(), routes.has('slow'), routes.has('none'), routes.has(undefined)]).to.eql([
      ['fast', 'slow'],
      true,
      false,
      false,
    ]);
    repeatedly(() => expect(routes.get('fast')).to.be.instanceOf(Fast));
    expect([Fast.made, Slow.made]).to.eql([3, 0]);
    expectWords(failure('missing-service', () => routes.get('none')).message, '"none"', '2 other keys');
  });

  it('is empty for a service without keys', () => expect(build().resolve(index(IPayments)).keys()).to.eql([]));

  it('falls back on anyKey, without listing it', () => {
    const payments = build((b) => [cardAndInvoice(b), b.register(Cash).keyed(IPayments, anyKey)]).resolve(
      index(IPayments),
    );
    expect([payments.has('x'), payments.get('x').pay(), payments.keys()]).to.eql([true, 'cash', ['card', 'invoice']]);
  });

  it("resolves from its consumer's scope, with that scope's own keys", () => {
    const { Router } = probes();
    const container = build((b) => [
      b.register(Card).keyed(IPayments, 1).scoped(),
      b.register(Router, [index(IPayments)]),
    ]);
    const plain = container.beginScope();
    const configured = container.beginScope((b) => void b.register(Cash).keyed(IPayments, 2));
    for (const scope of [plain, configured]) {
      expect(scope.resolve(Router).args[0].get(1)).to.equal(scope.resolveKeyed(IPayments, 1));
    }
    expect([configured, plain].map((scope) => scope.resolve(Router).args[0].keys())).to.eql([[1, 2], [1]]);
  });
});

describe('a selector', () => {
  function byMethod(builder: ContainerBuilder): void {
    cardAndInvoice(builder);
    builder.registerScopeValue('method');
    builder.registerSelector(IPayments, ['method'], (method) => method);
  }

  it("chooses by each scope's values", () => {
    const { Checkout } = probes();
    const container = build((b) => [byMethod(b), b.register(Checkout, [IPayments]).scoped()]);
    const payWith = (method: string) =>
      container.beginScope().provide('method', method).resolve(Checkout).args[0].pay();
    repeatedly(() => expect(['card', 'invoice'].map(payWith)).to.eql(['card', 'invoice']));
  });

  it("is asked at each resolve, and leaves the chosen registration's lifetime alone", () => {
    const keys = ['card', 'invoice', 'card', 'invoice'];
    const container = build((b) => [cardAndInvoice(b), b.registerSelector(IPayments, [], () => keys.shift())]);
    const [card, invoice, sameCard, otherInvoice] = [...keys].map(() => container.resolve(IPayments));
    expect(sameCard).to.equal(card).and.equal(container.resolveNamed(IPayments, 'card'));
    expect(otherInvoice).to.be.instanceOf(Invoice).and.not.equal(invoice);
  });

  it('names no registered key when it chooses an unknown one, or none', () => {
    const container = build(byMethod);
    for (const method of ['crypto', undefined, null, {}]) {
      const error = failure('missing-service', () =>
        container.beginScope().provide('method', method).resolve(IPayments),
      );
      expect(error.message)
        .to.include('2 other keys')
        .and.not.match(/card|invoice/);
      expect(error.path).to.eql(['IPayments']);
    }
  });

  it('passes its key to an anyKey registration', () => {
    const { Tenant } = probes();
    const container = build((b) => {
      b.register(Tenant, [serviceKey()]).keyed(Tenant, anyKey).singleton();
      b.registerSelector(Tenant, [constant('acme')], (name) => name);
    });
    repeatedly(() => expect(container.resolve(Tenant).args).to.eql(['acme']));
  });

  it('needs awaiting only when it chooses something async', async () => {
    const container = build((b) => [
      byMethod(b),
      b.registerAsyncFactory([], async () => new Cash()).named(IPayments, 'cash'),
    ]);
    const paying = (method: string) => container.beginScope().provide('method', method);
    await repeatedlyAsync(async () => {
      expect(paying('card').resolve(IPayments).pay()).to.equal('card');
      failure('async-required', () => paying('cash').resolve(IPayments));
      expect((await paying('cash').resolveAsync(IPayments)).pay()).to.equal('cash');
    });
  });

  it('behind lazy chooses at the first read', () => {
    const scope = build(byMethod).beginScope();
    const payments = scope.resolve(lazy(IPayments));
    scope.provide('method', 'invoice');
    expect(payments.value.pay()).to.equal('invoice');
  });

  it('reports what its function throws as the cause', () => {
    const cause = new Error('no header');
    const container = build((b) => [cardAndInvoice(b), b.registerSelector(IPayments, [], () => raise(cause))]);
    repeatedly(() => expect(failure('activation-failed', () => container.resolve(IPayments)).cause).to.equal(cause));
  });

  it('says that it cannot be async', () => {
    const container = build((b) => [
      cardAndInvoice(b),
      b.registerSelector(IPayments, [], () => Promise.resolve('card')),
    ]);
    expect(() => container.resolve(IPayments)).to.throw(/promise|async/i);
  });

  it('fails the build when there is nothing to choose from', () => {
    const wire = (b: ContainerBuilder) => b.registerSelector(IPayments, [], () => 'card');
    expectWords(problem('missing-service', wire).message, 'IPayments', 'key');
  });
});
