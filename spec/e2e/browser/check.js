// Runs the consumer's program in headless Chromium, on a page whose Content-Security-Policy forbids eval.
// The browser is `chromium` on the PATH, or the command in the CHROMIUM environment variable.
import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { createServer } from 'node:http';
import { text } from 'node:stream/consumers';
import { buildSync } from 'esbuild';
import { run, scratchFolder, step } from '../../../scripts/support/check.js';
import { programOutput } from '../../../scripts/support/consumer.js';
import { entries, root } from '../../../scripts/support/project.js';

const chromium = process.env.CHROMIUM ?? 'chromium';
const version = run(chromium, ['--version']).trim();

// This function runs in the page. It tries eval itself, since a policy that is not in force would prove nothing.
async function runInPage() {
  const lines = [];
  console.log = (line) => lines.push(line);
  await import('/program.js').then((program) => program.finished).catch((error) => lines.push(error.stack));
  const others = await import('/entries.js').then(({ result }) => result).catch((error) => error.stack);
  const attempts = [() => eval('1'), () => new Function('')].map((attempt) => {
    try {
      attempt();
      return 'allowed';
    } catch (error) {
      return error.name;
    }
  });
  await fetch('/report', { method: 'POST', body: JSON.stringify({ lines, others, attempts }) });
}

const builtFiles = Object.fromEntries(entries.map(({ name, specifier }) => [specifier, `./dist/${name}.js`]));

function bundle(file) {
  const { outputFiles } = buildSync({
    entryPoints: [`spec/e2e/consumer/${file}`],
    alias: builtFiles,
    tsconfigRaw: {},
    absWorkingDir: root,
    bundle: true,
    minify: true,
    format: 'esm',
    target: 'es2022',
    write: false,
  });
  return outputFiles[0].text;
}

const files = {
  '/': ['text/html', '<!doctype html><title>Tenon</title><script type="module" src="/page.js"></script>'],
  '/page.js': ['text/javascript', `(${runInPage})();`],
  '/program.js': ['text/javascript', bundle('program.ts')],
  '/entries.js': ['text/javascript', bundle('browser-entries.js')],
};
const server = createServer(async (request, response) => {
  if (request.url === '/report') server.emit('report', JSON.parse(await text(request)));
  const [type, body] = files[request.url] ?? ['text/plain', ''];
  response.writeHead(200, { 'content-type': type, 'content-security-policy': "default-src 'self'" }).end(body);
});
await once(server.listen(0, '127.0.0.1'), 'listening');

const flags = [
  ...['--headless', '--disable-gpu', '--no-first-run', `--user-data-dir=${scratchFolder()}`],
  ...['--disable-quic', '--disable-background-networking', '--disable-component-update', '--disable-sync'],
  '--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1',
  // Chromium refuses to start as root with its sandbox on.
  ...(process.getuid?.() === 0 ? ['--no-sandbox'] : []),
];
const browser = spawn(chromium, [...flags, `http://127.0.0.1:${server.address().port}/`], { stdio: 'ignore' });
const exited = once(browser, 'exit');

try {
  const [{ lines, others, attempts }] = await once(server, 'report', { signal: AbortSignal.timeout(60_000) });
  await step('the page blocks eval and new Function', () => assert.deepEqual(attempts, ['EvalError', 'EvalError']));
  await step(`the program runs in ${version}`, () => assert.equal(lines.join('\n'), programOutput));
  await step('so does each other entry that needs nothing from Node', () => assert.equal(others, '1 run, 1000 spans'));
} finally {
  browser.kill();
  await exited;
  server.close();
}
