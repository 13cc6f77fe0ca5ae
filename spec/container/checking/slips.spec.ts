import { expect } from 'chai';
import { keyed, setting } from 'tenon-di';
import { requestScope } from 'tenon-di/express';
import { Cache, CacheInterceptor, Retry, RetryInterceptor } from 'tenon-di/interceptors';
import { Card, IPayments } from '../../support/fixtures.js';
import { build, failure } from '../../support/wiring.js';

describe('a slip that would otherwise pass in silence', () => {
  const slips = [
    ['a service given to registerInstance', (b) => b.registerInstance(IPayments, new Card()), '.as(service)'],
    ['two modules in one call', (b) => b.registerModule({ load() {} }, { load() {} }), 'once for each'],
    ['an attribute in place of its interceptor', (b) => b.register(Card).interceptedBy(Cache), 'attribute'],
    ["a class as a setting's parser", () => setting('day', Date), '(text) => new Date(text)'],
    ['a misspelt option of the cache', () => new CacheInterceptor({ max: 5 }), 'maxEntries'],
    ['a misspelt option of an adapter', () => requestScope(build(), undefined, { onError() {} }), 'no option onError'],
  ] as const;
  for (const [title, wire, advice] of slips) {
    it(`is refused: ${title}`, () => {
      expect(failure('invalid-registration', () => build(wire)).message).to.include(advice);
    });
  }

  it('is refused: a misspelt option of @Cache or @Retry', () => {
    class Orders {
      find() {}
      async save() {}
    }
    Cache.on(Orders, 'find', { seconds: 5, keys: () => 'tenant' });
    Retry.on(Orders, 'save', { attempts: 2, delay: 1 });
    const orders = build((b) => b.register(Orders).interceptedBy(CacheInterceptor, RetryInterceptor)).resolve(Orders);
    failure('invalid-registration', () => orders.find());
    failure('invalid-registration', () => orders.save());
  });

  it('is pointed out: the key before the service', () => {
    const container = build((b) => b.register(Card).keyed('card', IPayments));
    const { message } = failure('missing-service', () => container.resolve(keyed(IPayments, 'card')));
    expect(message).to.include('the service comes first');
  });
});
