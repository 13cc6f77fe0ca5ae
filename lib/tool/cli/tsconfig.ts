// Finds the tsconfig.json that a loader should use. The project's `tsc` reads it, since every version can do that.
import { spawnSync } from 'node:child_process';
import { createRequire } from 'node:module';
import { dirname, resolve } from 'node:path';
import { findUp, isFolder, textOnDisk } from '../generate/paths.js';

interface Config {
  readonly compilerOptions?: { readonly emitDecoratorMetadata?: boolean };
  readonly files?: readonly string[];
  readonly references?: readonly { readonly path: string }[];
}

/** The nearest one, or else the project among its `references` that holds the file, as in Vite's template. */
export function configFor(file: string): string | undefined {
  const nearest = findUp(dirname(file), 'tsconfig.json');
  // Few have references, and the compiler takes a while to start.
  if (!nearest || !textOnDisk(nearest)!.includes('"references"')) return nearest;
  const holdsFile = (path: string, { files }: Config): boolean =>
    !!files?.some((each) => resolve(dirname(path), each) === file);
  const config = read(nearest);
  const referenced = (holdsFile(nearest, config) ? [] : (config.references ?? []))
    .map(({ path }) => resolve(dirname(nearest), path))
    .map((path) => (isFolder(path) ? resolve(path, 'tsconfig.json') : path));
  return referenced.find((path) => holdsFile(path, read(path))) ?? nearest;
}

export function emitsMetadata(path: string): boolean {
  return !!read(path).compilerOptions?.emitDecoratorMetadata;
}

/** With `extends` and `include` worked out. It is empty where there is no compiler, or that refuses the file. */
function read(path: string): Config {
  try {
    const tsc = resolve(createRequire(path).resolve('typescript/package.json'), '../bin/tsc');
    const args = [tsc, '--showConfig', '--project', path];
    return JSON.parse(spawnSync(process.execPath, args, { encoding: 'utf8', maxBuffer: Infinity }).stdout) as Config;
  } catch {
    return {};
  }
}
