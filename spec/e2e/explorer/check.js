// Has the built command print the explorer for four wirings, and uses each page in headless Chromium, offline.
/* global document, getComputedStyle */
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { node, scratchFolder, step, write } from '../../../scripts/support/check.js';
import { manifest, read, root } from '../../../scripts/support/project.js';
import { launchChromium } from './chromium.js';
import { text as markup } from './wirings/markup.js';

const folder = scratchFolder();
const fileOf = (wiring) => join(folder, `${wiring}.html`);
for (const wiring of ['small', 'broken', 'large', 'markup']) {
  const command = [manifest.bin.tenon, 'graph', `spec/e2e/explorer/wirings/${wiring}.js`, '--format', 'html'];
  write(fileOf(wiring), node(command, { cwd: root }));
}

const browser = await launchChromium();

/** One step on a fresh page. It also fails if the page logs anything, throws, or asks for anything but itself. */
function onPage(title, address, work, options) {
  return step(title, async () => {
    const [wiring, hash = ''] = address.split('#');
    const page = await browser.newPage({ offline: true, viewport: { width: 1360, height: 860 }, ...options });
    const url = pathToFileURL(fileOf(wiring)).href;
    const complaints = [];
    page.on('pageerror', (error) => complaints.push(error.stack));
    page.on('console', (message) => complaints.push(message.text()));
    page.on('request', (request) => request.url().startsWith(url) || complaints.push(request.url()));
    try {
      await page.goto(`${url}#${hash}`);
      await work(page);
      assert.deepEqual(complaints, []);
    } finally {
      await page.close();
    }
  });
}

async function textsOf(page, selector) {
  return (await page.locator(selector).allInnerTexts()).map((text) => text.replace(/\s+/g, ' ').trim());
}

/** Waits for the view with this heading, and for its picture if it has one. */
async function shows(page, heading) {
  await page.waitForFunction(
    (heading) => document.querySelector('h1').textContent.trim() === heading && !document.querySelector('.frame:empty'),
    heading,
  );
}

const rowsOf = (page, section) => textsOf(page, `section[aria-label="${section}"] tbody tr`);
const results = (page) => page.locator('[role=option]').allTextContents();

/** No box or label covers another, and none is scaled down to where it cannot be read. */
async function assertLegible(page) {
  const parts = await page.$$eval('.box, .label', (all) =>
    all.map((part) => ({
      text: part.textContent,
      zoom: part.currentCSSZoom,
      ...part.getBoundingClientRect().toJSON(),
    })),
  );
  assert.ok(parts.length > 1, 'There is no picture.');
  parts.forEach((a, position) => {
    assert.ok(a.zoom > 0.8, `${a.text} is too small.`);
    for (const b of parts.slice(0, position)) {
      const isApart = a.right <= b.left || b.right <= a.left || a.bottom <= b.top || b.bottom <= a.top;
      assert.ok(isApart, `${a.text} covers ${b.text}.`);
    }
  });
}

await step('the page carries the layout library with its licence, and the main entry does not', () => {
  const page = readFileSync(fileOf('small'), 'utf8');
  assert.ok(page.includes('network-simplex') && page.includes(read('node_modules/@dagrejs/dagre/LICENSE')));
  assert.ok(!read('dist/index.js').includes('network-simplex'));
});

await onPage('a small wiring is drawn whole', 'small', async (page) => {
  await shows(page, 'small.js 11 services, no problems');
  assert.equal(await page.locator('.box').count(), 11);
  assert.equal(await page.locator('.arrow').count(), 12);
  await assertLegible(page);
});

await onPage('search finds a service by its class, service, key or module', 'small', async (page) => {
  const found = async (query) => (await page.fill('#search', query), (await results(page)).map((each) => each.trim()));
  assert.equal((await found('REPOS')).length, 3);
  assert.deepEqual(await found('invoices'), ['Repository as Invoices']);
  assert.deepEqual(await found('pool replica'), ['Pool as Db, key "replica"']);
  assert.equal((await found('storage')).length, 5);
  assert.deepEqual(await found('timing'), ['Timing', 'Checkout']);
  assert.deepEqual(await found('nothing like it'), []);
  assert.deepEqual(await textsOf(page, '#matches'), ['0 services found']);
});

await onPage('a chosen service shows its facts, and which registration each parameter gets', 'small', async (page) => {
  await page.getByRole('option', { name: 'Checkout' }).click();
  await shows(page, 'Checkout');
  const facts = ['Lifetime scoped("request")', 'Module sales', 'Interceptors Timing', 'Mixins Audit'];
  assert.deepEqual(await textsOf(page, 'dl div'), facts);
  assert.deepEqual((await rowsOf(page, 'Needs')).slice(0, 3), [
    'Repository as Orders orders scoped storage',
    'Repository as Customers customers scoped storage',
    'Mailer mailer lazy singleton sales',
  ]);
  assert.deepEqual(await rowsOf(page, 'Needed by'), ['ShopController checkout transient sales']);
  const middleOf = async (selector, hasText) => {
    const { x, y, height } = await page.locator(selector, { hasText }).boundingBox();
    return { x, y: Math.round(y + height / 2) };
  };
  for (const name of ['orders', 'customers']) {
    const [label, box] = [await middleOf('.label', name), await middleOf('.box', `as ${name}`)];
    assert.ok(label.x < box.x && Math.abs(label.y - box.y) < 3, `The label ${name} does not lead to its box.`);
  }
  assert.ok((await textsOf(page, '.label')).includes('db "main"'));
  assert.equal(await page.locator('.arrow.deferred').count(), 1);
  await assertLegible(page);
});

await onPage('edges can be followed, and the back button and a reload keep the choice', 'small', async (page) => {
  await page.locator('.box', { hasText: 'Billing' }).click();
  await shows(page, 'Billing');
  await page.locator('.box', { hasText: 'as Invoices' }).click();
  await shows(page, 'Repository as Invoices');
  await page.reload();
  await shows(page, 'Repository as Invoices');
  await page.locator('dd a').click();
  await shows(page, 'storage module');
  assert.equal((await rowsOf(page, 'Services')).length, 5);
  for (const heading of ['Repository as Invoices', 'Billing', 'small.js 11 services, no problems']) {
    await page.goBack();
    await shows(page, heading);
  }
});

await onPage('an address whose service is gone says so', 'small#service=Gone', async (page) => {
  assert.deepEqual(await textsOf(page, '[role=alert]'), ['This wiring has no Gone.']);
  await shows(page, 'small.js 11 services, no problems');
});

await onPage('the keyboard alone finds a service and follows an edge', 'small', async (page) => {
  await page.keyboard.type('/repo');
  for (const key of ['ArrowDown', 'ArrowDown', 'ArrowDown', 'ArrowUp', 'Enter']) await page.keyboard.press(key);
  await shows(page, 'Repository as Invoices');
  const focused = () => page.evaluate(() => document.activeElement.title);
  for (let presses = 0; !(await focused()).startsWith('Billing'); presses++) {
    assert.ok(presses < 6, 'Tab does not reach the picture.');
    await page.keyboard.press('Tab');
  }
  await page.keyboard.press('Enter');
  await shows(page, 'Billing');
  await page.keyboard.type('/mail\n');
  await shows(page, 'Mailer');
});

await onPage('problems come first, and each leads to its place', 'broken', async (page) => {
  const overview = 'broken.js 19 services, 3 problems, 1 slip, 1 warning';
  await shows(page, overview);
  assert.equal((await textsOf(page, 'h2'))[0], 'Problems 3');
  assert.match((await results(page))[0], /^!/);
  for (const [code, place, brokenArrows] of [
    ['missing-service', 'Printer', 2],
    ['circular-dependency', 'Prices', 2],
    ['captive-dependency', 'Dashboard', 3],
    ['no-effect', 'FakeClock as Clock', 0],
  ]) {
    await page.locator('.finding', { hasText: code }).getByRole('link').click();
    await shows(page, place);
    assert.deepEqual(await textsOf(page, '.finding code'), [code]);
    assert.equal(await page.locator('.arrow.broken').count(), brokenArrows);
    await page.goBack();
    await shows(page, overview);
  }
});

await onPage('names that hold markup stay text, and have addresses', 'markup#service=Consumer', async (page) => {
  await shows(page, 'Consumer');
  assert.ok((await page.locator('.label code').allTextContents()).includes(markup));
  await page.locator('.box.scoped').click();
  await shows(page, `${markup} key ${JSON.stringify(markup)}`);
  await page.reload();
  assert.equal(await page.title(), `${markup} – markup.js`);
  assert.deepEqual((await textsOf(page, 'dd')).slice(1), [markup, markup]);
  await page.locator('dd a').click();
  await shows(page, `${markup} module`);
  await page.fill('#search', '__proto__');
  await page.keyboard.press('Enter');
  await shows(page, '__proto__');
  assert.equal(await page.locator('img').count(), 0);
});

await onPage('among 2,000 services, search finds the last, and a hub stays legible', 'large', async (page) => {
  await shows(page, 'large.js 2,000 services, no problems');
  await page.keyboard.type('/job1999\n');
  await shows(page, 'Job1999');
  for (const [name, heading, section, number] of [
    ['logger', 'Logger as Log', 'Needed by', 1997],
    ['router', 'Router', 'Needs', 200],
  ]) {
    await page.keyboard.type(`/${name}\n`);
    await shows(page, heading);
    await assertLegible(page);
    const { y, height } = await page.locator('figure').boundingBox();
    assert.ok(y + height < page.viewportSize().height, `The picture of ${heading} does not fit the window.`);
    const drawn = await page.locator('a.box:not([aria-current])').count();
    await page.getByRole('button', { name: `${(number - drawn).toLocaleString('en')} more services` }).click();
    assert.deepEqual(await textsOf(page, ':focus'), [`${section} ${number.toLocaleString('en')}`]);
    await page.getByText('Show all').click();
    assert.equal(await page.locator('tbody tr').count(), number);
  }
});

await onPage(
  'a narrow window gives the page to the chosen service, and scrolls only the picture sideways',
  'small',
  async (page) => {
    assert.equal(await page.locator('#results').isVisible(), false);
    await page.locator('#search').click();
    await page.getByRole('option', { name: 'Checkout' }).click();
    await shows(page, 'Checkout');
    assert.equal(await page.locator('#results').isVisible(), false);
    const overflows = await page.$$eval('html, main', (all) => all.map((each) => each.scrollWidth > each.clientWidth));
    assert.deepEqual(overflows, [false, false]);
    const { x, width } = await page.locator('.box[aria-current]').boundingBox();
    assert.ok(x > 0 && x + width < 390, 'The chosen service is out of view.');
    await assertLegible(page);
  },
  { viewport: { width: 390, height: 800 } },
);

await onPage('text has a contrast of 4.5 or more, in light and in dark', 'broken', async (page) => {
  const luminanceOf = (colour) =>
    colour
      .match(/\d+/g)
      .map((value) => ((value / 255 + 0.055) / 1.055) ** 2.4)
      .reduce((sum, value, position) => sum + value * [0.2126, 0.7152, 0.0722][position], 0.05);
  await page.waitForSelector('.box');
  for (const colorScheme of ['light', 'dark']) {
    await page.emulateMedia({ colorScheme });
    const samples = await page.$$eval('h1, td, td a, .name, .note, code, .rest', (all) =>
      all.map((part) => {
        let ground = part;
        while (getComputedStyle(ground).backgroundColor.startsWith('rgba')) ground = ground.parentElement;
        return [part.textContent, getComputedStyle(part).color, getComputedStyle(ground).backgroundColor];
      }),
    );
    for (const [text, ...colours] of samples) {
      const [ink, ground] = colours.map(luminanceOf);
      assert.ok((colorScheme === 'dark' ? ink / ground : ground / ink) >= 4.5, `${colorScheme}: ${text}`);
    }
  }
});

await browser.close();
