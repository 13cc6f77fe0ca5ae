// Builds app.jsx for production against dist/, renders it in Node, and has headless Chromium hydrate and use it.
/* global window */
import assert from 'node:assert/strict';
import { join } from 'node:path';
import { buildSync } from 'esbuild';
import { node, scratchFolder, step } from '../../../scripts/support/check.js';
import { root } from '../../../scripts/support/project.js';
import { launchChromium } from '../explorer/chromium.js';

function bundle(platform, contents) {
  const outfile = join(scratchFolder(), 'bundle.cjs');
  buildSync({
    stdin: { contents, loader: 'jsx', resolveDir: join(root, 'spec/e2e/react') },
    alias: { 'tenon-di': join(root, 'dist/index.js'), 'tenon-di/react': join(root, 'dist/react.js') },
    define: { 'process.env.NODE_ENV': '"production"' },
    ...{ bundle: true, minify: true, jsx: 'automatic', target: 'es2022', tsconfigRaw: {}, platform, outfile },
  });
  return outfile;
}

const server = bundle(
  'node',
  `import { prerenderToNodeStream } from 'react-dom/static';
   import { App, createContainer } from './app.jsx';
   prerenderToNodeStream(<App scope={createContainer().beginScope()} />).then(({ prelude }) => prelude.pipe(process.stdout));`,
);
const client = bundle(
  'browser',
  `import { hydrateRoot } from 'react-dom/client';
   import { App, createContainer, events } from './app.jsx';
   const sent = document.querySelector('h1');
   const root = hydrateRoot(document.querySelector('main'), <App scope={createContainer()} />);
   Object.assign(window, { events, root, sent });`,
);

const html = node([server]);
await step('the server awaits a service, and renders the fallback of a ChildScope', () => {
  assert.equal(html.replace(/<!--.*?-->/g, ''), '<h1>Ada</h1><button>Next</button><p>Opening</p>');
});

const browser = await launchChromium();
await step('Chromium hydrates that, and each screen has a scope until after its clean-ups', async () => {
  const page = await browser.newPage({ offline: true });
  const complaints = [];
  page.on('pageerror', (error) => complaints.push(error.message));
  page.on('console', (message) => complaints.push(message.text()));
  await page.setContent(`<!doctype html><main>${html}</main>`);
  await page.addScriptTag({ path: client });
  await page.getByText('Order 1: 10 EUR').waitFor();
  await page.getByRole('button').click();
  await page.getByText('Order 2: 20 EUR').waitFor();
  assert.ok(await page.evaluate(() => window.sent.isConnected), 'What the server sent was thrown away.');
  await page.evaluate(() => window.root.unmount());
  await page.waitForFunction(() => window.events.includes('dispose 2'));
  const events = await page.evaluate(() => window.events);
  for (const id of [1, 2]) {
    const own = events.filter((event) => event.endsWith(id));
    assert.deepEqual(own, [`open ${id}`, `clean up ${id}`, `dispose ${id}`]);
  }
  assert.deepEqual(complaints, []);
});
await browser.close();
