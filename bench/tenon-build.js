// Which build of Tenon a trial measures: this project's, or the one that run.js was given with --against.
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';

/** The URL of an entry of that build, such as `index` or `jit`. */
export function entryUrl(name) {
  const folder = process.env.TENON_BENCH_DIST;
  return (folder ? pathToFileURL(join(folder, `${name}.js`)) : new URL(`../dist/${name}.js`, import.meta.url)).href;
}
