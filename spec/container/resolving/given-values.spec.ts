import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import { expect } from 'chai';
import { anyKey, keyed } from 'tenon-di';
import { describeEachEngine } from '../../support/engines.js';
import { idle, probes } from '../../support/fixtures.js';
import { failure, repeatedly } from '../../support/wiring.js';

describeEachEngine('an intercepted scope value', (build) => {
  const userCalled = (name: string) => ({ name: () => name });
  const wire = (b) => {
    b.registerScopeValue('user').interceptedBy((call) => `<${call.proceed()}>`);
    b.registerScopeValue('locale');
  };

  it('has one wrapper in each scope', () => {
    const { Orders } = probes();
    const container = build((b) => [wire(b), b.register(Orders, ['user'])]);
    repeatedly(() => {
      const scope = container.beginScope().provide('user', userCalled('ada'));
      const user = scope.resolve('user');
      expect(user.name()).to.equal('<ada>');
      repeatedly(() => expect(scope.resolve(Orders).args[0]).to.equal(user));
    });
  });

  it('gets a new wrapper when that value is provided again, here or above, and not for another value', () => {
    const container = build(wire).provide('locale', 'en').provide('user', userCalled('guest'));
    const scope = container.beginScope();
    const guest = scope.resolve('user');
    container.provide('locale', 'fr');
    expect(scope.resolve('user')).to.equal(guest);
    container.provide('user', userCalled('ada'));
    expect([container.resolve('user').name(), scope.resolve('user').name()]).to.eql(['<ada>', '<ada>']);
    expect(scope.provide('user', userCalled('bob')).resolve('user').name()).to.equal('<bob>');
  });

  it('is missing until it is provided', () => {
    const scope = build(wire).beginScope();
    repeatedly(() => failure('missing-scope-value', () => scope.resolve('user')));
    expect(scope.provide('user', userCalled('ada')).resolve('user').name()).to.equal('<ada>');
  });

  it('has its hooks run once in each scope', () => {
    let count = 0;
    const container = build((b) => b.registerScopeValue('user').onActivated(() => count++));
    repeatedly(() => {
      const scope = container.beginScope().provide('user', {});
      repeatedly(() => scope.resolve('user'));
    });
    expect(count).to.equal(3);
  });
});

describeEachEngine('a registered instance under anyKey', (build) => {
  it('keeps none of the keys that it is asked for by', async () => {
    const fallback = {};
    const container = build((b) =>
      b
        .registerInstance(fallback)
        .keyed('db', anyKey)
        .onStopping(() => {}),
    );
    const keys = Array.from({ length: 10 }, (_, id) => {
      const key = { id };
      expect(container.resolve(keyed('db', key))).to.equal(fallback);
      return new WeakRef(key);
    });
    await idle();
    setFlagsFromString('--expose-gc');
    runInNewContext('gc')();
    expect(keys.flatMap((key) => key.deref() ?? [])).to.eql([]);
    await container.dispose();
  });
});
