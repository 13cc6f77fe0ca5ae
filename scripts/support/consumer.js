// spec/e2e/consumer/ is a user's project in small. The checks copy it out of the checkout and install Tenon into it.
import { cpSync, readdirSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { run, scratchFolder, write } from './check.js';
import { root } from './project.js';

const quietly = ['--prefer-offline', '--no-audit', '--no-fund'];

/** What the consumer's program prints, however it was compiled. */
export const programOutput = [
  'audit: pay (money)',
  'card charged 30 EUR',
  'unit of work disposed',
  'missing-service',
].join('\n');

/** Runs `npm pack`, which builds first, and returns the tarball's path. Set TENON_TARBALL to check one that you have. */
export function pack() {
  if (process.env.TENON_TARBALL) return resolve(process.env.TENON_TARBALL);
  const folder = scratchFolder();
  run('npm', ['pack', '--pack-destination', folder], { cwd: root });
  return join(folder, readdirSync(folder)[0]);
}

/** Returns the folder of a new copy of the consumer, with its tools and with Tenon from a tarball or a git URL. */
export function installConsumer(source) {
  const cwd = scratchFolder();
  cpSync(join(root, 'spec/e2e/consumer'), cwd, { recursive: true });
  run('npm', ['install', source, ...quietly], { cwd });
  return cwd;
}

/** Returns the folder of a new project that has Tenon, and none of its optional peers. */
export function installAlone(source) {
  const cwd = scratchFolder();
  write(join(cwd, 'package.json'), '{ "type": "module" }\n');
  run('npm', ['install', source, ...quietly], { cwd });
  return cwd;
}
