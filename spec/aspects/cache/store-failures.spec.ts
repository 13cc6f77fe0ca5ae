import { setTimeout as sleep } from 'node:timers/promises';
import { expect } from 'chai';
import { Keyv } from 'keyv';
import { Keyv as Keyv6 } from 'keyv6';
import { Cache, CacheInterceptor, Evict } from 'tenon-di/interceptors';
import { rejectionOf, wrap } from '../../interception/support/wrapping.js';
import { useClock } from '../support/calls.js';
import { Backend } from './support/stores.js';

describe('CacheInterceptor with a store that fails', () => {
  const clock = useClock();
  let backend: Backend;
  let price: number;
  beforeEach(() => ([backend, price] = [new Backend(), 1]));

  class Prices {
    @Cache({ seconds: 600, name: 'prices', tags: (item: string) => [item] })
    async of(item: string): Promise<number> {
      return price;
    }
    @Evict({ tags: (item: string) => [item] })
    async raise(item: string) {
      return ++price;
    }
  }
  function start(...options: Parameters<Backend['connect']>) {
    const connection = backend.connect(...options);
    return { ...connection, prices: wrap(new Prices(), connection.cache) };
  }
  async function until(condition: () => Promise<boolean>) {
    for (let tries = 0; !(await condition()); await sleep(5)) expect(++tries).to.be.below(400);
  }

  for (const state of ['throwing', 'swallowing', 'hanging', 'read-only'] as const) {
    it(`answers every call, reports the failed eviction and repeats it, when the store is ${state}`, async () => {
      const [writer, other] = [start(), start()];
      await writer.prices.of('tea');
      backend.state = state;
      const [raised, rejection] = await Promise.all([
        writer.prices.raise('tea'),
        rejectionOf(writer.cache.evict('jam')),
      ]);
      expect(raised).to.equal(2);
      const unconfirmed = writer.errors.filter(({ message }) => message !== 'Connection refused.');
      expect(unconfirmed).to.have.length(2).and.include(rejection);
      for (const { message } of unconfirmed) expect(message).to.include('did not confirm an eviction');
      expect(await writer.prices.of('jam')).to.equal(2);

      backend.state = 'up';
      clock.advance(2);
      await until(async () => (await writer.prices.of('unrelated'), await other.prices.of('tea')) === 2);
    });
  }

  it('never serves what this process failed to evict', async () => {
    const { prices } = start();
    await prices.of('tea');
    backend.state = 'read-only';
    await prices.raise('tea');
    expect(await prices.of('tea')).to.equal(2);
  });

  it('rejects a clear that the store did not confirm', async () => {
    backend.state = 'swallowing';
    expect(await rejectionOf(start().cache.clear())).to.be.instanceOf(Error);
  });

  it('still evicts from a store that is full', async () => {
    const { prices, errors } = start();
    await prices.of('tea');
    backend.state = 'full';
    await prices.raise('tea');
    expect([errors.map(String), await start().prices.of('tea')]).to.eql([['Error: Out of memory.'], 2]);
  });

  for (const [major, Store] of [
    [5, Keyv],
    [6, Keyv6],
  ] as const) {
    it(`tells onStoreError of what Keyv ${major} emits between calls, with one listener for all interceptors`, () => {
      const store = new Store() as Keyv;
      const errors: unknown[] = [];
      for (let count = 0; count < 200; count++)
        new CacheInterceptor({ store, onStoreError: (error) => errors.push(error) });
      const lost = new Error('Socket closed unexpectedly');
      store.emit('error', lost);
      expect(errors).to.eql([lost]);
    });
  }

  it('confirms an eviction although readers and other evictions keep changing the tag', async () => {
    let versions = 0;
    const store = { get: () => `version:1000:${++versions}`, set() {}, delete: () => false };
    const { prices, errors } = start({ store });
    expect([await prices.raise('tea'), errors]).to.eql([2, []]);
  });

  it('evicts everything once more evictions have failed than it can remember', async () => {
    const [writer, other] = [start({ maxEntries: 2 }), start()];
    const items = ['a', 'b', 'c', 'd'];
    for (const item of items) await other.prices.of(item);
    backend.state = 'throwing';
    for (const item of items) await writer.prices.raise(item);
    backend.state = 'up';
    await writer.prices.of('unrelated');
    expect(await Promise.all(items.map((item) => other.prices.of(item)))).to.eql([5, 5, 5, 5]);
  });

  it("gives onStoreError the store's own error", async () => {
    const { prices, errors } = start({}, true);
    backend.state = 'throwing';
    expect(await prices.of('tea')).to.equal(1);
    expect(new Set(errors.map(({ message }) => message))).to.eql(new Set(['Connection refused.']));
  });

  it('stops waiting for a store that hangs, and goes back to it when it answers', async () => {
    const { prices, errors } = start();
    await prices.of('tea');
    [backend.state, price] = ['hanging', 2];
    expect(await Promise.all([1, 2, 3].map(() => prices.of('tea')))).to.eql([2, 2, 2]);
    expect(errors.map(({ message }) => message)).to.eql(Array(3).fill('The cache store did not answer within 500 ms.'));
    backend.commands = 0;
    expect([await prices.of('tea'), backend.commands]).to.eql([2, 0]);
    backend.state = 'up';
    clock.advance(1);
    expect([await prices.of('tea'), await prices.of('tea')]).to.eql([1, 1]);
  });

  it('answers when only the write of the entry hangs', async () => {
    const data = new Map<string, string>();
    const set = (key: string, value: string) =>
      key.includes(':entry:') ? new Promise(() => {}) : data.set(key, value);
    const { prices, errors } = start({
      store: { get: (key) => data.get(key), set, delete: (key) => data.delete(key) },
    });
    expect([await prices.of('tea'), errors.length]).to.eql([1, 1]);
  });

  describe('logs to the console', () => {
    const { error } = console;
    let logged: string[];
    beforeEach(() => {
      logged = [];
      console.error = (...parts) => logged.push(parts.join(' '));
      backend.state = 'throwing';
    });
    afterEach(() => (console.error = error));

    it('every failed eviction and one other failure a minute, without onStoreError', async () => {
      const prices = wrap(new Prices(), new CacheInterceptor({ store: backend }));
      for (const item of ['tea', 'jam']) await prices.of(item);
      for (const item of ['tea', 'jam']) await prices.raise(item);
      expect(logged.map((line) => /refused|eviction/.exec(line)?.[0])).to.eql(['refused', 'eviction', 'eviction']);
    });

    it('what onStoreError throws or rejects with, and still answers', async () => {
      backend.state = 'swallowing';
      const throwing = () => expect.fail('The logger is broken.');
      for (const onStoreError of [throwing, async () => throwing()]) await start({ onStoreError }).prices.raise('tea');
      expect(logged).to.have.length(2);
      for (const line of logged) expect(line).to.match(/did not confirm[^]*logger is broken/);
    });
  });
});
