// Runs the command again under the project's own TypeScript loader. It takes a new process, since Node remembers each
// module that failed to load.
import { spawnSync } from 'node:child_process';
import nodeModule, { createRequire } from 'node:module';
import { dirname, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { typeScriptAt } from '../generate/compiler/find.js';
import { findUp, textOnDisk } from '../generate/paths.js';
import type { Outcome } from './outcome.js';

type Loader = 'tsx' | 'ts-node';

/** The first process names the loader to the second in this variable. */
const variable = 'TENON_LOADER';

export const isUnderLoader = variable in process.env;

/** It is `undefined` if the project has no loader, or the file has failed under it too. */
export function rerunUnderLoader(file: string): Outcome | undefined {
  const config = findUp(dirname(file), 'tsconfig.json');
  const loader = isUnderLoader ? undefined : loaderFor(resolve(file), config);
  if (!loader) return undefined;
  const env = {
    TSX_TSCONFIG_PATH: config,
    TS_NODE_PROJECT: config,
    TS_NODE_TRANSPILE_ONLY: 'true',
    ...process.env,
    [variable]: loader,
  };
  // ts-node uses parts of Node that are deprecated, and the warnings would only hide the report.
  const args = ['--no-deprecation', ...process.execArgv, ...process.argv.slice(1)];
  return { status: spawnSync(process.execPath, args, { env, stdio: 'inherit' }).status ?? 2 };
}

/** In the second process, makes both `import` and `require` understand TypeScript. */
export async function startLoader(file: string): Promise<void> {
  const require = createRequire(resolve(file));
  if (process.env[variable] === 'tsx') {
    await import(pathToFileURL(require.resolve('tsx')).href);
    return;
  }
  // Only with this option does `require('./a.js')` find a.ts.
  (require('ts-node') as { register(options: object): void }).register({ experimentalResolver: true });
  nodeModule.register(pathToFileURL(require.resolve('ts-node/esm')));
}

function loaderFor(file: string, config: string | undefined): Loader | undefined {
  // tsx cannot emit the parameter types that such a project's wiring may rely on.
  const needsMetadata =
    !!config && /^(?!\s*\/[/*]).*"emitDecoratorMetadata"\s*:\s*true/m.test(textOnDisk(config) ?? '');
  const loaders: Loader[] = needsMetadata ? ['ts-node', 'tsx'] : ['tsx', 'ts-node'];
  // ts-node needs the compiler's old API, which TypeScript 7 lacks.
  const hasOldApi = parseInt(typeScriptAt(file)?.version ?? '') < 7;
  return loaders.find((loader) => (loader === 'tsx' || hasOldApi) && isInstalledFor(file, loader));
}

function isInstalledFor(file: string, loader: Loader): boolean {
  try {
    return !!createRequire(file).resolve(loader);
  } catch {
    return false;
  }
}
