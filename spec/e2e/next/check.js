// Puts the code of docs/nextjs.md into a small project, builds that with `next build`, and serves it on loopback.
import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { cpSync } from 'node:fs';
import { basename, join } from 'node:path';
import { setTimeout as pause } from 'node:timers/promises';
import { node, run, scratchFolder, step, write } from '../../../scripts/support/check.js';
import { pack } from '../../../scripts/support/consumer.js';
import { blocksOf, fileNameOf } from '../../../scripts/support/markdown.js';
import { root } from '../../../scripts/support/project.js';

// Only a failure waits this long, so it allows for a busy machine.
const patience = 30_000;

const cwd = scratchFolder();
const isNeeded = (path) => !['node_modules', 'check.js'].includes(basename(path));
cpSync(join(root, 'spec/e2e/next'), cwd, { recursive: true, filter: isNeeded });
for (const block of blocksOf('docs/nextjs.md')) write(join(cwd, fileNameOf(block)), block.code);
run('npm', ['install', pack(), '--prefer-offline', '--no-audit', '--no-fund'], { cwd });

const next = join(cwd, 'node_modules/next/dist/bin/next');
const env = { ...process.env, NEXT_TELEMETRY_DISABLED: '1', NO_COLOR: '1', DATABASE_URL: '' };

await step('next build compiles the page, checks its types, and needs no settings', () => {
  node([next, 'build'], { cwd, env });
});
if (process.exitCode) process.exit();

const server = spawn(process.execPath, [next, 'start', '--hostname', '127.0.0.1', '--port', '0'], {
  cwd,
  env: { ...env, DATABASE_URL: 'unused' },
  stdio: ['ignore', 'pipe', 'pipe'],
});
const closed = once(server, 'close');
let [printed, complaints] = ['', ''];
server.stdout.on('data', (text) => (printed += text));
server.stderr.on('data', (text) => (complaints += text));

async function until(find) {
  for (const deadline = Date.now() + patience; Date.now() < deadline; await pause(20)) if (find()) return find();
  assert.fail(`It never happened. The server printed:\n${printed}${complaints}`);
}

const eventsOf = (subject) =>
  [...printed.matchAll(new RegExp(`^event: ${subject} (.*)`, 'gm'))].map(([, what]) => what);

async function assertEvents(user, expected) {
  await until(() => eventsOf(user).length >= expected.length);
  assert.deepEqual(eventsOf(user), expected);
}

try {
  const [address] = await until(() => printed.includes('Ready') && /http:\/\/127\.0\.0\.1:\d+/.exec(printed));

  const ask = (path, user, options) =>
    fetch(address + path, {
      headers: { origin: address, ...(user && { cookie: `session=${user}` }) },
      redirect: 'manual',
      signal: AbortSignal.timeout(patience),
      ...options,
    });
  const textOf = async (...args) => (await ask(...args)).text();

  /** The different summaries in an answer. */
  const summariesOf = async (...args) => [...new Set((await textOf(...args)).match(/user=.*?;/g))];

  /** What a browser without scripts posts for the page's form. */
  async function formWith(item) {
    const [action] = /\$ACTION_ID_\w+/.exec(await textOf('/', 'reader'));
    const body = new FormData();
    body.set(action, '');
    body.set('item', item);
    return { method: 'POST', body };
  }

  for (const [kind, path] of Object.entries({ page: '/', route: '/orders' })) {
    await step(`requests at once for a ${kind} each get one scope, which is current, and disposed once`, async () => {
      const visits = Array.from({ length: 10 }, async (_, count) => {
        const user = kind + count;
        const summaries = await summariesOf(path, user);
        assert.equal(summaries.length, 1);
        assert.match(summaries[0], new RegExp(`^user=${user} `));
        await assertEvents(user, ['opened', 'disposed']);
      });
      await Promise.all(visits);
    });

    await step(`a factory's redirect() redirects a ${kind}`, async () => {
      const { status, headers } = await ask(path);
      assert.deepEqual([status, headers.get('location')], [307, '/login']);
    });
  }

  await step('an action shares its scope with the page that is rendered after it', async () => {
    assert.equal((await summariesOf('/', 'buyer', await formWith('saw'))).length, 1);
    await assertEvents('buyer', ['opened', 'placing', 'placed saw', 'disposed']);
  });

  await step("a factory's redirect() redirects an action", async () => {
    const { status, headers } = await ask('/', undefined, await formWith('saw'));
    assert.deepEqual([status, headers.get('location')], [303, '/login']);
  });

  await step('pages and routes have a copy of each module, and still one pool', async () => {
    const [page, route] = await Promise.all(['/', '/orders'].map((path) => summariesOf(path, 'reader')));
    assert.notEqual(page[0].split('bundle=')[1], route[0].split('bundle=')[1]);
    assert.deepEqual(eventsOf('pool'), ['opened']);
  });

  await step('withScope streams from its scope, also in a route that next build has called', async () => {
    for (const path of ['/stream', '/static-stream']) assert.equal(await textOf(path), 'request;'.repeat(3));
  });

  await step('the server has printed no error', () => assert.equal(complaints, ''));

  await step('an action keeps its scope when the client hangs up', async () => {
    const client = new AbortController();
    ask('/', 'leaver', { ...(await formWith('slow')), signal: client.signal }).catch(() => {});
    await assertEvents('leaver', ['opened', 'placing']);
    client.abort();
    // The server gives no sign of having noticed. The rule holds either way, but it proves more if it has.
    await pause(200);
    write(join(cwd, 'released'), '');
    await assertEvents('leaver', ['opened', 'placing', 'placed slow', 'disposed']);
  });
} finally {
  server.kill();
  await closed;
}
