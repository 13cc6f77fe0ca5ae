// Installs the packed package beside Bun, Deno and workerd, and sends real requests to each on loopback.
import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { cpSync } from 'node:fs';
import { request } from 'node:http';
import { createServer } from 'node:net';
import { basename, join } from 'node:path';
import { createInterface } from 'node:readline';
import { text } from 'node:stream/consumers';
import { setTimeout as pause } from 'node:timers/promises';
import { buildSync } from 'esbuild';
import { run, scratchFolder, step } from '../../../scripts/support/check.js';
import { pack } from '../../../scripts/support/consumer.js';
import { root } from '../../../scripts/support/project.js';

// Only a failure waits this long, so it allows for a busy machine.
const patience = 30_000;

const cwd = scratchFolder();
cpSync(join(root, 'spec/e2e/runtimes'), cwd, { recursive: true, filter: (path) => basename(path) !== 'node_modules' });
run('npm', ['install', pack(), '--prefer-offline', '--no-audit', '--no-fund'], { cwd });

// No runtime may look for updates, packages or a place to report to, or write outside the scratch folder.
const env = { ...process.env, DO_NOT_TRACK: '1', DENO_NO_UPDATE_CHECK: '1', DENO_DIR: scratchFolder(), NO_COLOR: '1' };
const runtimes = {
  Bun: [join(cwd, 'node_modules/.bin/bun'), '--no-install', 'serve.js'],
  Deno: [join(cwd, 'node_modules/.bin/deno'), 'run', '--cached-only', '--allow-net=127.0.0.1', 'serve.js'],
  workerd: [process.execPath, 'serve-worker.js'],
};

/** Bundles the app as Wrangler would, and gives the modules that are left for the runtime to supply. */
function bundleWorker() {
  const options = { entryPoints: ['app.js'], outfile: 'worker.js', absWorkingDir: cwd, logLevel: 'silent' };
  const { metafile } = buildSync({ ...options, bundle: true, format: 'esm', external: ['node:*'], metafile: true });
  return [...new Set(metafile.outputs['worker.js'].imports.map(({ path }) => path))];
}

/** Starts a runtime, gives its port to `work`, and stops it. Whatever it prints as an error is a failure. */
async function withServer([command, ...args], work) {
  const server = spawn(command, args, { cwd, env, stdio: ['ignore', 'pipe', 'pipe'] });
  const closed = once(server, 'close');
  const complaints = text(server.stderr);
  try {
    const printed = once(createInterface(server.stdout), 'line', { signal: AbortSignal.timeout(patience) });
    const [port] = await Promise.race([printed, closed.then(() => assert.fail('The runtime ended at once.'))]);
    await work(Number(port));
  } finally {
    server.kill();
    await closed;
    assert.equal(await complaints, '');
  }
}

function clientOf(port) {
  const open = (path, headers, method, body) =>
    request({
      host: '127.0.0.1',
      port,
      path,
      headers,
      method,
      agent: false,
      signal: AbortSignal.timeout(patience),
    }).end(body);

  async function ask(...args) {
    const [response] = await once(open(...args), 'response');
    return { status: response.statusCode, headers: response.headers, body: await text(response) };
  }

  /** Waits until `last` has happened to a user so many times, and gives all that has happened to them. */
  async function eventsUntil(user, last, times = 1) {
    let events;
    for (const deadline = Date.now() + patience; Date.now() < deadline; await pause(20)) {
      const lines = JSON.parse((await ask('/events')).body);
      events = lines.filter((line) => line.startsWith(`${user} `)).map((line) => line.slice(user.length + 1));
      if (events.filter((event) => event === last).length >= times) break;
    }
    return events;
  }

  /** Hangs up while the handler of a slow page is running, and only then lets the handler go on. */
  async function hangUpOn(path, user) {
    const sent = open(path, { user }).on('error', () => {});
    await eventsUntil(user, 'started');
    sent.destroy();
    // A runtime gives no sign of having noticed. The rules hold either way, but they prove more if it has.
    await pause(200);
    await ask('/release', { user });
  }

  return { open, ask, eventsUntil, hangUpOn };
}

/** Each gets a client, the adapter's path, and a user's name that no other request has had. */
const rules = {
  async 'requests at once each get their keyed service, interceptor and user'({ ask, eventsUntil }, path, name) {
    const visits = Array.from({ length: 20 }, async (_, count) => {
      const [user, version, price] = count % 2 ? [name + count, 'v2', 12] : [name + count, 'v1', 10];
      const { body } = await ask(`${path}/price`, { user, version });
      assert.deepEqual(JSON.parse(body), { price, user, builtFor: 'no-scope' });
      assert.deepEqual(await eventsUntil(user, 'disposed'), ['asked for a price', 'disposed']);
    });
    await Promise.all(visits);
  },

  async 'a string keeps its type and its length'({ ask }, path, user) {
    const { headers, body } = await ask(`${path}/text`, { user });
    assert.deepEqual([body, headers['content-length']], ['plain', '5']);
    assert.match(headers['content-type'], /^text\/plain/);
  },

  async 'a streamed answer has the scope to its end'({ ask, eventsUntil }, path, user) {
    assert.equal((await ask(`${path}/stream`, { user })).body, `${user};`.repeat(5));
    assert.deepEqual(await eventsUntil(user, 'disposed'), ['disposed']);
  },

  async 'hanging up on a stream ends its scope'({ open, eventsUntil }, path, user) {
    const [response] = await once(open(`${path}/endless`, { user }), 'response');
    await once(response, 'data');
    response.destroy();
    assert.deepEqual(await eventsUntil(user, 'disposed'), ['cancelled', 'disposed']);
  },

  async 'a handler keeps its scope when the client hangs up'({ hangUpOn, eventsUntil }, path, user) {
    await hangUpOn(`${path}/slow`, user);
    assert.deepEqual(await eventsUntil(user, 'disposed'), ['started', 'asked for a price', 'disposed']);
  },

  async 'a stream for a client that has already gone ends its scope'({ hangUpOn, eventsUntil }, path, user) {
    await hangUpOn(`${path}/slow-endless`, user);
    assert.deepEqual(await eventsUntil(user, 'disposed'), ['started', 'cancelled', 'disposed']);
  },

  async 'HEAD of a stream ends its scope'({ ask, eventsUntil }, path, user) {
    await ask(`${path}/endless`, { user }, 'HEAD');
    assert.deepEqual(await eventsUntil(user, 'disposed'), ['cancelled', 'disposed']);
  },

  async 'an upstream response with an odd status line is passed on, as it is without Tenon'(
    { ask, eventsUntil },
    path,
    name,
  ) {
    for (const [count, statusLine] of ['999 Request denied', '200 Très bien'].entries()) {
      const server = createServer((socket) =>
        socket.once('data', () => socket.end(`HTTP/1.1 ${statusLine}\r\nContent-Length: 2\r\n\r\nok`, 'latin1')),
      );
      await once(server.unref().listen(0, '127.0.0.1'), 'listening');
      const headers = { user: name + count, upstream: `http://127.0.0.1:${server.address().port}/` };
      const [plain, scoped] = [await ask('/none', headers), await ask(`${path}/upstream`, headers)];
      server.close();
      assert.deepEqual([scoped.status, scoped.body], [plain.status, plain.body]);
      assert.deepEqual(await eventsUntil(headers.user, 'disposed'), ['disposed']);
    }
  },
};

for (const kind of ['singleton', 'dependent-of-singleton', 'cache-run']) {
  async function assertThreeShare({ ask, eventsUntil }, path, user, earlier) {
    const names = ['ada', 'alan', 'grace'];
    const answers = Promise.all(names.map((name) => ask(`${path}/shared/${kind}`, { user }, 'POST', name)));
    // A failure is reported below, and not as an unhandled rejection.
    answers.catch(() => {});
    await eventsUntil(user, 'waiting', earlier + names.length);
    await ask('/release', { user });
    assert.deepEqual(
      (await answers).map(({ body }) => body),
      names.map((name) => `run 1 for ${name}`),
    );
  }

  rules[`three first requests share one ${kind}, and each goes on by itself`] = (client, path, user) =>
    assertThreeShare(client, path, user, 0);

  rules[`a ${kind} goes on for others when the request that began it is refused`] = async (client, path, user) => {
    assert.equal((await client.ask(`${path}/shared/${kind}/refused`, { user }, 'POST')).status, 401);
    await assertThreeShare(client, path, user, 1);
  };
}

await step('the ambient, fetch, hono and interceptors entries load only node:async_hooks', () => {
  assert.deepEqual(bundleWorker(), ['node:async_hooks']);
});

let users = 0;
for (const [runtime, command] of Object.entries(runtimes)) {
  await step(`${runtime} starts, and stops with no error printed`, () =>
    withServer(command, async (port) => {
      for (const adapter of ['fetch', 'hono4', 'hono5']) {
        for (const [title, rule] of Object.entries(rules)) {
          await step(`${runtime}, ${adapter}: ${title}`, () => rule(clientOf(port), `/${adapter}`, `user${users++}-`));
        }
      }
    }),
  );
}
