// Runs the command again under the project's own TypeScript loader. It takes a new process, since Node remembers each
// module that failed to load.
import { spawnSync } from 'node:child_process';
import { createRequire } from 'node:module';
import { dirname, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { typeScriptAt } from '../generate/compiler/find.js';
import { textOnDisk } from '../generate/files.js';
import { findUp } from '../generate/paths.js';
import type { Outcome } from './outcome.js';

const marker = 'TENON_UNDER_LOADER';

/** Whether this process is the second one. */
export const isUnderLoader = marker in process.env;

/** It is `undefined` if the project has no loader, or the file has failed under it too. */
export function rerunUnderLoader(file: string): Outcome | undefined {
  const config = findUp(dirname(file), 'tsconfig.json');
  const flags = isUnderLoader ? undefined : loaderFlagsFor(resolve(file), config);
  if (!flags) return undefined;
  const env = {
    TSX_TSCONFIG_PATH: config,
    TS_NODE_PROJECT: config,
    TS_NODE_TRANSPILE_ONLY: 'true',
    ...process.env,
    [marker]: '1',
  };
  const { status } = spawnSync(process.execPath, [...flags, ...process.argv.slice(1)], { env, stdio: 'inherit' });
  return { status: status ?? 2 };
}

function loaderFlagsFor(file: string, config: string | undefined): string[] | undefined {
  const tsx = resolveFrom(file, 'tsx');
  const withTsx = tsx ? ['--import', pathToFileURL(tsx).href] : undefined;
  // ts-node needs the compiler's old API, which TypeScript 7 lacks.
  const withTsNode = parseInt(typeScriptAt(file)?.version ?? '') < 7 ? tsNodeFlagsFor(file) : undefined;
  // tsx cannot emit the parameter types that such a project's wiring may rely on.
  const needsMetadata =
    !!config && /^(?!\s*\/[/*]).*"emitDecoratorMetadata"\s*:\s*true/m.test(textOnDisk(config) ?? '');
  return needsMetadata ? (withTsNode ?? withTsx) : (withTsx ?? withTsNode);
}

function tsNodeFlagsFor(file: string): string[] | undefined {
  const forImport = resolveFrom(file, 'ts-node/esm');
  const forRequire = resolveFrom(file, 'ts-node/register');
  if (!forImport || !forRequire) return undefined;
  // ts-node uses parts of Node that are deprecated, and the warnings would only hide the report.
  return ['--no-warnings', '--require', forRequire, '--loader', pathToFileURL(forImport).href];
}

function resolveFrom(file: string, specifier: string): string | undefined {
  try {
    return createRequire(file).resolve(specifier);
  } catch {
    return undefined;
  }
}
