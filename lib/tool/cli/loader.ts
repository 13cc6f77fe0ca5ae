// Runs the command again under the project's own TypeScript loader. It takes a new process, since Node remembers each
// module that failed to load.
import { spawnSync } from 'node:child_process';
import { createRequire } from 'node:module';
import { resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { typeScriptAt } from '../generate/compiler/find.js';
import type { Outcome } from './outcome.js';
import { startTsNode } from './ts-node.js';
import { configFor, emitsMetadata } from './tsconfig.js';

type Loader = 'tsx' | 'ts-node';

/** The first process names the loader to the second in this variable. */
const variable = 'TENON_LOADER';

export const isUnderLoader = variable in process.env;

/** It is `undefined` if the project has no loader, or the file has failed under it too. */
export function rerunUnderLoader(file: string): Outcome | undefined {
  const loaders = isUnderLoader ? [] : loadersFor(resolve(file));
  if (!loaders.length) return undefined;
  const config = configFor(resolve(file));
  // tsx cannot emit the parameter types that such a project's wiring may rely on.
  const loader = loaders.length > 1 && config && emitsMetadata(config) ? 'ts-node' : loaders[0];
  const env = {
    TSX_TSCONFIG_PATH: config,
    TS_NODE_PROJECT: config,
    TS_NODE_TRANSPILE_ONLY: 'true',
    // TypeScript 6 wants a rootDir for the outDir that ts-node makes up, though nothing is written.
    TS_NODE_IGNORE_DIAGNOSTICS: '5011',
    ...process.env,
    [variable]: loader,
  };
  // The flag also reaches the thread that runs the loader's hooks.
  const args = ['--no-warnings', ...process.execArgv, ...process.argv.slice(1)];
  return { status: spawnSync(process.execPath, args, { env, stdio: 'inherit' }).status ?? 2 };
}

/** In the second process, makes both `import` and `require` understand TypeScript. */
export async function startLoader(file: string): Promise<void> {
  if (process.env[variable] === 'tsx') await import(pathToFileURL(createRequire(resolve(file)).resolve('tsx')).href);
  else startTsNode(resolve(file));
}

function loadersFor(file: string): Loader[] {
  // ts-node needs the compiler's old API, which TypeScript 7 lacks.
  const hasOldApi = parseInt(typeScriptAt(file)?.version ?? '') < 7;
  const loaders: Loader[] = hasOldApi ? ['tsx', 'ts-node'] : ['tsx'];
  return loaders.filter((loader) => isInstalledFor(file, loader));
}

function isInstalledFor(file: string, loader: Loader): boolean {
  try {
    return !!createRequire(file).resolve(loader);
  } catch {
    return false;
  }
}
