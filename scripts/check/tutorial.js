// Follows the README and docs/tutorial.md as a new user would: in an empty folder, with the packed package.
// The pages' code blocks are the steps:
//
//   a block that starts with `// path`   is saved as that file
//   diff                                 is applied; each of its parts starts with `@@ path @@`
//   sh                                   is run, and must succeed; `sh fails` must fail
//   sh server                            is left running, in place of the server before it
//   text                                 is what the last command printed; a line of `…` stands for any lines
//   text server                          is what the server has printed since the last such block
import assert from 'node:assert/strict';
import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { basename, join } from 'node:path';
import { setTimeout as pause } from 'node:timers/promises';
import { scratchFolder, step, write } from '../support/check.js';
import { pack } from '../support/consumer.js';
import { blocksOf, fileNameOf } from '../support/markdown.js';

const patience = 60_000;
const tarball = pack();
const port = await freePort();

// `npm run` puts this checkout's tools on the PATH, where they would hide one that the page forgot to install.
const env = {
  ...Object.fromEntries(Object.entries(process.env).filter(([name]) => !/^(npm_(?!config_)|FORCE_COLOR)/.test(name))),
  PATH: process.env.PATH.replace(/[^:]*node_modules\/\.bin:/g, ''),
  NO_COLOR: '1',
  npm_config_prefer_offline: 'true',
  npm_config_audit: 'false',
  // A newer npm warns of the machine's own settings, which is no part of what the page shows.
  npm_config_loglevel: 'error',
};

async function freePort() {
  const probe = createServer().listen(0, '127.0.0.1');
  await once(probe, 'listening');
  const { port } = probe.address();
  await once(probe.close(), 'close');
  return port;
}

/** All that differs from the page: where the tarball is, and a port that is free. */
function forThisMachine(code) {
  return code.replaceAll(`/path/to/tenon/${basename(tarball)}`, `'${tarball}'`).replace(/\b3000\b/g, port);
}

function isAsShown(printed, shown) {
  const escaped = shown.trim().replace(/[\\^$.*+?()[\]{}|]/g, '\\$&');
  return new RegExp(`^${escaped.replace(/^…$\n?/gm, '[^]*?')}$`).test(printed.trim());
}

function expectAsShown(printed, shown) {
  assert.ok(isAsShown(printed, shown), `The page shows:\n${shown}\nBut this was printed:\n${printed}`);
}

function applyDiff(diff, cwd) {
  const parts = [...diff.matchAll(/^@@ (\S+) @@\n((?:(?!@@).*\n)+)/gm)];
  assert.ok(parts.length > 0, 'The diff names no file.');
  for (const [, file, lines] of parts) {
    const without = (sign) => lines.replace(new RegExp(`^[${sign}].*\\n`, 'gm'), '').replace(/^./gm, '');
    const around = readFileSync(join(cwd, file), 'utf8').split(without('+'));
    assert.equal(around.length, 2, `${file} should have these lines once:\n${without('+')}`);
    write(join(cwd, file), around.join(without('-')));
  }
}

/** A command that runs in a terminal of its own until Ctrl+C. */
class Server {
  #process;
  #closed;
  #unread = '';

  constructor(command, cwd) {
    // Ctrl+C reaches the command and all that it has started, so they get a process group of their own.
    this.#process = spawn('bash', ['-ec', `exec 2>&1\n${command}`], { cwd, env, detached: true });
    this.#process.stdout.setEncoding('utf8').on('data', (text) => (this.#unread += text));
    this.#closed = once(this.#process, 'close');
  }

  async expect(shown) {
    const deadline = Date.now() + patience;
    while (!isAsShown(this.#unread, shown) && this.#process.exitCode === null && Date.now() < deadline) await pause(50);
    expectAsShown(this.#unread, shown);
    this.#unread = '';
  }

  async stop() {
    if (this.#process.exitCode === null) process.kill(-this.#process.pid, 'SIGINT');
    const hasStopped = await Promise.race([this.#closed, pause(patience, false, { ref: false })]);
    if (!hasStopped) process.kill(-this.#process.pid, 'SIGKILL');
    assert.ok(hasStopped, 'Ctrl+C did not stop the server.');
  }
}

/** Takes the steps in order, and stops at the first that goes wrong, since the rest build on it. */
async function follow(blocks, cwd) {
  let server;
  let printed;

  async function take({ language, marks }, code) {
    const file = fileNameOf({ code });
    if (file) return write(join(cwd, file), code);
    if (language === 'diff') return applyDiff(code, cwd);
    if (language === 'text') return marks.includes('server') ? server.expect(code) : expectAsShown(printed, code);
    assert.equal(language, 'sh', 'This block is no step that the check knows.');
    if (marks.includes('server')) {
      await server?.stop();
      server = new Server(code, cwd);
      return;
    }
    const result = spawnSync('bash', ['-ec', `exec 2>&1\n${code}`], { cwd, env, encoding: 'utf8', timeout: 600_000 });
    printed = result.stdout;
    assert.equal(result.status, marks.includes('fails') ? 1 : 0, `${code}exited with ${result.status}:\n${printed}`);
  }

  try {
    for (const block of blocks) {
      await take(block, forThisMachine(block.code)).catch((error) => {
        throw new Error(`${block.page}:${block.line}: ${error.message}`);
      });
    }
  } finally {
    await server?.stop();
  }
}

const tutorial = blocksOf('docs/tutorial.md');
const folder = scratchFolder();
await step(`the tutorial's ${tutorial.length} steps do what the page shows`, () => follow(tutorial, folder));

// The README leaves the making of a project to the tutorial. Its blocks for a clone of Tenon are marked `clone`.
const setUp = tutorial.filter(({ marks }) => marks.includes('set-up'));
const readme = blocksOf('README.md').filter(({ marks }) => !marks.includes('clone'));
await step(`the README's ${readme.length} steps do too`, () => follow([...setUp, ...readme], scratchFolder()));
