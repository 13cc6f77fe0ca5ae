import { createRequire } from 'node:module';
import { delimiter, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import type ts from 'typescript';
import { SetupError } from '../errors.js';
import type { Compiler } from './contract.js';
import { InProcessCompiler } from './in-process.js';
import { NativeCompiler, type NativeExports } from './native.js';

const advice = 'Install version 5.4 to 6, or 7.1 or later: npm install --save-dev typescript@latest';

interface Manifest {
  readonly version: string;
  readonly exports?: Record<string, unknown>;
}

/** The package.json of the TypeScript that a file of the project would import. */
export function typeScriptAt(file: string): Manifest | undefined {
  try {
    return createRequire(file)('typescript/package.json') as Manifest;
  } catch {
    return undefined;
  }
}

/** Loads the project's own TypeScript, so that we see the types just as its `tsc` does. */
export async function findCompiler(configPath: string): Promise<Compiler> {
  const own = typeScriptAt(configPath);
  if (!own) throw new SetupError(`tenon generate needs TypeScript, and the project has none.\n${advice}`);
  if (isTooOld(own)) {
    throw new SetupError(`The project has TypeScript ${own.version}, which is too old for tenon generate.\n${advice}`);
  }
  const importer = [configPath, ...importersOnPath()].find((file) => hasChecker(typeScriptAt(file)));
  if (!importer) {
    throw new SetupError(
      `The project has TypeScript ${own.version}, which has no type checker for tools to ask.\n` +
        "Lend the command another, which leaves the project's tsc as it is: npx -p typescript@6 tenon generate",
    );
  }
  const require = createRequire(importer);
  if (!isNativeCompiler(typeScriptAt(importer)!)) return new InProcessCompiler(require('typescript') as typeof ts);
  const paths = ['typescript/ast', 'typescript/sync'].map((name) => require.resolve(name));
  const modules = await Promise.all(paths.map((path) => import(pathToFileURL(path).href) as Promise<object>));
  return new NativeCompiler(Object.assign({}, ...modules) as NativeExports);
}

/** `npx -p` installs a package outside the project, and puts the `node_modules/.bin` beside it first on the PATH. */
function importersOnPath(): string[] {
  const folders = (process.env.PATH ?? '').split(delimiter).filter((each) => /node_modules[\\/]\.bin$/.test(each));
  return folders.map((folder) => resolve(folder, '../../package.json'));
}

function isTooOld({ version }: Manifest): boolean {
  const [major = 0, minor = 0] = version.split('.').map(Number);
  return major < 5 || (major === 5 && minor < 4);
}

function isNativeCompiler({ version }: Manifest): boolean {
  return parseInt(version) >= 7;
}

function hasChecker(manifest: Manifest | undefined): boolean {
  return !!manifest && !isTooOld(manifest) && (!isNativeCompiler(manifest) || !!manifest.exports?.['./sync']);
}
