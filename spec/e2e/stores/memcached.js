// Runs two processes against a real memcached on loopback, which reads a life of more than 30 days as a date.
import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { connect } from 'node:net';
import { userInfo } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { run, scratchFolder, step, write } from '../../../scripts/support/check.js';
import { freePort, own, startApp, stopAll } from './processes.js';

const [storeModule] = process.argv.slice(2);
const version = run('memcached', ['--version']).trim();
const databaseFile = join(scratchFolder(), 'price.txt');
write(databaseFile, '1');

/** Tries again for a while, since on a busy machine a sound store may take longer than the cache waits. */
async function eventually(work) {
  for (const deadline = Date.now() + 15_000; ; await sleep(100)) {
    try {
      return await work();
    } catch (error) {
      if (Date.now() > deadline) throw error;
    }
  }
}

const port = await freePort();
own(spawn('memcached', ['-l', '127.0.0.1', '-p', port, '-U', 0, '-u', userInfo().username], { stdio: 'inherit' }));
await eventually(async () => {
  const socket = connect(port, '127.0.0.1');
  await once(socket, 'connect');
  socket.destroy();
});
const [one, other] = await Promise.all(
  ['one', 'other'].map((name) => startApp(name, storeModule, `127.0.0.1:${port}`, databaseFile)),
);

let items = 0;
await step(`a result that is kept for eight days is a hit, as are other methods' results, in ${version}`, () =>
  eventually(async () => {
    const item = `item ${items++}`;
    write(databaseFile, '1');
    const misses = [await one('archive', item), await one('find', item), await one('archive', item)];
    assert.deepEqual([await other('archive', item), await other('find', item)], misses.slice(0, 2));
    await other('change', item, 2);
    assert.equal((await one('archive', item)).price, 2n);
  }),
);

await stopAll();
