// Compiles one file with ts-node, and keeps the result, so that a run loads the compiler only for what has changed.
import { createHash } from 'node:crypto';
import { existsSync, readFileSync, renameSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join, sep } from 'node:path';
import { write } from './check.js';
import { read, root } from './project.js';

const require = createRequire(import.meta.url);

/**
 * What `SPECS_AS` may ask esbuild to do to the specs' own code, to prove that Tenon's behaviour hangs on no function's
 * text. Classes keep their `name`, which is no part of their text, so that the specs can still read messages.
 */
const rewrites = {
  minified: { minify: true, keepNames: true, target: 'es2022' },
  es2016: {
    target: 'es2016',
    supported: { bigint: true, 'import-meta': true, 'top-level-await': true, 'dynamic-import': true },
  },
};

const { SPECS_AS } = process.env;
if (SPECS_AS && !Object.hasOwn(rewrites, SPECS_AS)) {
  throw new Error(`SPECS_AS is "${SPECS_AS}". Use one of: ${Object.keys(rewrites).join(', ')}.`);
}

const digestOf = (...parts) => createHash('sha256').update(JSON.stringify(parts)).digest('hex');
const toolchain = digestOf(read('package-lock.json'), read('tsconfig.json'), read('scripts/support/transpile.js'));

let compiler;

function compile(path, source, rewrite) {
  // Alone, a file cannot tell the compiler that its package is of ES modules.
  const compilerOptions = { module: 'esnext', moduleResolution: 'bundler' };
  compiler ??= require('ts-node').create({ project: join(root, 'tsconfig.json'), compilerOptions });
  const code = compiler.compile(source, path);
  return rewrite
    ? require('esbuild').transformSync(code, { ...rewrite, sourcemap: 'inline', sourcefile: path }).code
    : code;
}

export function transpiled(path) {
  const source = readFileSync(path, 'utf8');
  const rewrite = path.startsWith(join(root, 'spec') + sep) ? rewrites[SPECS_AS] : undefined;
  const kept = join(root, 'node_modules/.cache/tenon', digestOf(toolchain, path, source, rewrite));
  if (!existsSync(kept)) {
    // Several processes fill the cache at once, and none may read half a file.
    write(`${kept}.${process.pid}`, compile(path, source, rewrite));
    renameSync(`${kept}.${process.pid}`, kept);
  }
  return readFileSync(kept, 'utf8');
}
