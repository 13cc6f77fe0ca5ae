// Draws docs/explorer.png: the page that `tenon graph --format html` gives for the shop, with Checkout chosen.
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { launchChromium } from '../spec/e2e/explorer/chromium.js';
import { node, scratchFolder, write } from './support/check.js';
import { manifest, root } from './support/project.js';

const tenon = ['--import', './scripts/run-typescript.js', manifest.bin.tenon];
const file = join(scratchFolder(), 'shop.html');
write(file, node([...tenon, 'graph', 'samples/shop/wiring.ts', '--format', 'html'], { cwd: root }));

const browser = await launchChromium();
try {
  const page = await browser.newPage({ viewport: { width: 1200, height: 700 }, deviceScaleFactor: 1.5 });
  await page.goto(`${pathToFileURL(file)}#service=Checkout`);
  await page.waitForSelector('.box');
  await page.screenshot({ path: join(root, 'docs/explorer.png') });
} finally {
  await browser.close();
}
