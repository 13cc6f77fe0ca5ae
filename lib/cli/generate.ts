import { realpathSync } from 'node:fs';
import { posix } from 'node:path';
import { SetupError, type Finding } from '../generate/errors.js';
import { Generator, type Generated } from '../generate/generator.js';
import { isFresh, textOnDisk, writeFiles, type GeneratedFile } from '../generate/output/files.js';
import { absolutePath, findUp, foldersUpFrom, isFile, isFolder, relativePath } from '../generate/paths.js';
import { watchProject } from '../generate/watch.js';
import { UsageError, type GenerateTask } from './arguments.js';
import { count, type Outcome } from './outcome.js';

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
    if (!stale.length) return upToDate(generated);
    const command = `npx tenon generate -p ${shellWord(configPath)} --out ${shellWord(posix.dirname(stale[0]!.path))}`;
    return { status: 1, errors: `${namesOf(stale)} ${stale.length > 1 ? 'are' : 'is'} stale.\nRun: ${command}\n` };
  } finally {
    generator.close();
  }
}

function configPathFor(project: string | undefined): string {
  const path =
    project === undefined
      ? findUp('.', 'tsconfig.json')
      : absolutePath(project, isFolder(project) ? 'tsconfig.json' : '');
  if (path && isFile(path)) return posix.join(realPathOf(posix.dirname(path)), posix.basename(path));
  throw new UsageError(
    `There is no ${path ? shown(path) : 'tsconfig.json in this folder or above it'}.\n` +
      "Give the path of the project's tsconfig.json with -p.",
  );
}

/** The compiler follows symbolic links, so our paths must too. The folder need not exist yet. */
export function realPathOf(folder: string): string {
  const existing = foldersUpFrom(absolutePath(folder)).find(isFolder)!;
  return absolutePath(realpathSync(existing), relativePath(existing, folder));
}

function write(generated: Generated): Outcome {
  if (generated.errors.length) return refusal(generated);
  const stale = generated.files.filter((file) => !isFresh(file));
  if (!stale.length) return upToDate(generated);
  writeFiles(stale);
  return { status: 0, output: `Wrote ${namesOf(stale)}: ${summaryOf(generated)}.\n`, errors: notesOf(generated) };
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

function upToDate(generated: Generated): Outcome {
  return {
    status: 0,
    output: `The generated files are up to date: ${summaryOf(generated)}.\n`,
    errors: notesOf(generated),
  };
}

function refusal(generated: Generated): Outcome {
  const { errors } = generated;
  const report = `${listOf(errors, '')}${count(errors.length, 'problem')}. No file was written.\n`;
  return { status: 1, errors: notesOf(generated) + report };
}

function notesOf({ notes }: Generated): string {
  return listOf(notes, 'Note: ');
}

/** Each begins with `file:line:`, which terminals and editors make a link of. */
function listOf(findings: readonly Finding[], label: string): string {
  const texts = findings.map(
    ({ file, line, message }) => `${shown(file)}:${line}: ${label}${message.replaceAll('\n', '\n  ')}\n\n`,
  );
  return [...new Set(texts)].join('');
}

function summaryOf({ counts }: Generated): string {
  return `${count(counts.classes, 'class', 'classes')}, ${count(counts.tokens, 'token')}`;
}

function namesOf(files: readonly GeneratedFile[]): string {
  return files.map(({ path }) => shown(path)).join(' and ');
}

export function shown(path: string): string {
  return relativePath('.', path) || '.';
}

/** A path as one word of a command that the user may paste. */
function shellWord(path: string): string {
  const word = shown(path).replace(/^-/, './-');
  return /^[\w@./-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`;
}
