import { execFile } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { expect } from 'chai';
import { build } from 'esbuild';

describe('CacheInterceptor in a 96 MB heap', () => {
  let folder: string;

  // The child runs a bundle, because the TypeScript compiler alone would fill its heap.
  before(async () => {
    folder = mkdtempSync(join(tmpdir(), 'tenon-cache-'));
    const entryPoints = [fileURLToPath(new URL('./support/measure-memory.ts', import.meta.url))];
    await build({ entryPoints, outfile: join(folder, 'measure.mjs'), bundle: true, platform: 'node', format: 'esm' });
  });
  after(() => rmSync(folder, { recursive: true, force: true }));

  const workloads = {
    tags: 'a million different tags, half cached and half evicted',
    hanging: '50,000 runs that never settle',
    outage: '5,000 lookups and evictions in a store that is down',
    scopes: '500 entries whose scopes each held a large value',
    huge: 'calls with an array of 5,000,000 numbers',
  };
  for (const [name, title] of Object.entries(workloads)) {
    it(`does not grow over ${title}`, async () => {
      const args = ['--max-old-space-size=96', '--expose-gc', join(folder, 'measure.mjs'), name];
      const { stdout } = await promisify(execFile)(process.execPath, args);
      expect(parseInt(stdout)).to.be.below(1_000_000);
    });
  }
});
