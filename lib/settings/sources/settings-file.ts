import { closeSync, openSync, readSync } from 'node:fs';
import { basename, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { TenonError } from '../../entries/index.js';
import { parseEnv } from './settings-file-env.js';
import { type Refusal, refusalFor } from './settings-file-error.js';
import { parseJson } from './settings-file-json.js';
import { withPlaces } from './settings-file-section.js';
import { decodeText } from './settings-file-text.js';

const maxBytes = 10 * 1024 * 1024;
const chunkBytes = 64 * 1024;
const formatAdvice = "Pass { format: 'env' } or { format: 'json' }";

/**
 * Reads a `.json` or `.env` file now, as a source for `AppSettingsModule`. Printing the result shows no value.
 * What cannot be read for certain is an `invalid-setting` error that names the file, the line and the cause.
 *
 * @param path Relative to the working directory, or a `file:` URL.
 * @param options With `optional`, a file that does not exist gives no settings. `format` serves a file of any name.
 * @example new AppSettingsModule(settingsFile('settings.json'), settingsFile('.env', { optional: true }), process.env);
 */
export function settingsFile(
  path: string | URL,
  options?: { optional?: boolean; format?: 'env' | 'json' },
): Readonly<Record<string, unknown>> {
  const file = absolutePathOf(path);
  const refuse = refusalFor(file);
  const format = options?.format ?? formatOf(basename(file), refuse);
  if (format !== 'env' && format !== 'json') throw refuse('its format is unknown', formatAdvice);
  const parse = format === 'env' ? parseEnv : parseJson;
  const bytes = readBytes(file, refuse);
  if (bytes) return withPlaces(parse(decodeText(bytes, refuse), refuse), (key) => `${JSON.stringify(key)} in ${file}`);
  if (options?.optional) return {};
  throw new TenonError(
    'missing-setting',
    `The settings file ${file} does not exist.\nCheck the path and the working directory, or pass { optional: true }.`,
  );
}

function absolutePathOf(path: string | URL): string {
  try {
    return typeof path === 'string' && !path.startsWith('file:') ? resolve(path) : fileURLToPath(path);
  } catch (cause) {
    throw new TenonError('invalid-setting', 'settingsFile() got no path.\nPass a string or a file: URL.', { cause });
  }
}

/** The last word that names a format decides, as in `.env-local`, `.env.json` and `settings.json.example`. */
function formatOf(name: string, refuse: Refusal): 'env' | 'json' {
  const word = name
    .toLowerCase()
    .match(/(?<=^|\.)(env|jsonc?)(?=$|[._-])/g)
    ?.at(-1);
  if (word) return word === 'env' ? 'env' : 'json';
  throw refuse('its name shows no known format', `${formatAdvice}, or name it like settings.json or .env.local`);
}

/** Gives `undefined` if there is no such file. It counts what it reads, because a pipe reports no size. */
function readBytes(file: string, refuse: Refusal): Buffer | undefined {
  const chunk = Buffer.allocUnsafe(chunkBytes);
  const chunks: Buffer[] = [];
  let size = 0;
  try {
    using opened = open(file);
    for (let count = -1; count && size <= maxBytes; size += count) {
      count = readSync(opened.descriptor, chunk);
      chunks.push(Buffer.from(chunk.subarray(0, count)));
    }
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    if (code === 'ENOENT' || code === 'ENOTDIR') return undefined;
    if (code === 'EISDIR') throw refuse('it is a folder', 'Give the path of a file');
    throw refuse(`the system answered ${code}`, 'Check the path, and that this process may read it');
  }
  if (size > maxBytes) throw refuse('it is larger than 10 MB', 'Check that it is the right file');
  return Buffer.concat(chunks);
}

function open(file: string): Disposable & { descriptor: number } {
  const descriptor = openSync(file, 'r');
  return { descriptor, [Symbol.dispose]: () => closeSync(descriptor) };
}
