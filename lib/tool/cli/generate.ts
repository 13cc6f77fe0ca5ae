import { posix } from 'node:path';
import { SetupError } from '../generate/errors.js';
import { Generator, type Generated } from '../generate/generator.js';
import { isFresh, isOnDisk, writeFiles } from '../generate/output/files.js';
import { absolutePath, findUp, isFile, isFolder, pathIn, realPathOf, textOnDisk } from '../generate/paths.js';
import { watchProject } from '../generate/watch.js';
import { UsageError, type GenerateTask } from './arguments.js';
import { refusal, shown, staleness, upToDate, written } from './generate-report.js';
import type { Outcome } from './outcome.js';

export async function generate({ project, out, mode }: GenerateTask): Promise<Outcome> {
  const configPath = configPathFor(project);
  const folder = out === undefined ? undefined : realPathOf(out);
  if (mode === 'check') return checkFreshness(configPath, folder);
  const generator = await Generator.open(configPath, folder);
  if (mode === 'watch') return keepWriting(generator);
  try {
    return write(generator.run());
  } finally {
    generator.close();
  }
}

export async function checkFreshness(configPath: string, folder: string | undefined): Promise<Outcome> {
  const generator = await Generator.open(configPath, folder);
  try {
    const generated = generator.run();
    if (generated.errors.length) return refusal(generated);
    const stale = generated.files.filter((file) => !isFresh(file));
    return stale.length ? staleness(stale, generator.configPath) : upToDate(generated);
  } finally {
    generator.close();
  }
}

function configPathFor(project: string | undefined): string {
  const path =
    project === undefined
      ? findUp('.', 'tsconfig.json')
      : absolutePath(project, isFolder(project) ? 'tsconfig.json' : '');
  if (path && isFile(path)) return pathIn(realPathOf(posix.dirname(path)), posix.basename(path));
  throw new UsageError(
    `There is no ${path ? shown(path) : 'tsconfig.json in this folder or above it'}.\n` +
      "Give the path of the project's tsconfig.json with -p.",
  );
}

function write(generated: Generated): Outcome {
  if (generated.errors.length) return refusal(generated);
  const stale = generated.files.filter((file) => !isOnDisk(file));
  if (!stale.length) return upToDate(generated);
  writeFiles(stale);
  return written(stale, generated);
}

/** It never settles: the user ends the process. */
function keepWriting(generator: Generator): Promise<never> {
  watchProject(generator, (hasSameFiles) => {
    try {
      const generated = generator.run(hasSameFiles);
      const { output = '', errors = '' } = write(generated);
      process.stderr.write(errors);
      process.stdout.write(output);
      // A formatter's layout of a fresh file is kept, so the text on disk may not be ours.
      return generated.files.map(({ path }) => ({ path, text: textOnDisk(path) ?? '' }));
    } catch (error) {
      if (!(error instanceof SetupError)) throw error;
      process.stderr.write(`tenon: ${error.message}\n`);
      return [];
    }
  });
  process.stdout.write('Watching for changes. Press Ctrl+C to stop.\n');
  return new Promise(() => {});
}
