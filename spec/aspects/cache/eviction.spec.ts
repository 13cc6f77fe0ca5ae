import { expect } from 'chai';
import fc from 'fast-check';
import { TenonError } from 'tenon-di';
import { Cache, CacheInterceptor, Evict, type EvictOptions } from 'tenon-di/interceptors';
import { rejectionOf, wrap } from '../../interception/support/wrapping.js';
import { cachedAsync, gated, useClock } from '../support/calls.js';
import { Backend } from './support/stores.js';

function evicting<T>(options: EvictOptions, body: (...args: never[]) => T, cache = new CacheInterceptor()) {
  class Writer {
    @Evict(options)
    save(...args: unknown[]): T {
      return body(...(args as never[]));
    }
  }
  return wrap(new Writer(), cache).save;
}

// The same rules hold in one process, and between two that share a store.
const places = {
  'in memory': () => Array<CacheInterceptor>(2).fill(new CacheInterceptor()),
  'in a store, by the same process': () => Array<CacheInterceptor>(2).fill(new Backend().connect().cache),
  'in a store, by another process': (backend = new Backend()) => [backend.connect().cache, backend.connect().cache],
};

for (const [place, connect] of Object.entries(places)) {
  describe(`eviction ${place}`, () => {
    let reader: CacheInterceptor;
    let writer: CacheInterceptor;
    beforeEach(() => ([reader, writer] = connect() as [CacheInterceptor, CacheInterceptor]));
    const byId = { name: 'users', tags: (id: number) => ['users', `user:${id}`] };

    it('drops the entries that have one of the tags, and no others', async () => {
      const find = cachedAsync(byId, undefined, reader);
      const ask = async () => [await find(1), await find(2), await find(3)];
      await ask();
      await writer.evict('user:1', 'user:3', 'unknown');
      expect(await ask()).to.eql([4, 2, 5]);
      await writer.evict();
      expect(await ask()).to.eql([4, 2, 5]);
      await writer.evict('users');
      expect(await ask()).to.eql([6, 7, 8]);
    });

    it('drops every entry at clear, with tags or without', async () => {
      const finds = [byId, { name: 'plain' }].map((options) => cachedAsync(options, undefined, reader));
      const ask = () => Promise.all(finds.map((find) => find(1)));
      await ask();
      await writer.clear();
      expect([await ask(), await ask()].flat()).to.eql([2, 2, 2, 2]);
    });

    it('evicts after an @Evict method succeeds, and not before or after it fails', async () => {
      const find = cachedAsync(byId, undefined, reader);
      const { runs, body } = gated();
      const save = evicting({ tags: (user: { id: number }) => `user:${user.id}` }, body, writer);
      const user = { id: 1 };
      const [failing, succeeding] = [rejectionOf(save(user)), save(user)];
      user.id = 2;
      const answers = [await find(1)];
      runs[0]!.fail('no');
      answers.push(await failing, await find(1));
      runs[1]!.open('saved');
      answers.push(await succeeding, await find(1));
      expect(answers).to.eql([1, 'no', 1, 'saved', 2]);
    });

    for (const how of ['evict', 'clear'] as const) {
      it(`neither keeps nor shares a run that was under way at ${how}`, async () => {
        const { runs, body, untilRuns } = gated();
        const find = cachedAsync(byId, body, reader);
        const early = find(1);
        await untilRuns(1);
        await writer[how]('user:1');
        const late = find(1);
        await untilRuns(2);
        runs[0]!.open('stale');
        expect(await early).to.equal('stale');
        const last = find(1);
        runs[1]!.open('fresh');
        expect([await late, await last, await find(1)]).to.eql(['fresh', 'fresh', 'fresh']);
      });
    }

    it('never gives a value from before a finished eviction, however calls interleave', async () => {
      const actions = fc.array(fc.tuple(fc.constantFrom('read', 'read', 'write', 'finish'), fc.nat(1)), {
        size: 'medium',
      });
      const property = fc.asyncProperty(actions, async (steps) => {
        [reader, writer] = connect() as [CacheInterceptor, CacheInterceptor];
        const [rows, evicted] = [
          [0, 0],
          [0, 0],
        ] as [number[], number[]];
        const underWay: (() => void)[] = [];
        const read = (id: number) => new Promise((resolve) => underWay.push(resolve.bind(null, rows[id])));
        const find = cachedAsync(byId, read, reader);
        const pending = new Set<Promise<unknown>>();
        let stale = 0;
        const track = (work: Promise<unknown>) => pending.add(work) && work.then(() => pending.delete(work));
        for (const [action, id] of steps) {
          const [row, floor] = [action === 'write' ? ++rows[id]! : 0, evicted[id]!];
          if (action === 'read') track(find(id).then((value) => (stale += Number((value as number) < floor))));
          if (action === 'write') track(writer.evict(`user:${id}`).then(() => (evicted[id] = row)));
          if (action === 'finish') (id ? underWay.pop() : underWay.shift())?.();
          await new Promise(setImmediate);
        }
        for (; pending.size > 0; await new Promise(setImmediate)) underWay.pop()?.();
        return stale === 0;
      });
      await fc.assert(property, { seed: 15, numRuns: 30 });
    });
  });
}

describe('@Evict', () => {
  const clock = useClock();

  it('keeps a sync method sync, and hides the entry at once even in a store', async () => {
    const { cache } = new Backend().connect();
    const find = cachedAsync({ name: 'users', tags: ['users'] }, undefined, cache);
    const save = evicting({ tags: ['users'] }, () => 'saved', cache);
    expect([await find(), save(), await find(), await find()]).to.eql([1, 'saved', 2, 2]);
  });

  it('evicts when a generator has finished', async () => {
    const cache = new CacheInterceptor();
    const find = cachedAsync({ tags: 'users' }, undefined, cache);
    async function* importUsers() {
      yield await find();
    }
    const answers = [];
    for await (const answer of evicting({ tags: 'users' }, importUsers, cache)()) answers.push(answer, await find());
    expect([...answers, await find()]).to.eql([1, 1, 2]);
  });

  it('runs every time in a class that is cached as a whole, and gives tags the real instance', () => {
    @Cache({ seconds: 60, tags: ['counter'] })
    class Counter {
      #count = 0;
      #tag = 'counter';
      read(): number {
        return this.#count;
      }
      @Evict({
        tags(this: Counter) {
          return [this.#tag];
        },
      })
      add(): void {
        this.#count++;
      }
    }
    const counter = wrap(new Counter(), new CacheInterceptor());
    expect([1, 2, 3].map(() => (counter.add(), counter.read()))).to.eql([1, 2, 3]);
  });

  it('does not keep a run whose own first steps evicted its tag', async () => {
    const cache = new CacheInterceptor();
    let runs = 0;
    const find = cachedAsync({ tags: ['own'] }, (tag: string) => (void cache.evict(tag), ++runs), cache);
    expect([await find('own'), await find('own'), await find('other'), await find('other')]).to.eql([1, 2, 3, 3]);
  });

  it('evicts an entry by the tags of the call that made it, where calls with one key differ in their tags', async () => {
    const cache = new CacheInterceptor();
    const find = cachedAsync({ key: () => 'same', tags: (tag: string) => tag }, undefined, cache);
    await find('old');
    clock.advance(60);
    await find('new');
    await cache.evict('old');
    expect(await find('new')).to.equal(2);
    await cache.evict('new');
    expect(await find('new')).to.equal(3);
  });

  it('refuses bad tags before the method runs, and takes the forms that it advises', async () => {
    const never = () => expect.fail('The method ran.');
    for (const options of [true, {}, { tag: ['a'] }, { tags: ['a'], seconds: 1 }, { tags: [1] }, { tags: () => {} }]) {
      expect(evicting(options as never, never)).to.throw(TenonError, /@Evict on Subject.save has bad options/);
    }
    for (const tags of [null, 7, [undefined], Array(1), async () => ['a']]) {
      expect(cachedAsync({ tags } as never, never)).to.throw(TenonError, /@Cache on Subject.find.*\nGive tags as/);
    }
    expect(await rejectionOf(new CacheInterceptor().evict(['a'] as never))).to.be.instanceOf(TenonError);

    for (const tags of [['prices'], (id: number) => [`user:${id}`]]) expect(evicting({ tags }, () => 1)(7)).to.equal(1);
    await new CacheInterceptor().evict(...['prices', 'stock']);
  });
});
