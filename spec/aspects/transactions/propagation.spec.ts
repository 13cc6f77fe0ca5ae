import { mock } from 'node:test';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { expect } from 'chai';
import { TransactionInterceptor } from 'tenon-di/transactions';
import { rejectionOf } from '../../interception/support/wrapping.js';
import { driverFor, fail, gate, ledger, namesIn, runnerOf, setUp, type Setup } from './support/database.js';

describe('a transaction', () => {
  let { pool, db, add, committed, joined, alone, nested } = {} as Setup;
  beforeEach(async () => ({ pool, db, add, committed, joined, alone, nested } = await setUp()));
  const error = new Error('sold out');
  const codeOf = async (promise: unknown) => ((await rejectionOf(promise)) as { code?: string }).code;

  it("commits, and gives the method's own result", async () => {
    const result = {};
    expect(await joined(async () => (await add('a'), result))).to.equal(result);
    expect(await committed()).to.eql(['a']);
  });

  it("rolls back the work of the calls that joined it, and gives the method's own error", async () => {
    for (const thrown of [error, 'text', null]) {
      const call = joined(async () => {
        await Promise.all([add('a'), joined(() => add('b')), joined(() => joined(() => add('c')))]);
        expect(await namesIn(db)).to.eql(['a', 'b', 'c']);
        fail(thrown);
      });
      expect([await rejectionOf(call), await committed()]).to.eql([thrown, []]);
    }
  });

  it('is kept apart from one that runs at the same time', async () => {
    const names = ['a', 'b', 'c', 'd'];
    await Promise.allSettled(names.map((name, at) => joined(async () => (await add(name), at % 2 && fail()))));
    expect(await committed()).to.eql(['a', 'c']);
  });

  it('is shared by all interceptors of the same client', async () => {
    const other = runnerOf(new TransactionInterceptor(driverFor(pool)));
    await rejectionOf(joined(async () => (await other(() => add('a')), fail())));
    expect(await committed()).to.eql([]);
  });

  it('is rolled back if a joined call fails, though that is caught', async () => {
    let later: unknown;
    const call = joined(async () => {
      await rejectionOf(joined(async () => (await add('half'), fail(error))));
      later = await rejectionOf(joined(() => add('never')));
    });
    for (const failure of [await rejectionOf(call), later]) {
      expect(failure).to.include({ code: 'transaction-rolled-back', cause: error });
    }
    expect(await committed()).to.eql([]);
  });

  it('says that it is rolled back if an SQL error was caught', async () => {
    const call = joined(async () => (await add('a'), await rejectionOf(add('a')), 'done'));
    expect([await codeOf(call), await committed()]).to.eql(['transaction-rolled-back', []]);
  });

  it("gives the database's error if the commit fails", async () => {
    const call = joined(async () => (await db.exec('set constraints all deferred'), await add('a'), add('a')));
    expect([await codeOf(call), await committed()]).to.eql(['23505', []]);
  });

  for (const propagation of ['join', 'nested']) {
    it(`is rolled back if its owner returns while a marked call still runs: ${propagation}`, async () => {
      const [started, late] = [gate(), gate()];
      let escaped!: Promise<unknown>;
      const call = joined(async () => {
        await add('a');
        escaped = codeOf(
          (propagation === 'join' ? joined : nested)(async () => (started.open(), await late.passed, add('b'))),
        );
        await started.passed;
      });
      expect(await codeOf(call)).to.equal('transaction-rolled-back');
      late.open();
      expect([await escaped, await committed()]).to.eql(['transaction-ended', []]);
    });
  }

  it("refuses work that outlives it, unless that is marked 'new'", async () => {
    const late = gate();
    const { escaped } = await joined(() => ({
      escaped: late.passed.then(async () => {
        const uses = [async () => add('a'), () => joined(() => add('b')), () => nested(() => add('c'))];
        const codes = await Promise.all(uses.map((use) => codeOf(use())));
        await alone(() => add('d'));
        return codes;
      }),
    }));
    late.open();
    expect([await escaped, await committed()]).to.eql([Array(3).fill('transaction-ended'), ['d']]);
  });

  it('runs a lazy query that the method returns', async () => {
    const query = { then: (...callbacks: []) => add('a').then(...callbacks) };
    await rejectionOf(joined(async () => (await joined(() => query), fail())));
    expect(await committed()).to.eql([]);
  });

  describe("with propagation 'new'", () => {
    afterEach(() => mock.timers.reset());

    it('stands alone, whichever of the two fails', async () => {
      const { lines, client, joined, alone } = ledger();
      await rejectionOf(joined(async () => (client.push('outer'), await alone(() => client.push('inner')), fail())));
      await joined(async () => (await rejectionOf(alone(() => (client.push('failed'), fail()))), client.push('kept')));
      expect(lines).to.eql(['inner', 'kept']);
    });

    it('gives up after five seconds with no connection, and never runs', async () => {
      let runs = 0;
      const code = await joined(async () => {
        await add('a');
        mock.timers.enable({ apis: ['setTimeout'] });
        const blocked = codeOf(alone(() => runs++));
        mock.timers.tick(4999);
        expect(await Promise.race([blocked, nextTurn()])).to.equal(undefined);
        mock.timers.tick(1);
        mock.timers.reset();
        return blocked;
      });
      expect([code, await committed(), runs]).to.eql(['transaction-blocked', ['a'], 0]);
    });
  });

  describe("with propagation 'nested'", () => {
    it('begins one if there is none', async () => {
      await rejectionOf(nested(async () => (await add('a'), fail())));
      await nested(() => add('b'));
      expect(await committed()).to.eql(['b']);
    });

    it('undoes only its own work, after an SQL error or the failure of a call that joined it', async () => {
      await joined(async () => {
        await add('a');
        expect(await codeOf(nested(async () => (await add('b'), add('a'))))).to.equal('23505');
        const swallowing = [
          () => rejectionOf(add('a')),
          () => rejectionOf(joined(async () => (await add('c'), fail()))),
        ];
        for (const work of swallowing) expect(await codeOf(nested(work))).to.equal('transaction-rolled-back');
        await nested(async () => (await add('d'), rejectionOf(nested(async () => (await add('e'), fail())))));
      });
      expect(await committed()).to.eql(['a', 'd']);
    });

    it('is undone with its parent', async () => {
      await rejectionOf(joined(async () => (await nested(() => add('a')), fail())));
      expect(await committed()).to.eql([]);
    });

    it('takes turns with its siblings', async () => {
      const work = (name: string, at: number) =>
        nested(async () => (await add(name), await add(`${name}2`), at === 1 && fail()));
      await joined(() => Promise.allSettled(['a', 'b', 'c'].map(work)));
      expect(await committed()).to.eql(['a', 'a2', 'c', 'c2']);
    });

    it("refuses its caller's use of the client until it has ended", async () => {
      await joined(async () => {
        const running = nested(() => add('a'));
        expect(() => add('b'))
          .to.throw()
          .with.property('code', 'transaction-blocked');
        await running;
        await add('c');
      });
      expect(await committed()).to.eql(['a', 'c']);
    });

    it('sends nothing once its parent has ended, since the connection may be in other hands', async () => {
      const sent: string[] = [];
      const driver = driverFor(pool);
      const execute: typeof driver.execute = (transaction, sql) => (sent.push(sql), driver.execute!(transaction, sql));
      const watched = runnerOf(new TransactionInterceptor({ ...driver, execute }), { propagation: 'nested' });
      const [started, late] = [gate(), gate()];
      let escaped!: Promise<unknown>[];
      const call = joined(async () => {
        escaped = [watched(async () => (started.open(), await late.passed, fail(error))), watched(fail)].map(
          rejectionOf,
        );
        await started.passed;
        fail();
      });
      await rejectionOf(call);
      sent.length = 0;
      late.open();
      const [running, waiting] = await Promise.all(escaped);
      expect([running, (waiting as { code: string }).code, sent]).to.eql([error, 'transaction-ended', []]);
    });
  });

  it('of a second database goes its own way, and leaves the first one current', async () => {
    const second = ledger();
    await rejectionOf(joined(async () => (await second.joined(() => (second.client.push('paid'), add('a'))), fail())));
    await joined(async () => (await rejectionOf(second.joined(() => (second.client.push('lost'), fail()))), add('b')));
    expect([second.lines, await committed()]).to.eql([['paid'], ['b']]);
  });
});
