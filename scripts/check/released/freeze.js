// Records a built package as a release.
import { cpSync, existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { write } from '../../support/check.js';
import { readJson, surfaceOf } from './surface.js';
import { filesReachedFrom } from './types.js';

/** The types that an entry takes from other packages, each with its package. A snapshot does not say. */
function importsOf(typesFile) {
  const text = filesReachedFrom(typesFile).map((file) => readFileSync(file, 'utf8'));
  const imports = [...text.join('\n').matchAll(/^import (?:type )?\{(.*)\} from '([^.].*?)'/gm)];
  return Object.fromEntries(
    imports.flatMap(([, names, from]) => names.match(/(?!type\b)\b\w+/g).map((name) => [name, from])),
  );
}

/** The codes of errors and warnings that a snapshot names. */
function codesIn(snapshot) {
  const lists = snapshot.match(/(type \w+Code =|readonly code:)[^;]*/g);
  return [...new Set(lists.join().match(/(?<=')[a-z-]+(?=')/g))];
}

export async function freeze(folder, releases) {
  const { version } = readJson(join(folder, 'package.json'));
  const target = join(releases, version);
  if (existsSync(target)) throw new Error(`${version} is frozen already. Raise the version in package.json first.`);

  const snapshots = readdirSync(join(folder, 'api')).filter((file) => file.endsWith('.api.txt'));
  const names = snapshots.map((file) => file.replace('.api.txt', ''));
  const imports = Object.fromEntries(names.map((name) => [name, importsOf(join(folder, `dist/${name}.d.ts`))]));
  const surface = await surfaceOf(folder, codesIn(readFileSync(join(folder, 'api/index.api.txt'), 'utf8')));
  write(join(target, 'release.json'), `${JSON.stringify({ imports, surface }, undefined, 2)}\n`);
  write(join(target, 'commands.json'), '[]\n');
  for (const file of snapshots) cpSync(join(folder, 'api', file), join(target, file));
  console.log(`Froze ${version}. List its new command lines in commands.json, as api/released/README.md says.`);
}
