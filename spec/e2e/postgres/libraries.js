// Each library over a pool of two. The drivers are those of docs/transactions.md.
import { sql as drizzleSql } from 'drizzle-orm';
import { drizzle } from 'drizzle-orm/node-postgres';
import { pgTable, text } from 'drizzle-orm/pg-core';
import knex from 'knex';
import { Kysely, PostgresDialect, sql as kyselySql } from 'kysely';
import pg from 'pg';

function poolOf(connection) {
  const pool = new pg.Pool({ ...connection, max: 2 });
  // pg reports a lost connection as an event too, which would end the process if nobody listened.
  pool.on('error', () => {}).on('connect', (client) => client.on('error', () => {}));
  return { pool, lent: () => pool.totalCount - pool.idleCount + pool.waitingCount, close: () => pool.end() };
}

/** `add` is the library's usual way to insert a row, and `query` gives the rows of any statement. */
export const libraries = {
  pg(connection) {
    const { pool, ...rest } = poolOf(connection);
    return {
      ...rest,
      driver: {
        client: pool,
        async transaction(work, options) {
          const tx = await pool.connect();
          try {
            await tx.query(options?.isolationLevel ? `begin isolation level ${options.isolationLevel}` : 'begin');
            await work(tx);
            await tx.query('commit');
          } catch (error) {
            await tx.query('rollback');
            throw error;
          } finally {
            tx.release();
          }
        },
        execute: (tx, text) => tx.query(text),
      },
      add: (db, name) => db.query('insert into rows values ($1)', [name]),
      query: async (db, text) => (await db.query(text)).rows,
    };
  },

  Kysely(connection) {
    const { pool, ...rest } = poolOf(connection);
    const db = new Kysely({ dialect: new PostgresDialect({ pool }) });
    return {
      ...rest,
      driver: {
        client: db,
        transaction: (work, options) =>
          db
            .transaction()
            .setIsolationLevel(options?.isolationLevel ?? 'read committed')
            .execute(work),
        execute: (tx, text) => kyselySql.raw(text).execute(tx),
      },
      add: (db, name) => db.insertInto('rows').values({ name }).execute(),
      query: async (db, text) => (await kyselySql.raw(text).execute(db)).rows,
    };
  },

  Drizzle(connection) {
    const { pool, ...rest } = poolOf(connection);
    const db = drizzle(pool);
    const rows = pgTable('rows', { name: text() });
    return {
      ...rest,
      driver: {
        client: db,
        transaction: (work, options) => db.transaction(work, options),
        execute: (tx, text) => tx.execute(text),
      },
      add: (db, name) => db.insert(rows).values({ name }),
      query: async (db, text) => (await db.execute(drizzleSql.raw(text))).rows,
    };
  },

  Knex(connection) {
    const db = knex({ client: 'pg', connection, pool: { min: 0, max: 2 }, log: { warn() {} } });
    return {
      lent: () => db.client.pool.numUsed() + db.client.pool.numPendingAcquires(),
      close: () => db.destroy(),
      driver: {
        client: db,
        transaction: (work, options) => db.transaction(work, options),
        execute: (tx, text) => tx.raw(text),
      },
      add: (db, name) => db('rows').insert({ name }),
      query: async (db, text) => (await db.raw(text)).rows,
    };
  },
};
