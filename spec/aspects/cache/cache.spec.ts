import { setTimeout as sleep } from 'node:timers/promises';
import { isDeepStrictEqual } from 'node:util';
import { expect } from 'chai';
import fc from 'fast-check';
import { anyKey, ContainerBuilder, TenonError, token } from 'tenon-di';
import { Cache, CacheInterceptor, type CacheOptions } from 'tenon-di/interceptors';
import { rejectionOf, wrap } from '../../interception/support/wrapping.js';

/** A cached method that runs `body`, which by default counts its runs. */
function cached(options: Partial<CacheOptions> = {}, body?: (...args: never[]) => unknown, maxEntries?: number) {
  let runs = 0;
  class Subject {
    @Cache({ seconds: 60, ...options })
    find(...args: unknown[]): unknown {
      return body ? body(...(args as never[])) : ++runs;
    }
  }
  return wrap(new Subject(), new CacheInterceptor({ maxEntries })).find;
}

describe('CacheInterceptor', () => {
  it('serves scanned queries, with @Cache on the implementation or on the token', () => {
    const IPrices = token<{ of(item: string): number; live(): number }>('IPrices');
    const IStock = token<{ of(item: string): number }>('IStock');
    Cache.on(IStock, 'of', { seconds: 10 });
    let runs = 0;
    class PricesQuery {
      static interfaces = [IPrices];
      @Cache({ seconds: 10 })
      of(): number {
        return ++runs;
      }
      live(): number {
        return ++runs;
      }
    }
    class StockQuery {
      static interfaces = [IStock];
      of(): number {
        return ++runs;
      }
    }
    class Helper {}
    const builder = new ContainerBuilder();
    builder.register(CacheInterceptor).singleton();
    builder
      .registerTypes({ PricesQuery, StockQuery, Helper, IPrices })
      .where(({ name }) => name.endsWith('Query'))
      .asImplementedInterfaces()
      .interceptedBy(CacheInterceptor);
    const container = builder.build();
    const ask = () => [container.resolve(IPrices).of('tea'), container.resolve(IStock).of('tea')];
    expect([...ask(), ...ask()]).to.eql([1, 2, 1, 2]);
    expect([container.resolve(IPrices).live(), container.resolve(IPrices).live()]).to.eql([3, 4]);
    expect(container.isRegistered(Helper)).to.equal(false);
  });

  it('keeps registrations, keys and methods apart', () => {
    let runs = 0;
    const [one, other] = [Symbol('same'), Symbol('same')];
    @Cache({ seconds: 60 })
    class Query {
      [one](): number {
        return ++runs;
      }
      [other](): number {
        return ++runs;
      }
    }
    const cache = new CacheInterceptor();
    const builder = new ContainerBuilder();
    for (const key of [anyKey, 'own']) builder.register(Query).keyed(Query, key).interceptedBy(cache);
    const container = builder.build();
    const ask = () =>
      [1, '1', 'own'].flatMap((key) => [one, other].map((name) => container.resolveKeyed(Query, key)[name]!()));
    for (const answers of [ask(), ask()]) expect(answers).to.eql([1, 2, 3, 4, 5, 6]);
  });

  it('keeps arguments apart that look alike', () => {
    const lists = [
      ...[[], [undefined], [null], ['null'], [1], ['1'], [1n], [0], [-0], [NaN], [true], ['true'], ['']],
      ...[['a--b'], ['a', 'b'], ['a,b'], [['a', 'b']], [['a'], 'b'], [[]], [[undefined]], [new Array(1)]],
      ...[[{}], [{ id: 1 }], [{ id: 2 }], [{ id: undefined }], [{ a: 1, b: 2 }], [{ b: 2, a: 1 }]],
      ...[[new Date(0)], [new Date(1)], [new Date(0).toISOString()]],
    ];
    const find = cached();
    const numbers = lists.map((_, position) => position + 1);
    expect(lists.map((args) => find(...args))).to.eql(numbers);
    expect(lists.map((args) => find(...structuredClone(args)))).to.eql(numbers);
  });

  it('never answers with the result for other data', () => {
    const data = fc.anything({
      maxDepth: 2,
      maxKeys: 2,
      withBigInt: true,
      withNullPrototype: true,
      withSparseArray: true,
    });
    const find = cached({}, (...args) => args, 10_000);
    const property = fc.property(fc.array(data, { maxLength: 2 }), (args) => isDeepStrictEqual(find(...args), args));
    expect(fc.check(property, { seed: 12, numRuns: 3000 }).counterexample).to.equal(null);
  });

  it('bypasses itself for arguments that it cannot key safely', () => {
    const loop: unknown[] = [];
    loop.push(loop);
    const withGetter = Object.defineProperty({}, 'id', { get: () => 1, enumerable: true });
    const unsafe = [new (class User {})(), new Map(), () => {}, Symbol(), { [Symbol()]: 1 }, withGetter, loop];
    for (const value of [...unsafe, 'x'.repeat(10_001)]) {
      const find = cached();
      expect([find({ value }), find({ value })]).to.eql([1, 2]);
    }
  });

  it('sees a change in an argument', () => {
    const [find, filter] = [cached(), { id: 1 }];
    expect([find(filter), find(Object.assign(filter, { id: 2 }))]).to.eql([1, 2]);
  });

  it('shares entries across scopes where the mark says shared, or has a key that does not tell them apart', () => {
    const Tenant = token<string>('Tenant');
    class Report {
      constructor(readonly tenant: string) {}
      @Cache({ seconds: 60, shared: true })
      shared(): string {
        return this.tenant;
      }
      @Cache({
        seconds: 60,
        key(this: Report, year: number) {
          return [this.tenant, year];
        },
      })
      own(year: number): object {
        return { tenant: this.tenant, year };
      }
    }
    const builder = new ContainerBuilder();
    builder.registerScopeValue(Tenant);
    builder.register(Report, [Tenant]).interceptedBy(new CacheInterceptor());
    const container = builder.build();
    const [a, b, again] = ['a', 'b', 'a'].map((tenant) =>
      container.beginScope().provide(Tenant, tenant).resolve(Report),
    );
    expect([a!.shared(), b!.shared()]).to.eql(['a', 'a']);
    expect(a!.own(1)).to.equal(again!.own(1));
    expect(b!.own(1)).to.eql({ tenant: 'b', year: 1 });
  });

  it('shares one run between concurrent calls, and answers a hit on an async method with a promise', async () => {
    let runs = 0;
    const find = cached({}, async () => (await sleep(1), ++runs));
    expect(await Promise.all([find(), find()])).to.eql([1, 1]);
    expect(find()).to.be.instanceOf(Promise);
    expect(await find()).to.equal(1);
  });

  it('keeps no failure', async () => {
    let runs = 0;
    const failOnce = () => {
      if (++runs % 2) throw new RangeError();
      return runs;
    };
    const [sync, async] = [cached({}, failOnce), cached({}, async () => failOnce())];
    expect(sync).to.throw(RangeError);
    expect(sync()).to.equal(2);
    for (const error of await Promise.all([async(), async()].map(rejectionOf)))
      expect(error).to.be.instanceOf(RangeError);
    expect(await async()).to.equal(4);
  });

  it('keeps undefined', () => {
    let runs = 0;
    const find = cached({}, () => void runs++);
    expect([find(), find(), runs]).to.eql([undefined, undefined, 1]);
  });

  it('keeps no iterator, which its first reader uses up', () => {
    const find = cached({}, () => [1, 2].values()) as () => Iterable<number>;
    expect([...find(), ...find()]).to.eql([1, 2, 1, 2]);
  });

  it('keeps a result for its seconds, counted from when it is there', async () => {
    let now = 0;
    performance.now = () => now;
    try {
      let runs = 0;
      const [sync, async] = [cached({ seconds: 10 }), cached({ seconds: 10 }, async () => ++runs)];
      const pending = async();
      now = 5000;
      const results = [sync(), await pending];
      for (now of [14_999, 15_000]) results.push(sync(), await async());
      expect(results).to.eql([1, 1, 1, 1, 2, 2]);
    } finally {
      Reflect.deleteProperty(performance, 'now');
    }
  });

  it('drops the least recently used entry at maxEntries', () => {
    const find = cached({}, undefined, 2);
    expect([...'abacab'].map((name) => find(name))).to.eql([1, 2, 1, 3, 1, 4]);
  });

  it('refuses bad options, and takes those that it advises', () => {
    for (const maxEntries of [0, 1.5, Infinity])
      expect(() => new CacheInterceptor({ maxEntries })).to.throw(TenonError);
    for (const options of [{ seconds: -1 }, { seconds: NaN }, { seconds: '1' }, { key: 'id' }]) {
      expect(cached(options as never)).to.throw(TenonError, /@Cache on Subject.find has bad options/);
    }
    const find = cached({ seconds: 1, key: () => 'all', tags: ['prices'], shared: false, name: 'prices' });
    expect(find()).to.equal(find());
  });
});
