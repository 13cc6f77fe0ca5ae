import { createRequire } from 'node:module';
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
  const { version, exports } = typeScriptAt(configPath) ?? {};
  if (!version) throw new SetupError(`tenon generate needs TypeScript, and the project has none.\n${advice}`);
  const [major = 0, minor = 0] = version.split('.').map(Number);
  if (major < 5 || (major === 5 && minor < 4)) {
    throw new SetupError(`The project has TypeScript ${version}, which is too old for tenon generate.\n${advice}`);
  }
  const require = createRequire(configPath);
  if (major < 7) return new InProcessCompiler(require('typescript') as typeof ts);
  if (!exports?.['./sync']) {
    throw new SetupError(
      `The project has TypeScript ${version}, which has no type checker for tools to ask.\n${advice}`,
    );
  }
  const paths = ['typescript/ast', 'typescript/sync'].map((name) => require.resolve(name));
  const modules = await Promise.all(paths.map((path) => import(pathToFileURL(path).href) as Promise<object>));
  return new NativeCompiler(Object.assign({}, ...modules) as NativeExports);
}
