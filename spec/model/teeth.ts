// Shows that the model suite can fail: on release 0.1.0 it must find the faults which that release is known to have.
// It takes the release from git's history, which a copy of the sources may lack, so `npm test` leaves it out.
import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { expect } from 'chai';
import { build } from 'esbuild';
import { releaseCommit, releasedFaults } from './support/released-faults.js';
import { features } from './support/tenon.js';

const root = fileURLToPath(new URL('../..', import.meta.url));

function bundle(entry: string, outfile: string) {
  const nodePaths = [join(root, 'node_modules')];
  return build({ entryPoints: [entry], outfile, nodePaths, bundle: true, platform: 'node', format: 'esm' });
}

describe('on release 0.1.0, random programs find that', function () {
  this.timeout(0);
  let folder: string;

  before(async () => {
    folder = mkdtempSync(join(tmpdir(), 'tenon-teeth-'));
    const paths = ['lib', 'package.json', 'tsconfig.json'];
    execFileSync('git', ['archive', '--output', join(folder, 'release.tar'), releaseCommit, ...paths], { cwd: root });
    execFileSync('tar', ['-xf', 'release.tar'], { cwd: folder });
    await bundle(join(folder, 'lib/index.ts'), join(folder, 'dist/index.js'));
    await bundle(join(root, 'spec/model/support/hunt.ts'), join(folder, 'hunt.js'));
  });

  after(() => rmSync(folder, { recursive: true, force: true }));

  for (const [title, fault] of Object.entries(releasedFaults)) {
    it(title, function () {
      const leftOut = features.filter((feature) => !fault.features.includes(feature));
      const env = { ...process.env, MODEL_BUILD: folder, MODEL_WITHOUT: leftOut.join() };
      const output = execFileSync(process.execPath, [join(folder, 'hunt.js'), title], { env, encoding: 'utf8' });
      const { drawn, report } = JSON.parse(output);

      expect(report, `what ${drawn} programs found`).to.be.a('string');
      this.test!.title += ` (program ${drawn})`;
      if (process.env.MODEL_VERBOSE) console.log(report);
    });
  }
});
