// Runs every rule with every library. Each library has two databases of its own, so all can run at the same time.
import assert from 'node:assert/strict';
import { setTimeout as pause } from 'node:timers/promises';
import pg from 'pg';
import { libraries } from './libraries.js';
import { benchOf, rules } from './rules.js';

const server = { host: '127.0.0.1', port: Number(process.argv[2]), user: 'tenon' };

/** A connection outside the pool, which sees only what is committed. */
async function observerOf(database) {
  const client = new pg.Client({ ...server, database });
  await client.connect();
  return client;
}

async function open(library, database) {
  const admin = await observerOf('postgres');
  await admin.query(`create database ${database} template template0`);
  await admin.end();
  const observer = await observerOf(database);
  await observer.query('create table rows (name text unique deferrable)');
  return { ...library({ ...server, database }), observer };
}

async function checkNothingIsLent({ lent, observer }) {
  // A library may release a connection a moment after its transaction's promise has settled.
  for (const deadline = Date.now() + 10_000; lent() && Date.now() < deadline;) await pause(10);
  assert.equal(lent(), 0, 'A connection is left out of the pool.');
  const open = "select from pg_stat_activity where datname = current_database() and state like 'idle in trans%'";
  assert.equal((await observer.query(open)).rowCount, 0, 'A transaction is left open.');
}

async function checkLibrary([name, library]) {
  const databases = [await open(library, `${name.toLowerCase()}_1`), await open(library, `${name.toLowerCase()}_2`)];
  const failures = [];
  for (const [title, rule] of Object.entries(rules)) {
    try {
      for (const { observer } of databases) await observer.query('delete from rows');
      await rule(benchOf(...databases));
      for (const database of databases) await checkNothingIsLent(database);
    } catch (error) {
      failures.push(`FAIL  ${name}: ${title}\n${error.stack.replace(/^/gm, '      ')}`);
    }
  }
  console.log(failures.join('\n') || `ok    ${name} keeps all ${Object.keys(rules).length} rules`);
  // A pool whose connections have leaked would never close.
  if (failures.length) return false;
  for (const { close, observer } of databases) await Promise.all([close(), observer.end()]);
  return true;
}

const outcomes = await Promise.all(Object.entries(libraries).map(checkLibrary));
if (outcomes.includes(false)) process.exit(1);
