import { setTimeout as sleep } from 'node:timers/promises';
import { expect } from 'chai';
import knex from 'knex';
import { ContainerBuilder, type Interceptor } from 'tenon-di';
import { Cache, CacheInterceptor, Evict, Retry, RetryInterceptor, TimingInterceptor } from 'tenon-di/interceptors';
import { TracingInterceptor } from 'tenon-di/opentelemetry';
import { rejectionOf } from '../interception/support/wrapping.js';
import { cachedAsync } from './support/calls.js';
import { Backend } from './cache/support/stores.js';

describe('a lazy query', () => {
  let sent: string[];
  let failures: number;
  beforeEach(() => ([sent, failures] = [[], 0]));

  async function send(sql: string) {
    sent.push(sql);
    if (failures-- > 0) throw new Error('deadlock');
    return sql;
  }

  // The real knex, down to the place where it would hand the SQL to a driver.
  const db = knex({ client: 'pg' });
  Object.assign(db.client, {
    acquireConnection: async () => ({}),
    releaseConnection: async () => {},
    _query: (_connection: unknown, { sql }: { sql: string }) => send(sql.replace(/\$\d/g, '?')),
    processResponse: (response: unknown) => response,
  });

  /** Acts as Prisma's queries do: it runs once, alone or in a batch, and remembers its outcome. */
  function remembering(sql: string) {
    let outcome: Promise<string> | undefined;
    return {
      [Symbol.toStringTag]: 'PrismaPromise',
      then: (...handlers: never[]) => (outcome ??= send(sql)).then(...handlers),
      requestTransaction: () => (outcome ??= send(`${sql} in a transaction`)),
      posts: () => remembering(`posts of ${sql}`),
    };
  }

  /** Acts as the queries of postgres.js do. */
  class PromiseQuery extends Promise<string> {
    #sql = 'select';
    constructor() {
      super(() => {});
    }
    override then(...handlers: never[]) {
      return send(this.#sql).then(...handlers) as never;
    }
  }

  function returning<T>(makeQuery: () => T, ...interceptors: Interceptor[]) {
    @Retry({ attempts: 3, delayMs: 0 })
    class Users {
      @Cache({ seconds: 60, name: 'users' })
      find(): T {
        return makeQuery();
      }
      @Evict({ tags: ['users'] })
      update(): T {
        return makeQuery();
      }
    }
    const builder = new ContainerBuilder();
    builder
      .register(Users)
      .interceptedBy(...interceptors)
      .suppressWarning('unused-attribute');
    return builder.build().resolve(Users);
  }
  const retried = <T>(makeQuery: () => T) => returning(makeQuery, new RetryInterceptor()).find();
  const untouching = () => [
    new TracingInterceptor(),
    new TimingInterceptor(() => {}),
    new CacheInterceptor(),
    new Backend().connect().cache,
  ];

  it('comes out of the cache, timing and tracing as the same object, and has not run', async () => {
    for (const query of [db('users'), db.raw('select 1'), remembering('select'), new PromiseQuery()]) {
      const users = returning(() => query, ...untouching());
      expect([users.find() === query, users.find() === query]).to.eql([true, true]);
    }
    await sleep(1);
    expect(sent).to.eql([]);
  });

  for (const method of ['find', 'update'] as const) {
    it(`passes through all four interceptors, and can be refined, read and nested (${method})`, async () => {
      const users = returning(() => db('users'), ...untouching(), new RetryInterceptor());
      const query = users[method]().where('age', 3).or.where('age', 4);
      expect(query).to.be.instanceOf(db('users').constructor);
      expect(`${query}`).to.equal('select * from "users" where "age" = 3 or "age" = 4');
      expect(db('posts').whereIn('author', users[method]().select('id')).toQuery()).to.equal(
        'select * from "posts" where "author" in (select "id" from "users")',
      );
      await sleep(1);
      expect(sent).to.eql([]);
      failures = 2;
      await query;
      expect(sent).to.eql(Array(3).fill('select * from "users" where "age" = ? or "age" = ?'));
    });
  }

  it('is retried with what was done to it, and a clone apart from its original', async () => {
    const query = retried(() => db('users'));
    query.where('age', 3);
    const count = query.clone().count();
    query.limit(1);
    for (const each of [count, query]) {
      failures = 1;
      await each;
    }
    await query.offset(1);
    expect(sent.map((sql) => sql.replace(' from "users" where "age" = ?', ''))).to.eql([
      ...['select count(*)', 'select count(*)', 'select * limit ?', 'select * limit ?'],
      'select * limit ? offset ?',
    ]);
  });

  it('gives the last error to catch and finally', async () => {
    failures = 6;
    expect(await retried(() => db('users')).catch(String)).to.include('deadlock');
    expect(String(await rejectionOf(retried(() => db('users')).finally(() => sent.push('end'))))).to.include(
      'deadlock',
    );
    expect([sent.length, sent.at(-1)]).to.eql([7, 'end']);
  });

  it('is made anew for each attempt, and written once however often it is awaited', async () => {
    failures = 1;
    const query = retried(() => remembering('insert'));
    expect([...(await Promise.all([query, query])), await query]).to.eql(['insert', 'insert', 'insert']);
    expect(sent).to.eql(['insert', 'insert']);
  });

  it('is retried when it is frozen, a subclass of Promise, or leads to another query', async () => {
    const queries = [retried(() => Object.freeze(remembering('user'))).posts(), retried(() => new PromiseQuery())];
    expect(sent).to.eql([]);
    for (const query of queries) {
      failures = 1;
      await query;
    }
    expect(sent).to.eql(['posts of user', 'posts of user', 'select', 'select']);
  });

  it('can go into a batch transaction, and is never run outside it', async () => {
    const query = retried(() => remembering('insert'));
    failures = 1;
    expect(query[Symbol.toStringTag]).to.equal('PrismaPromise');
    await rejectionOf(query.requestTransaction());
    await rejectionOf(query);
    expect(sent).to.eql(['insert in a transaction']);
  });

  it('evicts when it has run, and not when it is built or fails', async () => {
    const cache = new CacheInterceptor();
    const find = cachedAsync({ tags: ['users'] }, undefined, cache);
    const query = returning(() => db('users').update({ age: 3 }), cache).update();
    const answers = [await find()];
    failures = 1;
    await rejectionOf(query);
    answers.push(await find());
    await query.where('id', 1);
    answers.push(await find());
    await returning(() => remembering('update'), cache)
      .update()
      .requestTransaction();
    expect([...answers, await find()]).to.eql([1, 1, 2, 3]);
  });
});
