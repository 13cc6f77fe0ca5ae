// Vite's template, among others, has a tsconfig.json that holds no files and only refers to the configs that do.
import { posix } from 'node:path';
import type { Compiler, Config } from '../compiler/contract.js';
import { SetupError } from '../errors.js';
import { absolutePath, isFolder, relativePath, textOnDisk } from '../paths.js';

/** The config itself, or the one among those that it refers to whose sources use Tenon. */
export function configWithSources(compiler: Compiler, configPath: string): string {
  const paths = new Set([configPath]);
  const configs: Config[] = [];
  for (const path of paths) {
    const config = readableConfig(compiler, path);
    if (!config) continue;
    if (config.files.length && path === configPath) return path;
    if (config.files.length) configs.push(config);
    for (const each of config.references ?? []) {
      paths.add(absolutePath(each.path, isFolder(each.path) ? 'tsconfig.json' : ''));
    }
  }
  const mentioning = (words: RegExp): Config[] =>
    configs.filter(({ files }) => files.some((file) => words.test(textOnDisk(file) ?? '')));
  const importers = mentioning(/tenon\.(tokens|wiring)/);
  const [first, ...others] = importers.length ? importers : mentioning(/tenon-di/);
  if (!first || !others.length) return first?.path ?? configPath;
  const commands = [first, ...others].map(({ path }) => `tenon generate -p ${relativePath('.', path)}`);
  throw new SetupError(
    `${posix.basename(configPath)} only refers to other projects, and several of them use Tenon.\n` +
      `Run the command for each that needs it: ${commands.join(', ')}`,
  );
}

/** The run itself reports a config that cannot be read, so that `--watch` can outlive the mistake. */
function readableConfig(compiler: Compiler, path: string): Config | undefined {
  try {
    return compiler.readConfig(path);
  } catch (error) {
    if (error instanceof SetupError) return undefined;
    throw error;
  }
}
