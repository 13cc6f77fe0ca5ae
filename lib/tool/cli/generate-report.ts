// What `tenon generate` says of a run.
import { posix } from 'node:path';
import type { Finding } from '../generate/errors.js';
import type { Generated } from '../generate/generator.js';
import type { GeneratedFile } from '../generate/output/files.js';
import { relativePath } from '../generate/paths.js';
import { count, type Outcome } from './outcome.js';

export function written(files: readonly GeneratedFile[], generated: Generated): Outcome {
  return { status: 0, output: `Wrote ${namesOf(files)}: ${summaryOf(generated)}.\n`, errors: notesOf(generated) };
}

export function staleness(stale: readonly GeneratedFile[], configPath: string): Outcome {
  const command = `npx tenon generate -p ${shellWord(configPath)} --out ${shellWord(posix.dirname(stale[0]!.path))}`;
  return { status: 1, errors: `${namesOf(stale)} ${stale.length > 1 ? 'are' : 'is'} stale.\nRun: ${command}\n` };
}

export function upToDate(generated: Generated): Outcome {
  return {
    status: 0,
    output: `The generated files are up to date: ${summaryOf(generated)}.\n`,
    errors: notesOf(generated),
  };
}

export function refusal(generated: Generated): Outcome {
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
  const factories = counts.factories ? `${count(counts.factories, 'factory', 'factories')}, ` : '';
  return `${count(counts.classes, 'class', 'classes')}, ${factories}${count(counts.tokens, 'token')}`;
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
