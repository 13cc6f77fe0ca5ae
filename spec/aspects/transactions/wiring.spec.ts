import { PGlite } from '@electric-sql/pglite';
import { expect } from 'chai';
import { BuildError, ContainerBuilder, TenonError, token } from 'tenon-di';
import { Cache, CacheInterceptor, Evict, Retry, RetryInterceptor } from 'tenon-di/interceptors';
import { afterCommit, Transactional, TransactionInterceptor } from 'tenon-di/transactions';
import { rejectionOf } from '../../interception/support/wrapping.js';
import { describeEachEngine } from '../../support/engines.js';
import { build } from '../../support/wiring.js';
import { driverFor, fail, gate, ledger, namesIn, runnerOf, setUp, type Setup } from './support/database.js';

describe('transactions in a container', () => {
  let { pool, transactions, db, add, committed, joined } = {} as Setup;
  beforeEach(async () => ({ pool, transactions, db, add, committed, joined } = await setUp()));

  it('cannot be forgotten', () => {
    class Orders {
      @Transactional()
      async place(): Promise<void> {}
    }
    expect(() => build((b) => b.register(Orders))).to.throw(BuildError, /has a @Transactional mark/);
    expect(() => build((b) => b.register(Orders).interceptedBy(transactions), { warnings: 'throw' })).not.to.throw();
  });

  describe('the client', () => {
    it('passes for the pool, and sends a method that was read earlier to the transaction of its call', async () => {
      const { query } = db;
      await rejectionOf(joined(async () => (await query("insert into rows values ('a')"), fail())));
      await query("insert into rows values ('b')");
      expect([db instanceof PGlite, 'query' in db, await committed()]).to.eql([true, true, ['b']]);
    });

    it('is neither awaited nor disposed, and can be called if the pool can', async () => {
      const members = { then: fail, dispose: fail, [Symbol.dispose]: fail, [Symbol.asyncDispose]: fail };
      const callable = new TransactionInterceptor({
        client: Object.assign((table: string) => `pool ${table}`, members),
        transaction: (work) => work((table: string) => `transaction ${table}`),
      });
      const container = build((b) => b.registerAsyncFactory(async () => callable.client).as('db'));
      const client = (await container.resolveAsync('db')) as (table: string) => string;
      expect([client('a'), await runnerOf(callable)(() => client('b'))]).to.eql(['pool a', 'transaction b']);
      await container.dispose();
    });
  });

  describeEachEngine('a service that is first built inside a transaction', (build) => {
    for (const lifetime of ['singleton', 'scoped', 'transient'] as const) {
      it(`is built ${lifetime === 'transient' ? 'inside' : 'outside'} it if it is ${lifetime}`, async () => {
        const { lines, client, joined } = ledger();
        class Warm {
          constructor() {
            client.push('constructor');
          }
        }
        const container = build((b) => {
          b.register(Warm).withLifetime(lifetime);
          b.registerAsyncFactory(async () => (await null, client.push('factory')))
            .as('made')
            .withLifetime(lifetime);
        });
        for (let round = 0; round < 4; round++) {
          const scope = container.beginScope();
          await rejectionOf(
            joined(async () => (scope.resolve(Warm), await scope.resolveAsync('made'), client.push('caller'), fail())),
          );
        }
        const builds = { singleton: 1, scoped: 4, transient: 0 }[lifetime];
        expect(lines).to.eql(Array(builds).fill(['constructor', 'factory']).flat());
      });
    }
  });

  describe('with @Retry', () => {
    let attempts: number;
    class Orders {
      @Retry({ attempts: 3, delayMs: 0 })
      @Transactional()
      async place(): Promise<void> {
        await add(`attempt ${++attempts}`);
        if (attempts < 3) fail();
      }
    }
    beforeEach(() => (attempts = 0));

    it('outside, give each attempt a fresh transaction', async () => {
      await build((b) => b.registerInterceptor(RetryInterceptor).registerInterceptor(transactions).register(Orders))
        .resolve(Orders)
        .place();
      expect(await committed()).to.eql(['attempt 3']);
    });

    it('inside, refuse the call before anything begins', () => {
      const wirings = [
        (b: ContainerBuilder) =>
          b.registerInterceptor(transactions).registerInterceptor(RetryInterceptor).register(Orders),
        (b: ContainerBuilder) => b.registerInterceptor(transactions).register(Orders).interceptedBy(RetryInterceptor),
      ];
      for (const wire of wirings) expect(build(wire).resolve(Orders).place).to.throw(TenonError, /RetryInterceptor/);
      expect(attempts).to.equal(0);
    });
  });

  describe('with the cache', () => {
    function wire(read: () => Promise<string[]>, write: (name: string) => unknown) {
      class Rows {
        reads = 0;
        @Cache({ seconds: 60, tags: ['rows'] })
        async list(): Promise<string[]> {
          this.reads++;
          return read();
        }
        @Evict({ tags: ['rows'] })
        async add(name: string): Promise<void> {
          await write(name);
        }
      }
      return build((b) => b.registerInterceptor(new CacheInterceptor()).register(Rows).singleton()).resolve(Rows);
    }

    it('neither serve a kept result, keep one nor share a run', async () => {
      const rows = wire(() => namesIn(db), add);
      await rows.list();
      await rejectionOf(
        joined(async () => {
          await add('a');
          expect(await Promise.all([rows.list(), rows.list()])).to.eql([['a'], ['a']]);
          await rows.add('b');
          await rows.list();
          fail('rolled back');
        }),
      ).then((error) => expect(error).to.equal('rolled back'));
      expect([await rows.list(), await rows.list(), rows.reads]).to.eql([[], [], 5]);
    });

    for (const commits of [true, false]) {
      it(`evict again when each enclosing one ${commits ? 'commits, before the hooks' : 'rolls back'}`, async () => {
        const { lines, client, joined, alone } = ledger();
        const rows = wire(
          async () => [...lines],
          () => {},
        );
        const [written, read] = [gate(), gate()];
        let inHook: unknown;
        const call = joined(async () => {
          afterCommit(async () => (inHook = await rows.list()));
          client.push('a');
          await alone(() => rows.add('a'));
          written.open();
          await read.passed;
          if (!commits) fail();
        });
        await written.passed;
        expect(await rows.list()).to.eql([]);
        read.open();
        await Promise.allSettled([call]);
        expect([inHook, await rows.list(), rows.reads]).to.eql(commits ? [['a'], ['a'], 2] : [undefined, [], 2]);
      });
    }
  });

  describe('a driver', () => {
    it('gets the mark without its propagation, and is called outside any transaction', async () => {
      const second = ledger();
      const given: unknown[] = [];
      const watched = new TransactionInterceptor({
        client: pool,
        transaction: (work, options) => (given.push(options), second.client.push('outside'), pool.transaction(work)),
      });
      const marks = [
        undefined,
        { propagation: 'new' },
        { propagation: 'join', isolationLevel: 'serializable' },
      ] as const;
      for (const mark of marks) await rejectionOf(second.joined(() => runnerOf(watched, mark)(fail)));
      expect([given, second.lines.length]).to.eql([[undefined, undefined, { isolationLevel: 'serializable' }], 3]);
    });

    it("cannot change the method's result or error, nor its async context", async () => {
      const second = ledger();
      const queue = gate();
      let next!: () => Promise<unknown>;
      const elsewhere = queue.passed.then(() => next());
      const rude = runnerOf(
        new TransactionInterceptor({
          client: pool,
          transaction: (work) => (
            (next = () => pool.transaction(work).catch(() => 'swallowed')),
            queue.open(),
            elsewhere
          ),
        }),
      );
      expect(await rejectionOf(second.joined(() => rude(() => (second.client.push('a'), fail('own')))))).to.equal(
        'own',
      );
      expect(second.lines).to.eql([]);
    });

    it('may retry, and only the last attempt runs its hooks', async () => {
      const seen: number[] = [];
      let attempt = 0;
      const retrying = new TransactionInterceptor({
        client: pool,
        transaction: (work) => pool.transaction((it) => work(it).then(fail)).catch(() => pool.transaction(work)),
      });
      const result = await runnerOf(retrying)(() => (afterCommit(seen.push.bind(seen, ++attempt)), attempt));
      expect([result, seen]).to.eql([2, [2]]);
    });

    it('is refused if it does not await the work, or gives it no client', async () => {
      const hasty = [async () => {}, async (work) => void work({}), (work) => work(undefined)];
      for (const transaction of hasty) {
        const call = runnerOf(new TransactionInterceptor({ client: {}, transaction }))(() => new Promise(setImmediate));
        expect(await rejectionOf(call)).to.have.property('code', 'invalid-registration');
      }
    });

    it('is refused at once if it is malformed', () => {
      const good = driverFor(pool);
      const changes = [
        { client: undefined },
        { transaction: 1 },
        { execute: 'raw' },
        { attribute: token('A') },
        { exec: fail },
      ];
      for (const driver of [undefined, ...changes.map((change) => ({ ...good, ...change }))]) {
        expect(() => new TransactionInterceptor(driver as never)).to.throw(TenonError, /Give client/);
      }
    });
  });

  it('refuse a bad mark before anything begins', () => {
    const withoutExecute = new TransactionInterceptor({ client: pool, transaction: () => fail('began') });
    const marks = [{ propagation: 'required' }, { propagation: 'nested' }, 'serializable'];
    for (const mark of marks) {
      expect(() => runnerOf(withoutExecute, mark as never)(fail))
        .to.throw(TenonError)
        .with.property('code', 'invalid-registration');
    }
  });

  it('take any method that returns a promise, and roll back one that does not', async () => {
    @Transactional()
    class Orders {
      promising(): Promise<unknown> {
        return add('a');
      }
      plain(): void {
        void add('b');
      }
    }
    const orders = build((b) => b.registerInterceptor(transactions).register(Orders)).resolve(Orders);
    await orders.promising();
    expect(await rejectionOf(orders.plain())).to.have.property('code', 'invalid-registration');
    expect(await committed()).to.eql(['a']);
  });
});
