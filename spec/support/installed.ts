// Runs small programs in a process of their own, against copies of Tenon that are laid out as npm would install them.
import { execFile } from 'node:child_process';
import { cpSync, mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { promisify } from 'node:util';
import { build, type BuildOptions } from 'esbuild';
import { requireEntryOf } from '../../scripts/build/require-entry.js';
import { cwd as root } from './samples.js';

const entries = {
  index: 'lib/entries/index.ts',
  interceptors: 'lib/entries/interceptors.ts',
  ambient: 'lib/entries/ambient.ts',
  jit: 'lib/entries/jit.ts',
};

export class Project {
  readonly folder = mkdtempSync(join(tmpdir(), 'tenon-'));

  /** Puts a copy of Tenon, bundled from today's source, into the `node_modules` of a folder of the project. */
  async install(subfolder = '.', options: BuildOptions = {}): Promise<void> {
    const home = join(this.folder, subfolder, 'node_modules/tenon-di');
    mkdirSync(home, { recursive: true });
    cpSync(join(root, 'package.json'), join(home, 'package.json'));
    for (const { path, text } of Object.keys(entries).map(requireEntryOf))
      this.write(join(subfolder, 'node_modules/tenon-di', path), text);
    await build({
      absWorkingDir: root,
      entryPoints: entries,
      outdir: join(home, 'dist'),
      ...{ bundle: true, format: 'esm', platform: 'node', target: 'es2022', tsconfigRaw: {} },
      plugins: [
        {
          name: 'one main entry',
          setup: (bundler) =>
            bundler.onResolve({ filter: /index\.js$/ }, ({ path, resolveDir }) =>
              join(resolveDir, path) === join(root, 'lib/entries/index.js')
                ? { path: './index.js', external: true }
                : null,
            ),
        },
      ],
      ...options,
    });
  }

  write(path: string, text: string): void {
    mkdirSync(dirname(join(this.folder, path)), { recursive: true });
    writeFileSync(join(this.folder, path), text);
  }

  /** Runs Node with just these arguments, and reads what it prints as JSON. */
  async run(...args: string[]) {
    const env = { ...process.env, NODE_OPTIONS: '' };
    const { stdout } = await promisify(execFile)(process.execPath, args, { cwd: this.folder, env });
    return JSON.parse(stdout);
  }

  remove(): void {
    rmSync(this.folder, { recursive: true, force: true });
  }
}
