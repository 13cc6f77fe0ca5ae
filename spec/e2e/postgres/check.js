// Starts a real PostgreSQL on loopback, and runs the rules of transactions against it with each database library.
import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { chownSync, cpSync, existsSync, mkdtempSync, readdirSync, rmSync } from 'node:fs';
import { createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { basename, join } from 'node:path';
import { createInterface } from 'node:readline';
import { run, scratchFolder } from '../../../scripts/support/check.js';
import { pack } from '../../../scripts/support/consumer.js';
import { root } from '../../../scripts/support/project.js';

/** Debian keeps the server's programs off the path, in a folder for each version. */
function programOf(name) {
  const folder = '/usr/lib/postgresql';
  const [newest] = existsSync(folder) ? readdirSync(folder).sort((a, b) => b - a) : [];
  return newest ? join(folder, newest, 'bin', name) : name;
}

async function freePort() {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address();
  await once(server.close(), 'close');
  return port;
}

/** Gives `work` the port of a new, empty server, and removes the server afterwards. */
async function withServer(work) {
  const data = mkdtempSync(join(tmpdir(), 'tenon-postgres-'));
  // PostgreSQL refuses to run as root.
  const idOf = (flag) => Number(run('id', [flag, 'nobody']));
  const user = process.getuid() === 0 ? { uid: idOf('-u'), gid: idOf('-g') } : {};
  try {
    if (user.uid) chownSync(data, user.uid, user.gid);
    const options = { ...user, cwd: data, env: { PATH: process.env.PATH, LC_ALL: 'C' } };
    run(programOf('initdb'), ['-D', data, '-U', 'tenon', '--auth=trust', '--no-sync'], options);
    const port = await freePort();
    const settings = ['listen_addresses=127.0.0.1', `port=${port}`, 'unix_socket_directories=', 'fsync=off'];
    const args = ['-D', data, ...settings.flatMap((setting) => ['-c', setting])];
    const server = spawn(programOf('postgres'), args, { ...options, stdio: ['ignore', 'ignore', 'pipe'] });
    const closed = once(server, 'close');
    try {
      const log = [];
      const ready = new Promise((resolve) =>
        createInterface(server.stderr).on(
          'line',
          (line) => (log.push(line), /ready to accept/.test(line) && resolve()),
        ),
      );
      await Promise.race([ready, closed.then(() => assert.fail(`PostgreSQL ended at once:\n${log.join('\n')}`))]);
      await work(port);
    } finally {
      server.kill('SIGINT');
      await closed;
    }
  } finally {
    rmSync(data, { recursive: true, force: true });
  }
}

const cwd = scratchFolder();
cpSync(join(root, 'spec/e2e/postgres'), cwd, { recursive: true, filter: (path) => basename(path) !== 'node_modules' });
run('npm', ['install', pack(), '--prefer-offline', '--no-audit', '--no-fund'], { cwd });

await withServer(async (port) => {
  const program = spawn(process.execPath, ['main.js', String(port)], { cwd, stdio: 'inherit', timeout: 300_000 });
  const [status] = await once(program, 'close');
  if (status !== 0) process.exitCode = 1;
});
