// What a built package offers at run time: its entries and their exports, its codes, and its command's flags.
import { readdirSync, readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { node } from '../../support/check.js';

export const readJson = (path) => JSON.parse(readFileSync(path, 'utf8'));

const kindsIn = (module) => Object.entries(module).map(([name, value]) => `${name} (${typeof value})`);

/** Each quoted word in the package's code. A code that is in the types and not here is never thrown. */
function quotedWordsIn(folder) {
  const files = readdirSync(join(folder, 'dist'), { recursive: true }).filter((file) => file.endsWith('.js'));
  const code = files.map((file) => readFileSync(join(folder, 'dist', file), 'utf8')).join('\n');
  return new Set(code.match(/(?<=')[a-z-]+(?=')/g));
}

/** Lists of names by heading. A later release must have at least these under each heading. */
export async function surfaceOf(folder, codes) {
  const manifest = readJson(join(folder, 'package.json'));
  const quoted = quotedWordsIn(folder);
  const help = node([join(folder, manifest.bin.tenon), '--help']);
  const surface = {
    codes: codes.filter((code) => quoted.has(code)),
    flags: [...new Set(help.replace(/NODE_OPTIONS="[^"]*"/g, '').match(/(?<=[\s[])--?[a-z][\w-]*/g))].sort(),
  };
  for (const [subpath, targets] of Object.entries(manifest.exports)) {
    if (subpath === './package.json') continue;
    const specifier = manifest.name + subpath.slice(1);
    surface[`conditions of ${specifier}`] = Object.keys(targets);
    surface[`import of ${specifier}`] = kindsIn(await import(pathToFileURL(join(folder, targets.import)))).sort();
    surface[`require of ${specifier}`] = kindsIn(createRequire(import.meta.url)(join(folder, targets.default))).sort();
  }
  return surface;
}

export function lostFrom(released, today) {
  return Object.entries(released).flatMap(([heading, names]) =>
    names.filter((name) => !today[heading]?.includes(name)).map((name) => `${heading}: ${name} is gone`),
  );
}
