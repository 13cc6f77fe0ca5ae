import { spawnSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { buildSync } from 'esbuild';
import { buildExplorer } from '../../../scripts/build/explorer.js';

export const { version } = JSON.parse(readFileSync('package.json', 'utf8'));

/** Gives a group of specs a project with the command in it. That has its own copy of the library, as a global one has. */
export function installedCommand() {
  let project;
  before(() => {
    project = mkdtempSync(join(tmpdir(), 'tenon cli #'));
    const home = join(project, 'node_modules/tenon-di');
    const entryPoints = {
      index: 'lib/entries/index.ts',
      'cli/main': 'lib/entries/cli.ts',
      'cli/alias-hooks': 'lib/tool/cli/alias-hooks.ts',
    };
    const options = { bundle: true, format: 'esm', platform: 'node', mainFields: ['module', 'main'] } as const;
    buildSync({ ...options, entryPoints, outdir: join(home, 'dist') });
    buildExplorer(join(home, 'dist/cli'));
    writeFileSync(join(home, 'package.json'), JSON.stringify({ version, type: 'module', exports: './dist/index.js' }));
  });
  after(() => rmSync(project, { recursive: true }));

  /** Given a source, it writes that to the file and adds the file to the arguments. */
  function tenon(args, source?, file = 'wiring.mjs') {
    if (source) writeFileSync(join(project, file), source);
    const command = [
      'node_modules/tenon-di/dist/cli/main.js',
      ...args.split(' ').filter(Boolean),
      ...(source ? [file] : []),
    ];
    return spawnSync(process.execPath, command, { cwd: project, encoding: 'utf8', timeout: 50_000 });
  }
  return { tenon, newFolder: () => mkdtempSync(join(project, 'folder-')) };
}
