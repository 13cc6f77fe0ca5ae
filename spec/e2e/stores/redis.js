// Runs two processes against a real Redis on loopback, which it then freezes, stops and restarts.
// The server is `redis-server` on the PATH, or the command in the REDIS_SERVER environment variable.
import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { run, scratchFolder, step, write } from '../../../scripts/support/check.js';
import { freePort, own, startApp, stop, stopAll } from './processes.js';

const [storeModule] = process.argv.slice(2);
const { createClient } = await import(storeModule);

const redisServer = process.env.REDIS_SERVER ?? 'redis-server';
const [version] = /[\d.]+/.exec(run(redisServer, ['--version']));
const folder = scratchFolder();
const databaseFile = join(folder, 'price.txt');
write(databaseFile, '1');

const port = await freePort();
const url = `redis://127.0.0.1:${port}`;

/** It keeps its data over a restart, so that an eviction which was lost would show as a stale hit. */
async function startRedis() {
  const args = ['--bind', '127.0.0.1', '--port', port, '--dir', folder, '--save', '', '--appendonly', 'yes'];
  const server = own(spawn(redisServer, args, { stdio: ['ignore', 'pipe', 'inherit'] }));
  let log = '';
  await new Promise((resolve, reject) => {
    server.stdout.on('data', (text) => (log += text).includes('Ready to accept connections') && resolve());
    server.on('exit', () => reject(new Error(`Redis did not start:\n${log}`)));
  });
  return server;
}

async function inRedis(work) {
  const client = await createClient({ url }).connect();
  try {
    return await work(client);
  } finally {
    client.destroy();
  }
}

let redis = await startRedis();
// One has the adapter's defaults, which swallow errors, and the other has it throw them.
const [one, other] = await Promise.all([
  startApp('one', storeModule, url, databaseFile, 'swallowing'),
  startApp('other', storeModule, url, databaseFile, 'throwing'),
]);

let probes = 0;

/** Waits until each process gets a hit on what the other has stored. */
async function untilShared() {
  for (const deadline = Date.now() + 60_000; Date.now() < deadline; await sleep(100)) {
    const [first, second] = [`probe ${probes++}`, `probe ${probes++}`];
    await Promise.all([one('find', first), other('find', second)]);
    const hits = await Promise.all([other('find', first), one('find', second)]);
    if (hits[0].readBy === 'one' && hits[1].readBy === 'other') return;
  }
  assert.fail('The processes do not share their entries.');
}

async function assertEvictionReported(app, item, price) {
  await app('takeErrors');
  assert.equal(await app('change', item, price), 'changed');
  assert.match((await app('takeErrors')).join('\n'), /did not confirm an eviction/);
}

async function assertPrice(item, price) {
  for (const app of [one, other]) assert.equal((await app('find', item)).price, price);
}

const countTimeouts = async () => (await one('countTimeouts')) + (await other('countTimeouts'));

/**
 * A step that starts from an empty cache, with every price at 1. On a busy machine even a sound Redis may take longer
 * than the cache waits, and a miss is then right. So a step that fails after a reported timeout is tried again.
 */
function stepWithSoundRedis(title, work) {
  return step(title, async () => {
    for (let attempt = 1; ; attempt++) {
      await untilShared();
      const timeouts = await countTimeouts();
      try {
        write(databaseFile, '1');
        await one('clear');
        return await work();
      } catch (error) {
        if (attempt === 5 || (await countTimeouts()) === timeouts) throw error;
      }
    }
  });
}

await stepWithSoundRedis(`a hit across processes equals the miss, in Redis ${version}`, async () => {
  const miss = await one('find', 'tea');
  assert.equal(miss.readBy, 'one');
  assert.deepEqual(await other('find', 'tea'), miss);
});

await stepWithSoundRedis('an eviction reaches the other process, and spares other tags', async () => {
  await one('find', 'tea');
  await other('find', 'jam');
  await other('change', 'tea', 2);
  await assertPrice('tea', 2n);
  await assertPrice('jam', 1n);
  await one('clear');
  await assertPrice('jam', 2n);
});

await step('every key expires, and none shows an argument', () =>
  inRedis(async (client) => {
    const keys = await client.keys('*');
    assert.ok(keys.length > 0);
    for (const key of keys) {
      assert.doesNotMatch(key, /tea|jam|probe/);
      // Redis gives -1 for a key that has no end, and -2 for one that has just reached it.
      assert.notEqual(await client.pTTL(key), -1, `${key} does not expire.`);
    }
  }),
);

await stepWithSoundRedis('a corrupt entry is a miss, and is written over', async () => {
  await one('find', 'jam');
  await inRedis(async (client) => {
    for (const key of await client.keys('*:entry:*')) await client.set(key, '{"value":');
  });
  assert.equal((await other('find', 'jam')).readBy, 'other');
  assert.equal((await one('find', 'jam')).readBy, 'other');
});

await stepWithSoundRedis('an eviction that Redis refuses is reported, even where Keyv swallows the error', async () => {
  await assertPrice('tea', 1n);
  await inRedis((client) => client.configSet('min-replicas-to-write', '1'));
  try {
    for (const app of [one, other]) await assertEvictionReported(app, 'tea', 3);
    await assertPrice('tea', 3n);
  } finally {
    await inRedis((client) => client.configSet('min-replicas-to-write', '0'));
  }
  await untilShared();
});

await step('with Redis frozen, every call answers', async () => {
  redis.kill('SIGSTOP');
  try {
    for (let round = 0; round < 4; round++) await assertPrice('tea', 3n);
  } finally {
    redis.kill('SIGCONT');
  }
  await untilShared();
});

await step('with Redis stopped, every call answers, and a failed eviction is reported', async () => {
  await assertPrice('tea', 3n);
  await one('takeErrors');
  await stop(redis);
  // The client notices by itself, between calls.
  for (const deadline = Date.now() + 20_000; (await one('takeErrors')).length === 0; await sleep(50)) {
    assert.ok(Date.now() < deadline, 'onStoreError was not told of the lost connection.');
  }
  await assertEvictionReported(one, 'tea', 4);
  await assert.rejects(other('evict', 'item:jam'), /did not confirm an eviction/);
  for (let round = 0; round < 4; round++) await assertPrice('tea', 4n);
});

await step('with Redis started again, hits return, and the failed eviction has been made up for', async () => {
  redis = await startRedis();
  await untilShared();
  // The first process repeats its eviction in the background. Without that, the old price would last ten minutes.
  const deadline = Date.now() + 60_000;
  while ((await other('find', 'tea')).price !== 4n) {
    assert.ok(Date.now() < deadline, 'The other process still gets the old price.');
    await untilShared();
  }
});

await stopAll();
