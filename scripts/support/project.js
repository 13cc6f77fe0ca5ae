import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const root = fileURLToPath(new URL('../..', import.meta.url));

export const manifest = JSON.parse(read('package.json'));

/** The entry points, from `exports` in package.json. `module` is a path under lib/, without its extension. */
export const entries = Object.keys(manifest.exports)
  .filter((subpath) => subpath !== './package.json')
  .map((subpath) => {
    const name = subpath.slice('./'.length) || 'index';
    return { name, specifier: manifest.name + subpath.slice(1), module: `entries/${name}` };
  });

/** Every file below a folder of the project, as paths from the project's root with forward slashes. */
export function filesIn(folder) {
  return readdirSync(join(root, folder), { withFileTypes: true })
    .filter(({ name }) => name !== 'node_modules')
    .flatMap((item) => (item.isDirectory() ? filesIn(`${folder}/${item.name}`) : `${folder}/${item.name}`))
    .sort();
}

export function read(path) {
  return readFileSync(join(root, path), 'utf8');
}
