import { execFile } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { expect } from 'chai';
import { build } from 'esbuild';
import type { Measure } from './support/measure.js';
import { leaking, workloads } from './support/workloads.js';

// By the last quarter of the requests the heap has settled, and swings by about 20 kB. A leak is larger: the smallest
// object for each of those 5,000 requests comes to 80 kB, and one scope for each in the shorter workloads to more.
const allowedGrowth = 75_000;

describe('in a 64 MB heap', () => {
  let folder: string;

  // The child runs a bundle, because the TypeScript compiler alone would fill its heap.
  before(async () => {
    folder = mkdtempSync(join(tmpdir(), 'tenon-leaks-'));
    await build({
      entryPoints: [fileURLToPath(new URL('./support/measure.ts', import.meta.url))],
      outfile: join(folder, 'measure.mjs'),
      bundle: true,
      platform: 'node',
      format: 'esm',
    });
  });

  after(() => rmSync(folder, { recursive: true, force: true }));

  async function measure(workload: string): Promise<Measure & { growth: number }> {
    // Code that is optimised or dropped would look like a leak, or hide one.
    const args = [
      '--max-old-space-size=64',
      '--max-semi-space-size=1',
      '--no-opt',
      '--no-flush-bytecode',
      '--single-threaded',
      '--expose-gc',
      join(folder, 'measure.mjs'),
      workload,
    ];
    const measured = JSON.parse((await promisify(execFile)(process.execPath, args)).stdout) as Measure;
    return { ...measured, growth: measured.heap.at(-1)! - measured.heap.at(-2)! };
  }

  for (const [name, { requests, disposals }] of Object.entries(workloads)) {
    it(`memory stays flat over ${requests.toLocaleString('en')} requests with ${name}`, async () => {
      const measured = await measure(name);

      expect(measured.disposals).to.equal(requests * disposals);
      expect(measured.growth, `growth in bytes over ${measured.heap.join(', ')}`).to.be.below(allowedGrowth);
    });
  }

  it(`memory grows over ${leaking.requests.toLocaleString('en')} abandoned scopes that await disposal`, async () => {
    expect((await measure('leaking')).growth).to.be.above(allowedGrowth);
  });
});
