// The rules of docs/transactions.md, each as a function that takes a bench and throws if the rule does not hold.
import assert from 'node:assert/strict';
import { attribute, ContainerBuilder } from 'tenon-di';
import { Cache, CacheInterceptor, Evict, Retry, RetryInterceptor } from 'tenon-di/interceptors';
import { afterCommit, Transactional, TransactionInterceptor } from 'tenon-di/transactions';

const OtherTransactional = attribute('OtherTransactional', { required: true });

/** What a rule works with: the client, and methods of each propagation that do whatever work they are given. */
export function benchOf(first, second) {
  const transactions = new TransactionInterceptor(first.driver);
  const others = new TransactionInterceptor({ ...second.driver, attribute: OtherTransactional });
  const db = transactions.client;
  const builder = () =>
    new ContainerBuilder()
      .registerInterceptor(new CacheInterceptor())
      .registerInterceptor(RetryInterceptor)
      .registerInterceptor(transactions)
      .registerInterceptor(others);

  /** `marks` are pairs of an attribute and its value. */
  function method(marks, wiring = builder()) {
    class Service {
      async run(work) {
        return await work();
      }
    }
    for (const [Mark, value] of marks) Mark.on(Service, 'run', value);
    wiring.register(Service);
    return wiring.build({ warnings: 'throw' }).resolve(Service).run;
  }
  const namesSeenBy = async ({ observer }) => namesOf((await observer.query('select name from rows')).rows);

  return {
    builder,
    method,
    driver: first.driver,
    observer: first.observer,
    joined: method([[Transactional]]),
    alone: method([[Transactional, { propagation: 'new' }]]),
    nested: method([[Transactional, { propagation: 'nested' }]]),
    add: (name) => first.add(db, name),
    query: (text) => first.query(db, text),
    names: async () => namesOf(await first.query(db, 'select name from rows')),
    expectRows: async (...names) => assert.deepEqual(await namesSeenBy(first), names.sort()),
    other: {
      joined: method([[OtherTransactional]]),
      add: (name) => second.add(others.client, name),
      committed: () => namesSeenBy(second),
    },
  };
}

const namesOf = (rows) => rows.map(({ name }) => name).sort();
const failure = new Error('failed');
const isFailure = (error) => error === failure;
const caught = (promise) => promise.then(assert.fail, (error) => error);

function fail() {
  throw failure;
}

/** Drizzle puts the server's error in a `cause`. */
const sqlStateOf = (error) => error.code ?? error.cause?.code;

function gate() {
  let open;
  return { passed: new Promise((resolve) => (open = resolve)), open };
}

/** Gives a function whose promise fulfils once it has been called `count` times. */
function meeting(count) {
  const { passed, open } = gate();
  return () => (--count === 0 && open(), passed);
}

export const rules = {
  async 'commits, shows nothing before, and gives the result'({ joined, add, names, expectRows }) {
    const result = await joined(async () => {
      await add('a');
      await expectRows();
      return names();
    });
    assert.deepEqual(result, ['a']);
    await add('b');
    await expectRows('a', 'b');
  },

  async 'parallel calls join, and any rejection rolls back'({ joined, add, query, expectRows }) {
    const work = async (name) => (await add(name), (await query('select txid_current() as id'))[0].id);
    const call = joined(async () => {
      const ids = await Promise.all([work('a'), joined(() => work('b')), joined(() => work('c'))]);
      assert.equal(new Set(ids).size, 1);
      await joined(fail);
    });
    await assert.rejects(call, isFailure);
    await expectRows();
  },

  async 'the owner sets the isolation level'({ method, query }) {
    const level = async () => (await query('show transaction_isolation'))[0].transaction_isolation;
    const at = (isolationLevel) => method([[Transactional, { isolationLevel }]]);
    assert.equal(await at('serializable')(() => at('repeatable read')(level)), 'serializable');
  },

  async "'new' stands alone"({ joined, alone, add, expectRows }) {
    await assert.rejects(
      joined(async () => (await add('a'), await alone(() => add('b')), fail())),
      isFailure,
    );
    await joined(async () => (await caught(alone(async () => (await add('c'), fail()))), add('d')));
    await expectRows('b', 'd');
  },

  async "'new' gives up when every connection's holder waits for another"({ joined, alone, add, expectRows }) {
    const [haveBegun, haveGivenUp] = [meeting(2), meeting(2)];
    const start = performance.now();
    const call = (name) =>
      joined(async () => {
        await add(name);
        await haveBegun();
        const error = await caught(alone(() => add(`${name} alone`)));
        await haveGivenUp();
        return error.code;
      });
    assert.deepEqual(await Promise.all([call('a'), call('b')]), ['transaction-blocked', 'transaction-blocked']);
    assert.ok(performance.now() - start > 4900);
    await Promise.all([joined(() => {}), joined(() => {})]);
    await expectRows('a', 'b');
  },

  async "'nested' undoes its own work, and siblings take turns"({ joined, nested, add, expectRows }) {
    await nested(() => add('a'));
    const work = (name, next) => nested(async () => (await add(name), add(next)));
    const outcomes = await joined(() => Promise.allSettled([work('b', 'b2'), work('c', 'a'), work('d', 'd2')]));
    assert.equal(sqlStateOf(outcomes[1].reason), '23505');
    await expectRows('a', 'b', 'b2', 'd', 'd2');
  },

  async "'nested' blocks its caller's client, and spares a query begun before it"({ joined, nested, add, expectRows }) {
    await joined(async () => {
      const calls = Promise.allSettled([add('a'), nested(async () => (await add('b'), fail()))]);
      assert.throws(() => add('c'), { code: 'transaction-blocked' });
      await calls;
    });
    await expectRows('a');
  },

  async 'a caught failure of a joined call rolls back'({ joined, add, expectRows }) {
    const expected = { code: 'transaction-rolled-back', cause: failure };
    const call = joined(async () => {
      await caught(joined(async () => (await add('a'), fail())));
      await assert.rejects(joined(assert.fail), expected);
    });
    await assert.rejects(call, expected);
    await expectRows();
  },

  async 'a caught SQL error is no success'({ joined, add, expectRows }) {
    const call = joined(async () => (await add('a'), afterCommit(() => add('hook')), caught(add('a'))));
    await assert.rejects(call, { code: 'transaction-rolled-back' });
    await expectRows();
  },

  async 'an owner that returns early is rolled back, and its savepoint harms no later transaction'(bench) {
    const { joined, nested, add, expectRows } = bench;
    for (const inner of [joined, nested]) {
      const [started, late] = [gate(), gate()];
      let escaped;
      const call = joined(async () => {
        escaped = caught(inner(async () => (await add('lost'), started.open(), await late.passed, add('late'))));
        await started.passed;
      });
      await assert.rejects(call, { code: 'transaction-rolled-back' });
      // Both connections are in savepoints of the same name when the escaped call fails.
      const haveBegun = meeting(2);
      const next = (name) =>
        joined(() => nested(async () => (await add(name), await haveBegun(), late.open(), escaped)));
      for (const error of await Promise.all([next('a'), next('b')])) assert.equal(error.code, 'transaction-ended');
      await expectRows('a', 'b');
      await bench.observer.query('delete from rows');
    }
  },

  async "escaped work is refused, but may begin a 'new' transaction"({ joined, alone, add, expectRows }) {
    const late = gate();
    const { escaped } = await joined(() => ({
      escaped: late.passed.then(async () => {
        const ended = { code: 'transaction-ended' };
        assert.throws(() => add('a'), ended);
        assert.throws(() => afterCommit(() => {}), ended);
        await assert.rejects(joined(assert.fail), ended);
        await alone(() => add('b'));
      }),
    }));
    late.open();
    await escaped;
    await expectRows('b');
  },

  async 'a shared service is built outside the transaction'({ builder, joined, add, expectRows }) {
    const wiring = builder();
    const lifetimes = ['singleton', 'scoped', 'transient'];
    for (const name of lifetimes)
      wiring
        .registerAsyncFactory(async () => await add(name))
        .as(name)
        .withLifetime(name);
    const scope = wiring.build().beginScope();
    const call = joined(async () => {
      for (const name of lifetimes) await scope.resolveAsync(name);
      fail();
    });
    await assert.rejects(call, isFailure);
    await expectRows('singleton', 'scoped');
  },

  async 'hooks run in order after the commit, and a rollback drops them'({ joined, nested, add, names }) {
    const seen = [];
    await caught(joined(() => (afterCommit(() => seen.push('rolled back')), fail())));
    await joined(async () => {
      afterCommit(async () => seen.push(await names()));
      await caught(nested(() => (afterCommit(() => seen.push('savepoint rolled back')), fail())));
      await nested(() => (afterCommit(() => seen.push('savepoint kept')), add('a')));
    });
    assert.deepEqual(seen, [['a'], 'savepoint kept']);
  },

  async 'a second database has transactions of its own'({ joined, add, other, expectRows }) {
    const call = joined(async () => (await other.joined(async () => (await add('a'), other.add('b'))), fail()));
    await assert.rejects(call, isFailure);
    await expectRows();
    assert.deepEqual(await other.committed(), ['b']);
  },

  async 'the cache never serves a row that is rolled back, nor misses a committed one'(bench) {
    const { builder, joined, add, names } = bench;
    class Rows {
      list = names;
      add = async (name) => void (await add(name));
    }
    Cache.on(Rows, 'list', { seconds: 60, tags: ['rows'] });
    Evict.on(Rows, 'add', { tags: ['rows'] });
    const wiring = builder();
    wiring.register(Rows).singleton();
    const rows = wiring.build().resolve(Rows);
    for (const commits of [false, true]) {
      const [written, read] = [gate(), gate()];
      let inside;
      const call = joined(async () => {
        await rows.add('a');
        inside = await rows.list();
        written.open();
        await read.passed;
        if (!commits) fail();
      });
      await Promise.race([written.passed, call]);
      const meanwhile = await rows.list();
      read.open();
      await Promise.allSettled([call]);
      assert.deepEqual([inside, meanwhile, await rows.list()], [['a'], [], commits ? ['a'] : []]);
    }
  },

  async 'a bad mark or order is refused before anything begins'({ method, driver }) {
    const wiringOf = (changes) =>
      new ContainerBuilder()
        .registerInterceptor(new TransactionInterceptor({ ...driver, ...changes }))
        .registerInterceptor(RetryInterceptor);
    const methods = [
      method([[Transactional, { propagation: 'other' }]]),
      method([[Transactional, { propagation: 'nested' }]], wiringOf({ execute: undefined })),
      method([[Transactional], [Retry, { attempts: 2 }]], wiringOf({})),
    ];
    for (const run of methods) assert.throws(() => run(assert.fail), { code: 'invalid-registration' });
    assert.throws(() => wiringOf({ transaction: undefined }), { code: 'invalid-registration' });
  },

  async 'a method that returns no promise is rolled back'({ builder, add, expectRows }) {
    class Hasty {
      run() {
        add('a').catch(() => {});
      }
    }
    Transactional.on(Hasty, 'run');
    const wiring = builder();
    wiring.register(Hasty);
    await assert.rejects(wiring.build().resolve(Hasty).run(), { code: 'invalid-registration' });
    await expectRows();
  },

  async '30 transactions at once keep apart'({ joined, nested, add, expectRows }) {
    const numbers = Array.from({ length: 30 }, (_, number) => number);
    const call = (number) =>
      joined(async () => {
        await add(`${number} own`);
        await joined(() => add(`${number} joined`));
        await caught(nested(async () => (await add(`${number} nested`), fail())));
        if (number % 3 === 0) fail();
      });
    await Promise.allSettled(numbers.map(call));
    await expectRows(...numbers.flatMap((number) => (number % 3 ? [`${number} own`, `${number} joined`] : [])));
  },

  async '@Retry settles a serialization conflict in a fresh transaction'({ method, add, names, expectRows }) {
    const retried = method([
      [Retry, { attempts: 5, delayMs: 20, when: (error) => sqlStateOf(error) === '40001' }],
      [Transactional, { isolationLevel: 'serializable' }],
    ]);
    const haveRead = meeting(2);
    let attempts = 0;
    const append = (name) =>
      retried(async () => {
        attempts++;
        const { length } = await names();
        await haveRead();
        await add(`${name}${length}`);
        return length;
      });
    const [a, b] = await Promise.all([append('a'), append('b')]);
    assert.deepEqual([[a, b].sort(), attempts > 2], [[0, 1], true]);
    await expectRows(`a${a}`, `b${b}`);
  },

  async 'a failing COMMIT rejects, and runs no hook'({ joined, add, query, expectRows }) {
    const call = joined(async () => {
      await query('set constraints all deferred');
      await add('a');
      await add('a');
      afterCommit(() => add('hook'));
    });
    assert.equal(sqlStateOf(await caught(call)), '23505');
    await expectRows();
  },

  async 'a connection that is killed half-way rejects, and the pool recovers'(bench) {
    const { joined, nested, add, query, observer, expectRows } = bench;
    const kill = async () => {
      const [{ pid }] = await query('select pg_backend_pid() as pid');
      await observer.query('select pg_terminate_backend($1, 10000)', [pid]);
    };
    const endings = [() => add('b'), () => {}, fail];
    for (const ending of endings) {
      const call = joined(async () => (await add('a'), afterCommit(() => add('hook')), await kill(), ending()));
      assert.equal(isFailure(await caught(call)), ending === fail);
    }
    await assert.rejects(
      joined(async () => (await add('a'), caught(nested(kill)))),
      { code: 'transaction-rolled-back' },
    );
    await Promise.all([joined(() => add('c')), joined(() => add('d'))]);
    await expectRows('c', 'd');
  },
};
