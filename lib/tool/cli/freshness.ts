// A renamed parameter, or two swapped interfaces of one shape, pass both the compiler and the container's own checks.
// Only generating the files again shows them, so `tenon check` does that.
import { posix } from 'node:path';
import { SetupError } from '../generate/errors.js';
import { configNamedIn } from '../generate/output/files.js';
import { absolutePath, findUp, foldersBelow, isFile, realPathOf, textOnDisk } from '../generate/paths.js';
import { shown } from './generate-report.js';
import { checkFreshness } from './generate.js';
import type { Outcome } from './outcome.js';

/** Checks all generated files in the package that holds the file, which may be compiled or bundled from them. */
export async function checkGeneratedFiles(file: string): Promise<Outcome> {
  let status = 0;
  let errors = '';
  for (const { folder, configPath } of generatedFoldersAround(file)) {
    try {
      if (!isFile(configPath)) throw new SetupError(`Their project ${shown(configPath)} is not there.`);
      const outcome = await checkFreshness(configPath, folder);
      status ||= outcome.status;
      if (outcome.status) errors += outcome.errors;
    } catch (error) {
      if (!(error instanceof SetupError)) throw error;
      // A production image has no compiler, and its wiring can still be checked.
      errors += `Note: The generated files in ${shown(folder)} could not be checked. ${error.message}\n`;
    }
  }
  return { status, errors };
}

function generatedFoldersAround(file: string): { folder: string; configPath: string }[] {
  const start = realPathOf(posix.dirname(absolutePath(file)));
  const marker = findUp(start, 'package.json') ?? findUp(start, 'tsconfig.json');
  const folders = marker ? foldersBelow(posix.dirname(marker), (folder) => !isPackage(folder)) : [];
  return folders.flatMap((folder) =>
    ['ts', 'mts', 'cts'].flatMap((extension) => {
      const path = `${folder}/tenon.wiring.${extension}`;
      const configPath = configNamedIn({ path, text: textOnDisk(path) ?? '' });
      return configPath ? [{ folder, configPath }] : [];
    }),
  );
}

function isPackage(folder: string): boolean {
  return isFile(`${folder}/package.json`);
}
