import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { runInNewContext } from 'node:vm';
import { install } from '@sinonjs/fake-timers';
import { expect } from 'chai';
import fc from 'fast-check';
import { Keyv } from 'keyv';
import { anyKey, constant, ContainerBuilder, TenonError } from 'tenon-di';
import { Cache, CacheInterceptor, type CacheOptions } from 'tenon-di/interceptors';
import { wrap } from '../../interception/support/wrapping.js';
import { catalogOn, fixtureCalls } from './fixtures/catalog.js';
import { ticketCalls, ticketsOn } from './fixtures/tickets.js';
import { cachedAsync, useClock } from '../support/calls.js';
import { Backend } from './support/stores.js';

describe('CacheInterceptor with a store', () => {
  const clock = useClock();
  let backend: Backend;
  beforeEach(() => (backend = new Backend()));
  const inProcess = (body?: (...args: never[]) => unknown, options: Partial<CacheOptions> = {}) =>
    cachedAsync({ name: 'prices', ...options }, body, backend.connect().cache);
  const never = () => expect.fail('The method ran.');

  it('gives one process what another has stored, for its seconds', async () => {
    const [one, other] = [inProcess(() => 'one'), inProcess(() => 'other')];
    expect([await one('tea'), await other('tea'), await other('jam')]).to.eql(['one', 'one', 'other']);
    clock.advance(59);
    expect(await other('tea')).to.equal('one');
    clock.advance(1);
    expect(await other('tea')).to.equal('other');
  });

  it('holds an entry to the seconds of the mark that reads it', async () => {
    await inProcess(() => 'old', { seconds: 3600 })();
    clock.advance(60);
    expect(await inProcess(() => 'new')()).to.equal('new');
  });

  it('does not let a short-lived method cut short the entries of another with the same tag', async () => {
    const [short, long] = [1, 3600].map((seconds) => inProcess(undefined, { seconds, name: `${seconds}`, tags: 'a' }));
    await short!();
    await long!();
    clock.advance(3000);
    expect([await short!(), await long!()]).to.eql([2, 1]);
  });

  it('shares one run between concurrent calls, and keeps all entries that begin with a new tag', async () => {
    let runs = 0;
    const find = inProcess(async (id: number) => (runs++, await sleep(20), id), { tags: ['prices'] });
    const ids = [1, 1, 1, 2, 2, 3, 4, 5];
    for (let round = 0; round < 2; round++) expect(await Promise.all(ids.map((id) => find(id)))).to.eql(ids);
    expect(runs).to.equal(5);
  });

  it('gives a hit that equals the miss', async () => {
    const loop: Record<string, unknown> = {};
    loop.self = loop;
    const values = [
      ...[undefined, null, -0, NaN, 10n ** 30n, '', ':base64:', '\ud800', new Date(5), /a/gi, loop],
      ...[new Map([[{ id: 1 }, new Set([1n, undefined])]]), { gone: undefined }, Object.create(null), Array(2)],
      ...[Buffer.from('bytes'), Buffer.alloc(0), new Uint8Array([1, 2, 3]).subarray(1), new Uint8Array()],
    ];
    for (const [position, value] of values.entries()) {
      await inProcess(() => value)(position);
      assert.deepStrictEqual(await inProcess(never)(position), value);
    }
  });

  it('never gives a hit that differs from the miss', async () => {
    const kinds = { maxDepth: 2, withBigInt: true, withDate: true, withMap: true, withSet: true };
    const data = fc.oneof(
      fc.anything({ ...kinds, withNullPrototype: true, withSparseArray: true, stringUnit: 'binary' }),
      fc.anything({ ...kinds, withTypedArray: true, withBoxedValues: true }),
    );
    let [id, hits] = [0, 0];
    const property = fc.asyncProperty(data, async (value) => {
      await inProcess(() => value)(++id);
      const answer = await inProcess(() => never)(id);
      // Two invalid dates are never deeply equal.
      if (answer === never || fc.stringify(value).includes('Date(NaN)')) return;
      hits++;
      assert.deepStrictEqual(answer, value);
    });
    await fc.assert(property, { seed: 15, numRuns: 150 });
    expect(hits).to.be.above(75);
  });

  it('stores a Uint8Array as compactly as a Buffer, without the memory around it', async () => {
    const bytes = new Uint8Array(300_000).fill(200).subarray(0, 30_000);
    await inProcess(() => bytes)();
    assert.deepStrictEqual(await inProcess(never)(), bytes);
    expect(backend.data.get(backend.keysOf('entry')[0]!)).to.have.length.below(41_000);
  });

  it('takes the dates of fake timers for dates, as arguments and in results', async () => {
    const real = new Date(5);
    const timers = install({ toFake: ['Date'], now: Date.now() });
    try {
      await inProcess(() => [new Date(7)])(new Date(5));
      expect(await inProcess(never)(real)).to.eql([new Date(7)]);
      const find = cachedAsync({});
      expect([await find(new Date(5)), await find(new Date(5)), await find(new Date(6))]).to.eql([1, 1, 2]);
    } finally {
      timers.uninstall();
    }
  });

  it('stores plain data from another realm', async () => {
    await inProcess(() => runInNewContext('({ rows: [new Map([[1, new Date(5)]])] })'))();
    assert.deepStrictEqual(await inProcess(never)(), { rows: [new Map([[1, new Date(5)]])] });
  });

  it('stores no result that would come back different, and says so once', async () => {
    const unfit = [
      ...[new (class User {})(), new (class extends Map {})(), new (class extends Array {})(), new Error(), () => {}],
      ...[Object.assign([], { count: 1 }), Object.assign(new Date(), { zone: 1 }), { [Symbol()]: 1 }, Symbol()],
      Object.defineProperty({}, 'hidden', { value: 1 }),
      Object.defineProperty({}, 'now', { get: Date.now, enumerable: true }),
      ...[Promise.resolve(), JSON.parse('{"__proto__":1}')],
    ];
    const { cache, errors } = backend.connect();
    const find = cachedAsync({ name: 'users' }, (position: number) => ({ value: unfit[position] }), cache);
    for (const [position, value] of unfit.entries()) expect(await find(position)).to.have.property('value', value);
    expect(backend.keysOf('entry')).to.eql([]);
    expect(errors).to.have.length(1);
    expect(errors[0]!.message).to.match(/Subject.find was not cached.*\nReturn plain data, or remove name/);
    expect(String(errors[0]!.cause)).to.include('User');

    const withoutName = cachedAsync({}, () => new (class User {})(), cache);
    expect(await withoutName()).to.equal(await withoutName());
  });

  it('writes a format version, and whole milliseconds up to 30 days, with each key, and no argument or tag', async () => {
    for (const seconds of [1.0005, 8 * 86_400, Infinity]) {
      await inProcess(() => 'result', { seconds, tags: (email: string) => [email] })(`secret${seconds}`);
    }
    await backend.connect().cache.evict('secret');
    expect(JSON.stringify([...backend.data])).not.to.include('secret');
    for (const [key, ms] of backend.lives) {
      expect(key).to.match(/^keyv:tenon:1:/);
      // memcached reads more than 30 days as a date.
      expect(Number.isSafeInteger(ms) && ms! > 0 && ms! <= 30 * 86_400_000, key).to.equal(true);
    }
  });

  it('leaves nothing in the store for an evicted tag, and leaves the keys of others alone', async () => {
    const { cache, store } = backend.connect();
    await store.set('session', 'kept');
    await cachedAsync({ name: 'prices', tags: ['used'] }, undefined, cache)();
    await cache.evict('used', 'unused');
    await cache.clear();
    expect([backend.keysOf('tag'), await store.get('session')]).to.eql([[], 'kept']);
  });

  it('confirms many evictions of one tag at once', async () => {
    const caches = Array.from({ length: 5 }, () => backend.connect());
    await Promise.all(Array.from({ length: 200 }, (_, turn) => caches[turn % 5]!.cache.evict('hot')));
    expect(caches.flatMap(({ errors }) => errors)).to.eql([]);
  });

  const damages: Record<string, (text: string) => string> = {
    'cut short': (text) => text.slice(0, 20),
    'not from Keyv': () => 'garbage',
    'of another type': () => JSON.stringify({ value: { format: 1 } }),
    empty: () => JSON.stringify({ value: 'null' }),
    'changed in one letter': (text) => text.replace('first', 'fist'),
    'of an unknown format': (text) => text.replace('format\\":1', 'format\\":3'),
  };
  for (const [how, damage] of Object.entries(damages)) {
    it(`takes an entry that is ${how} for a miss, and writes over it`, async () => {
      await inProcess(() => 'first')();
      const [key] = backend.keysOf('entry') as [string];
      backend.data.set(key, damage(backend.data.get(key)!));
      expect([await inProcess(() => 'second')(), await inProcess(never)()]).to.eql(['second', 'second']);
    });
  }

  it("takes an entry for a miss when its tag's version is lost or damaged", async () => {
    const find = inProcess(undefined, { tags: ['prices'] });
    await find();
    const [key] = backend.keysOf('tag') as [string];
    backend.data.delete(key);
    expect([await find(), await find()]).to.eql([2, 2]);
    backend.data.set(key, 'garbage');
    expect([await find(), await find()]).to.eql([3, 3]);
  });

  it('gives the method its arguments as they were at the call', async () => {
    const find = inProcess((filter: object) => filter);
    const filter = { pages: [{ number: 0 }], from: new Date(0) };
    const calls = [1, 2, 3].map((page) => (filter.from.setTime((filter.pages[0]!.number = page)), find(filter)));
    const answers = await Promise.all(calls);
    expect(answers).to.eql([1, 2, 3].map((page) => ({ pages: [{ number: page }], from: new Date(page) })));
    expect(answers[2]).to.equal(filter);
  });

  it('does not store a result under a key that changed while the call waited', async () => {
    const find = inProcess(({ page }) => page, { key: ({ page }) => page });
    const filter = { page: 1, notPlain() {} };
    const changed = find(filter);
    filter.page = 2;
    await changed;
    expect(await find({ page: 1 })).to.equal(1);
  });

  it('keeps in memory a mark with no name, and a sync method, which stays sync', async () => {
    let runs = 0;
    class Prices {
      @Cache({ seconds: 60, name: 'prices' })
      sync() {
        return ++runs;
      }
      @Cache({ seconds: 60 })
      async unnamed() {
        return ++runs;
      }
    }
    const prices = wrap(new Prices(), backend.connect().cache);
    expect([prices.sync(), prices.sync(), await prices.unnamed(), await prices.unnamed()]).to.eql([1, 1, 2, 2]);
    expect(backend.commands).to.equal(0);
  });

  it('uses the store from the second call on, for a method that returns a promise without being declared async', async () => {
    let runs = 0;
    class Prices {
      of() {
        return Promise.resolve(++runs);
      }
    }
    Cache.on(Prices, 'of', { seconds: 60, name: 'prices' });
    const prices = wrap(new Prices(), backend.connect().cache);
    expect([await prices.of(), await prices.of(), await prices.of()]).to.eql([1, 2, 2]);
    await backend.connect().cache.clear();
    expect(await prices.of()).to.equal(3);
  });

  it('uses the store from the first call, for a native async method with no metadata', async () => {
    // It is made from text, so that no compiler changes it.
    const Prices = runInNewContext('(class Prices { static runs = 0; async of() { return ++Prices.runs; } })');
    Cache.on(Prices, 'of', { seconds: 60, name: 'prices' });
    const ask = () => wrap(new Prices(), backend.connect().cache).of();
    expect([await ask(), await ask()]).to.eql([1, 1]);
  });

  it('uses the store from the first call, where the emitted return type is a promise', async () => {
    let runs = 0;
    class Prices {
      @Cache({ seconds: 60, name: 'prices' })
      of(): Promise<number> {
        return Promise.resolve(++runs);
      }
    }
    const ask = () => wrap(new Prices(), backend.connect().cache).of();
    expect([await ask(), await ask()]).to.eql([1, 1]);
  });

  describe('where one mark covers several methods', () => {
    // Any decorator makes the compiler record the return type.
    const anyDecorator: MethodDecorator = () => {};

    function regionClass(options: Partial<CacheOptions> = {}) {
      @Cache({ seconds: 60, name: 'region', ...options })
      class Region {
        constructor(readonly place: unknown) {}
        @anyDecorator
        async city(): Promise<string> {
          return `city of ${this.place}`;
        }
        @anyDecorator
        async river(): Promise<string> {
          return `river of ${this.place}`;
        }
      }
      return Region;
    }

    it('keeps methods, subclasses and keys apart', async () => {
      const Region = regionClass();
      class Coast extends Region {}
      const ask = async (suffix: string) => {
        const { cache, errors } = backend.connect();
        const builder = new ContainerBuilder();
        builder.registerInstance(new Coast(`coast${suffix}`)).interceptedBy(cache);
        for (const key of [1, '1']) {
          builder
            .registerInstance(new Region(typeof key + suffix))
            .keyed(Region, key)
            .interceptedBy(cache);
        }
        const container = builder.build();
        const regions = [
          container.resolve(Coast),
          container.resolveKeyed(Region, 1),
          container.resolveKeyed(Region, '1'),
        ];
        return [await Promise.all(regions.flatMap((region) => [region.city(), region.river()])), errors];
      };
      const expected = ['coast', 'number', 'string'].flatMap((place) => [`city of ${place}`, `river of ${place}`]);
      expect(await ask('')).to.eql([expected, []]);
      expect(await ask(' in another process')).to.eql([expected, []]);
    });

    it('stores nothing for a key that another process could not recognise', async () => {
      const Region = regionClass();
      const { cache, errors } = backend.connect();
      const builder = new ContainerBuilder();
      builder
        .register(Region, [constant('here')])
        .keyed(Region, anyKey)
        .interceptedBy(cache);
      const container = builder.build();
      await container.resolveKeyed(Region, Symbol('north')).city();
      expect([backend.commands, errors.length]).to.eql([0, 1]);
      expect(errors[0]!.message).to.include('Use strings or numbers');
      await container.resolveKeyed(Region, 'north').city();
      expect(backend.keysOf('entry')).to.have.length(1);
    });
  });

  it('reads a store in format 1 [names]', async () => {
    const fixture = JSON.parse(readFileSync(new URL('fixtures/store-format-1.json', import.meta.url), 'utf8'));
    const store = new Map<string, string>(Object.entries(fixture));
    const { cache, catalog } = catalogOn(store, () => 'ran');
    for (const [args, result] of fixtureCalls) assert.deepStrictEqual(await catalog.find(...args), result);
    await cache.evict('item:tea');
    expect(await catalog.find(...fixtureCalls[0]![0])).to.equal('ran');
  });

  it('reads a store in format 2', async () => {
    const fixture = JSON.parse(readFileSync(new URL('fixtures/store-format-2.json', import.meta.url), 'utf8'));
    const ask = ticketsOn(new Map<string, string>(Object.entries(fixture)), () => ({ seconds: 0 }));
    // The fixture was written at the start of 1970.
    clock.advance(-Date.now() / 1000);
    for (const [call, result] of ticketCalls) assert.deepStrictEqual(await ask(call), result);
    clock.advance(100);
    expect(await ask('short')).to.eql({ seconds: 0 });
  });

  it('refuses bad options, and takes those that it advises', () => {
    const bad = [{ store: 'redis://localhost' }, { store: null }, { store: { get() {} } }, { onStoreError: 1 }, null];
    for (const options of [...bad, new Keyv()]) {
      expect(() => new CacheInterceptor(options as never)).to.throw(TenonError, /CacheInterceptor has bad options/);
    }
    for (const options of [{ name: '' }, { name: 1 }, { shared: 'yes' }]) {
      expect(cachedAsync(options as never)).to.throw(TenonError, /@Cache on Subject.find has bad options/);
    }
    expect(new CacheInterceptor({ store: new Keyv(), onStoreError() {}, maxEntries: 1 })).to.respondTo('evict');
  });

  it('refuses a store where keys cannot be hashed', () => {
    const real = Object.getOwnPropertyDescriptor(globalThis, 'crypto')!;
    Object.defineProperty(globalThis, 'crypto', { value: {}, configurable: true });
    try {
      expect(() => backend.connect()).to.throw(TenonError, /crypto.subtle/);
    } finally {
      Object.defineProperty(globalThis, 'crypto', real);
    }
  });
});
