// Follows docs/vite.md on Vite's own template, with the packed package, and opens the result in headless Chromium.
/* global window */
import assert from 'node:assert/strict';
import { appendFileSync, cpSync, readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { run, scratchFolder, step, write } from '../../../scripts/support/check.js';
import { pack } from '../../../scripts/support/consumer.js';
import { blocksOf, fileNameOf } from '../../../scripts/support/markdown.js';
import { root } from '../../../scripts/support/project.js';
import { launchChromium } from '../explorer/chromium.js';

const cwd = scratchFolder();
for (const file of ['package.json', 'package-lock.json']) cpSync(join(root, 'spec/e2e/vite', file), join(cwd, file));
run('npm', ['install', pack(), '--prefer-offline', '--no-audit', '--no-fund'], { cwd });
const template = join(cwd, 'node_modules/create-vite/template-react-ts');
cpSync(template, cwd, { recursive: true, filter: (path) => path !== join(template, 'package.json') });

const blocks = blocksOf('docs/vite.md');
for (const block of blocks.filter(fileNameOf)) write(join(cwd, fileNameOf(block)), block.code);
write(join(cwd, '.env'), 'VITE_API_URL=/api\n');

await step("the page's commands generate the files and check the wiring, and the template's tsc accepts all", () => {
  const commands = blocks.filter(({ language }) => language === 'sh').flatMap(({ code }) => code.trim().split('\n'));
  const env = { ...process.env, npm_config_yes: 'true', npm_config_prefer_offline: 'true' };
  const printed = commands.map((command) => run('sh', ['-c', `${command} 2>&1`], { cwd, env }));
  assert.match(printed.at(-1), /^The wiring is sound: 1 component, 1 setting ignored\.$/m);
  assert.doesNotMatch(printed.join(''), /Note:/);
  assert.match(run('npx', ['--no', '--', 'tsc', '--version'], { cwd }), /^Version 7\.0\./);
  run('npx', ['--no', '--', 'tsc', '-b'], { cwd });
});

const vite = await import(pathToFileURL(createRequire(join(cwd, 'package.json')).resolve('vite')));
const onLoopback = { host: '127.0.0.1', port: 0 };
const config = { root: cwd, logLevel: 'error', server: onLoopback, preview: onLoopback };
const browser = await launchChromium();

async function visit(server, work) {
  const page = await browser.newPage();
  const errors = [];
  page.on('pageerror', (error) => errors.push(error.message));
  try {
    await page.goto(server.resolvedUrls.local[0]);
    await page.getByText('Talking to /api').waitFor();
    await work?.(page);
  } finally {
    await page.close();
    await server.close();
    assert.deepEqual(errors, []);
  }
}

await step('editing a service swaps the container and disposes the old one, without a reload', async () => {
  const api = join(cwd, 'src/api.ts');
  appendFileSync(api, "Object.assign(Api.prototype, { dispose: () => (document.title += ' disposed') });\n");
  await visit(await (await vite.createServer(config)).listen(), async (page) => {
    await page.evaluate(() => (window.document.title = 'first load'));
    const source = readFileSync(api, 'utf8');
    write(api, source.replace('Talking', 'Speaking'));
    await page.getByText('Speaking to /api').waitFor();
    write(api, source);
    await page.getByText('Talking to /api').waitFor();
    assert.equal(await page.title(), 'first load disposed disposed');
  });
});

await step('the minified build finds the setting by its generated name', async () => {
  // The development server has set this for the whole process.
  process.env.NODE_ENV = 'production';
  await vite.build(config);
  await visit(await vite.preview(config));
});

await browser.close();
