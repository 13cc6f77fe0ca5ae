import { expect } from 'chai';
import { factory, index, lazy, Scope } from 'tenon-di';
import { Card, Cash, IPayments, paid, probes } from '../support/fixtures.js';
import { build, expectWords, failure, repeatedly } from '../support/wiring.js';

describe('a scope', () => {
  it('has its own tag, and the container is the root one', () => {
    const container = build();
    const request = container.beginScope('request');
    expect([container, request, request.beginScope()].map(({ tag }) => tag)).to.eql([undefined, 'request', undefined]);
    expect(container).to.be.instanceOf(Scope);
  });

  it('has one instance of a scoped service, apart from its parent and siblings', () => {
    const container = build((b) => b.register(Card).scoped());
    const parent = container.beginScope();
    const scopes = [parent, parent.beginScope(), container.beginScope()];
    expect(new Set([...scopes, ...scopes].map((scope) => scope.resolve(Card))).size).to.equal(3);
  });

  it('shares a tagged service with the nearest scope of that tag, even a falsy one', () => {
    for (const tag of ['request', Symbol('job'), 0, '', null]) {
      const outer = build((b) => b.register(Card).scoped(tag)).beginScope(tag);
      const nearer = outer.beginScope(tag);
      repeatedly(() => {
        expect(outer.beginScope('other').beginScope().resolve(Card)).to.equal(outer.resolve(Card));
        expect(nearer.beginScope().resolve(Card)).to.equal(nearer.resolve(Card)).and.not.equal(outer.resolve(Card));
      });
    }
  });

  it('is needed for a scoped service, and the error says how to get one', () => {
    const { Checkout } = probes();
    const container = build((b) => [
      b.register(Card).scoped(),
      b.register(Cash).scoped('request'),
      b.register(Checkout, [Card]),
    ]);
    repeatedly(() => {
      const { path, message } = failure('no-scope', () => container.resolve(Checkout));
      expect(path).to.eql(['Checkout', 'Card']);
      expect(message).to.include('beginScope');
      failure('no-scope', () => container.resolve(Cash));
      expect(failure('no-scope', () => container.beginScope('job').resolve(Cash)).message).to.include('"request"');
      container.beginScope().resolve(Checkout);
    });
  });

  it('builds all beneath a tagged instance from the scope that owns it', () => {
    const { Session } = probes();
    const container = build((b) => [
      b.register(Card).scoped(),
      b.registerScopeValue('user'),
      b.register(Session, [Card, 'user']).scoped('request'),
    ]);
    repeatedly(() => {
      const request = container.beginScope('request').provide('user', 'ada');
      const inner = request.beginScope((b) => void b.register(Cash).as(Card)).provide('user', 'bob');
      expect(inner.resolve(Session).args).to.have.ordered.members([request.resolve(Card), 'ada']);
    });
  });
});

describe('a scope value', () => {
  const container = () => build((b) => b.registerScopeValue('user'));

  it('may be anything, and provide returns the scope', () => {
    for (const value of ['ada', 0, '', null, undefined]) {
      const scope = container().beginScope();
      expect(scope.provide('user', value)).to.equal(scope);
      repeatedly(() => expect(scope.resolve('user')).to.equal(value));
    }
  });

  it('is seen by descendants, even earlier ones, until they get their own', () => {
    const parent = container().beginScope();
    const child = parent.beginScope(() => {});
    parent.provide('user', 'ada');
    expect(child.resolve('user')).to.equal('ada');
    child.provide('user', 'bob');
    expect([parent.resolve('user'), child.resolve('user')]).to.eql(['ada', 'bob']);
  });

  it('is never seen by parents or siblings', () => {
    const parent = container().beginScope();
    parent.beginScope().provide('user', 'ada').resolve('user');
    for (const scope of [parent, parent.beginScope()]) {
      expectWords(failure('missing-scope-value', () => scope.resolve('user')).message, 'user', 'provide(');
    }
  });

  it('must be declared', () => {
    expect(failure('invalid-registration', () => container().beginScope().provide('usr', 1)).message).to.include(
      'registerScopeValue',
    );
  });
});

describe('a configured scope', () => {
  const { Checkout } = probes();
  const withCash = (scope: Scope) => scope.beginScope('test', (b) => void b.register(Cash).as(IPayments));

  it('registers for itself and its descendants, never for parents and siblings', () => {
    const container = build((b) => [b.register(Card).as(IPayments), b.register(Checkout, [IPayments]).scoped()]);
    repeatedly(() => {
      const child = withCash(container);
      const scopes = [
        container.beginScope(),
        child,
        child.beginScope(),
        child.beginScope(() => {}),
        container.beginScope(),
      ];
      expect(paid(scopes.map((scope) => scope.resolve(Checkout).args[0]))).to.eql([
        'card',
        'cash',
        'cash',
        'cash',
        'card',
      ]);
      expect([child.tag, paid(child.resolveAll(IPayments))]).to.eql(['test', ['card', 'cash']]);
    });
  });

  it("never reaches into a parent's singleton, even when it asks first", () => {
    const container = build((b) => {
      b.register(Card).as(IPayments);
      b.register(Checkout, [IPayments, lazy(IPayments), factory(IPayments), index(IPayments)]).singleton();
    });
    const [direct, held, create, keys] = container
      .beginScope((b) => void b.register(Cash).as(IPayments).keyed(IPayments, 1))
      .resolve(Checkout).args;
    expect([paid([direct, held.value, create()]), keys.keys()]).to.eql([['card', 'card', 'card'], []]);
  });

  it('owns the singletons that it registers', async () => {
    const log: string[] = [];
    const { Tenant } = probes(log);
    const scope = build().beginScope((b) => void b.register(Tenant).singleton());
    const inner = scope.beginScope();
    expect(inner.resolve(Tenant)).to.equal(scope.resolve(Tenant));
    await inner.dispose();
    expect(log).to.eql([]);
    await scope.dispose();
    expect(log).to.eql(['Tenant']);
  });

  it('replaces, preserves and skips with regard to its parents', () => {
    const container = build((b) => b.register(Card).as(IPayments));
    const scopes = [
      container.beginScope((b) => void b.register(Cash).replacing(IPayments)),
      container.beginScope((b) => void b.register(Cash).as(IPayments).preserveExistingDefaults()),
      container.beginScope((b) => void b.register(Cash).as(IPayments).ifNotRegistered()),
      container,
    ];
    expect(paid(scopes.map((scope) => scope.resolve(IPayments)))).to.eql(['cash', 'card', 'card', 'card']);
    expect(scopes.map((scope) => paid(scope.resolveAll(IPayments)).join())).to.eql([
      'cash',
      'card,cash',
      'card',
      'card',
    ]);
  });

  it("is checked at once, also for a cycle that it closes with its parent's services", () => {
    const { Loop } = probes();
    const container = build((b) => [b.register(Card).as(IPayments), b.register(Checkout, [IPayments])]);
    expect(
      failure('invalid-container', () => container.beginScope((b) => void b.register(Loop, ['missing']))).message,
    ).to.include('missing');
    const { message } = failure('invalid-container', () =>
      container.beginScope((b) => void b.register(Loop, [Checkout]).as(IPayments as never)),
    );
    expect(message).to.include('depends on itself');
    expect(container.resolve(Checkout).args[0]).to.be.instanceOf(Card);
  });
});
