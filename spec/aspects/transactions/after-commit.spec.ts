import { mock } from 'node:test';
import { expect } from 'chai';
import { TenonError } from 'tenon-di';
import { afterCommit } from 'tenon-di/transactions';
import { rejectionOf } from '../../interception/support/wrapping.js';
import { fail, gate, ledger, namesIn, setUp, type Setup } from './support/database.js';

describe('afterCommit', () => {
  let { db, add, joined, nested } = {} as Setup;
  let seen: unknown[];
  beforeEach(async () => (({ db, add, joined, nested } = await setUp()), (seen = [])));
  afterEach(() => mock.restoreAll());
  const note = (label: string) => afterCommit(() => seen.push(label));

  it('runs its hooks in order, outside the transaction, and the caller waits for them', async () => {
    await joined(async () => {
      afterCommit(async () => seen.push(await namesIn(db)));
      await joined(() => note('joined'));
      afterCommit(() => joined(() => (note('own transaction'), add('b'))));
      await add('a');
      seen.push('returned');
    });
    expect(seen).to.eql(['returned', ['a'], 'joined', 'own transaction']);
  });

  it("drops the hooks of a rollback, a savepoint's too, and of a failed commit", async () => {
    await rejectionOf(joined(async () => (await nested(() => note('parent failed')), fail())));
    await rejectionOf(
      joined(
        async () => (note('commit failed'), await db.exec('set constraints all deferred'), await add('a'), add('a')),
      ),
    );
    await joined(async () => {
      await rejectionOf(nested(async () => (await nested(() => note('savepoint failed')), fail())));
      await nested(() => note('kept'));
      expect(seen).to.eql([]);
    });
    expect(seen).to.eql(['kept']);
  });

  it('belongs to the innermost transaction, and runs outside the others too', async () => {
    const second = ledger();
    await rejectionOf(
      second.joined(async () => {
        await second.alone(() => afterCommit(() => second.client.push('hook')));
        await joined(() => second.joined(() => note('joined the outer one')));
        fail();
      }),
    );
    expect([second.lines, seen]).to.eql([['hook'], []]);
  });

  it("tells console.error of a hook's failure, and goes on", async () => {
    const logged = mock.method(console, 'error', () => {});
    const error = new Error('no mail');
    expect(await joined(() => (afterCommit(async () => fail(error)), note('next'), 'result'))).to.equal('result');
    afterCommit(() => fail(error));
    expect([seen, logged.mock.calls.map((call) => call.arguments.at(-1))]).to.eql([['next'], [error, error]]);
  });

  it('runs at once where there is no transaction', () => {
    note('at once');
    expect(seen).to.eql(['at once']);
  });

  it('refuses work that has outlived its transaction, and what is no function', async () => {
    const late = gate();
    const { escaped } = await joined(() => ({ escaped: late.passed.then(() => note('late')) }));
    late.open();
    expect(await rejectionOf(escaped)).to.have.property('code', 'transaction-ended');
    expect(() => afterCommit(Promise.resolve() as never)).to.throw(TenonError, /needs a function/);
  });
});
