// The two generated files on disk.
import { mkdirSync, realpathSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { posix } from 'node:path';
import { SetupError } from '../errors.js';
import { absolutePath, isFile, pathIn, relativePath, textOnDisk } from '../paths.js';
import { escapeText } from './code.js';

export interface GeneratedFile {
  readonly path: string;
  readonly text: string;
  /** What an earlier release wrote in its place, where that still does all that it must. */
  readonly earlierText?: string;
}

export function isGeneratedPath(path: string): boolean {
  return /(^|\/)tenon\.(tokens|wiring)(\.d)?\.[cm]?ts$/.test(path);
}

/** Raise it when a release writes files that an earlier one would misread, and add a fixture of them to the specs. */
const latestFormat = 2;

/** It marks a file as ours to overwrite, and tells `tenon check` which project to compare the file with. */
export function headerFor(configPath: string, folder: string, format: 1 | 2): string {
  const project = escapeText(relativePath(folder, configPath), '"');
  return `// Written by tenon generate (format ${format}) for "${project}". Do not edit: run the command again.`;
}

// A licence or a merge conflict may have come to stand above it. Every format must keep to this pattern.
const header = /^\uFEFF?\/\/ Written by tenon generate \(format (\d+)\) for ("(?:[^"\\\n]|\\["\\]|\\u[\da-f]{4})*")/m;

/** The tsconfig.json that a file was generated for; `undefined` if we did not write the file. */
export function configNamedIn({ path, text }: GeneratedFile): string | undefined {
  const [, , quoted] = header.exec(text) ?? [];
  return quoted && absolutePath(posix.dirname(path), JSON.parse(quoted) as string);
}

/** Whether the file on disk says the same, however a formatter, an import sorter or git has laid it out. */
export function isOnDisk({ path, text }: GeneratedFile): boolean {
  const current = textOnDisk(path);
  return current !== undefined && (current === text || essenceOf(current) === essenceOf(text));
}

/** An upgrade of Tenon alone must fail nobody's check. */
export function isFresh(file: GeneratedFile): boolean {
  return isOnDisk(file) || (file.earlierText !== undefined && isOnDisk({ ...file, text: file.earlierText }));
}

/** The header, the imports in order, and the words, strings and brackets of the code. */
function essenceOf(text: string): string {
  const pieces = text.match(/\/\/.*|\/\*[^]*?\*\/|(["'])(?:\\.|(?!\1).)*\1|[\p{ID_Continue}$]+|[^\s()|;]/gu) ?? [];
  const imports: string[] = [];
  const code: string[] = [];
  let clause: string[] | undefined;
  for (const piece of pieces.filter((each) => !/^\/[/*]/.test(each))) {
    const word = /^["']/.test(piece) ? piece.slice(1, -1).replace(/\\(["'])/g, '$1') : piece;
    if (clause && /^["']/.test(piece) && /^(from|require)$/.test(clause.at(-1) ?? '')) {
      const bindings = clause.slice(0, -1).join(' ').split(/[{},]/);
      const names = bindings.map((binding) => binding.trim().replace(/^type( |$)/, '')).filter(Boolean);
      imports.push(...names.map((name) => `${word} ${name}`));
      clause = undefined;
    } else if (clause) clause.push(word);
    else if (piece === 'import' && !code.length) clause = [];
    else if (piece !== ',') code.push(word);
  }
  return JSON.stringify([header.exec(text)?.slice(1), imports.sort(), code]);
}

export function refuseForeignFiles(paths: readonly string[]): void {
  for (const path of paths) {
    const text = textOnDisk(path);
    if (!text?.trim()) continue;
    const [, formatOfFile] = header.exec(text) ?? [];
    if (Number(formatOfFile) > latestFormat) {
      throw new SetupError(
        `${path} was written by a later release of Tenon, so it is left as it is.\n` +
          'Upgrade tenon-di, or delete both generated files and run the command again.',
      );
    }
    if (formatOfFile === undefined) {
      throw new SetupError(
        `${path} was not written by tenon generate, so it is left as it is.\n` +
          'Rename that file, or choose another folder with --out.',
      );
    }
  }
}

/** Both files are written in full before either takes its place, so a reader never sees half of one. */
export function writeFiles(files: readonly GeneratedFile[]): void {
  const drafts: [draft: string, target: string][] = [];
  try {
    for (const { path, text } of files) {
      const current = textOnDisk(path);
      // A symbolic link stays one.
      const target = current === undefined ? path : absolutePath(realpathSync(path));
      const draft = pathIn(posix.dirname(target), `.${posix.basename(target)}.${process.pid}.tmp`);
      mkdirSync(posix.dirname(target), { recursive: true });
      drafts.push([draft, target]);
      writeFileSync(draft, current?.includes('\r\n') ? text.replaceAll('\n', '\r\n') : text);
    }
    for (const [draft, target] of drafts) renameSync(draft, target);
  } catch (error) {
    for (const [draft] of drafts) if (isFile(draft)) rmSync(draft);
    throw new SetupError(
      `The files could not be written: ${(error as Error).message}\n` +
        'Make the folder writable, or choose another with --out.',
    );
  }
}
