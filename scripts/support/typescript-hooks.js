// Node's module hooks for the project's TypeScript.
import { existsSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { transpiled } from './transpile.js';

export function resolve(specifier, context, next) {
  // Specs and samples import `tenon-di` as users do. That name leads to lib/, so they need no build.
  const entry = /^tenon-di(?:\/(\w+))?$/.exec(specifier);
  if (entry) return next(new URL(`../../lib/entries/${entry[1] ?? 'index'}.ts`, import.meta.url).href, context);
  const isFromTypeScript = /^file:.*\.ts$/.test(context.parentURL ?? '');
  if (isFromTypeScript && /^\..*\.js$/.test(specifier)) {
    const source = new URL(specifier.replace(/js$/, 'ts'), context.parentURL);
    if (existsSync(source)) return next(source.href, context);
  }
  return next(specifier, context);
}

export function load(url, context, next) {
  if (!/^file:.*\.ts$/.test(url)) return next(url, context);
  return { format: 'module', source: transpiled(fileURLToPath(url)), shortCircuit: true };
}
