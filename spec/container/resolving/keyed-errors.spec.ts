import { expect } from 'chai';
import { anyKey, AppSettingsModule, index, keyed, setting } from 'tenon-di';
import { describeEachEngine } from '../../support/engines.js';
import { IPayments, probes, raise } from '../../support/fixtures.js';
import { expectWords, failure, rejection, repeatedly, repeatedlyAsync } from '../../support/wiring.js';

describeEachEngine('an error beneath a keyed service', (build) => {
  const { Card, Checkout, Tenant } = probes();
  let isDown: boolean;
  const connect = () => (isDown ? raise(new Error('Down')) : {});
  const wire = (b, key: unknown) => {
    b.registerFactory([], connect).as('bank');
    b.register(Card, ['bank']).keyed(IPayments, key);
  };
  /** The message at the first resolve, which must also be the one after many that went well. */
  function messageOf(resolve: () => unknown): string {
    isDown = true;
    const { message } = failure('activation-failed', resolve);
    isDown = false;
    repeatedly(resolve);
    isDown = true;
    expect(failure('activation-failed', resolve).message).to.equal(message);
    return message;
  }

  it('shows the key and the class in its message, and keeps the names of services in its path', () => {
    const container = build((b) => [wire(b, 'card'), b.register(Checkout, [keyed(IPayments, 'card')])]);
    expectWords(
      messageOf(() => container.resolve(Checkout)),
      'Checkout -> IPayments["card"] (Card) -> bank',
    );
    expect(failure('activation-failed', () => container.resolve(Checkout)).path).to.eql([
      'Checkout',
      'IPayments',
      'bank',
    ]);
  });

  it('shows the key that was asked for under anyKey, and the class of a key that is an object', () => {
    const container = build((b) => [wire(b, anyKey), b.registerSelector(IPayments, [], () => 'eu')]);
    expectWords(
      messageOf(() => container.resolve(IPayments)),
      '\n  IPayments["eu"] (Card) -> bank',
    );
    expectWords(
      messageOf(() => container.resolve(index(IPayments)).get(new Tenant())),
      '[an instance of Tenant] (Card)',
    );
  });

  it('shows the key of an async service that fails itself', async () => {
    const container = build((b) => b.registerAsyncFactory([], async () => raise(new Error('Down'))).keyed('db', 'eu'));
    await repeatedlyAsync(async () =>
      expectWords(
        (await rejection('activation-failed', container.resolveAsync(keyed('db', 'eu')))).message,
        'db["eu"]',
      ),
    );
  });

  it('does not show a key that a selector made from a setting', () => {
    const container = build((b) => {
      b.registerModule(new AppSettingsModule({ account: 'hunter2' }));
      wire(b, anyKey);
      b.registerSelector(IPayments, [setting('account', String)], (account) => account);
      b.register(Checkout, [IPayments]);
    });
    expect(messageOf(() => container.resolve(Checkout)))
      .to.include('IPayments -> bank')
      .and.not.include('hunter2');
  });
});

describeEachEngine('an unknown key at resolve', (build) => {
  it('gets a short message that names no registered key, however near', () => {
    const container = build((b) => {
      for (let id = 0; id < 300; id++) b.registerInstance(id).keyed('db', `tenant${id}`);
      b.registerSelector('db', [], () => 'tenantX');
    });
    for (const resolve of [
      () => container.resolve('db'),
      () => container.resolveKeyed('db', 'tenantX'),
      () => container.resolve(index('db')).get('tenantX'),
    ]) {
      const { message } = failure('missing-service', resolve);
      expect(message)
        .to.include('"tenantX"')
        .and.not.match(/tenant\d/);
      expect(message).to.have.length.below(200);
    }
  });

  it('is shown by its class if it is an object', () => {
    const { Tenant } = probes();
    const databases = build((b) => b.registerInstance(1).keyed('db', new Tenant())).resolve(index('db'));
    expectWords(failure('missing-service', () => databases.get(new Tenant())).message, 'an instance of Tenant');
  });
});
