import { compileFunction } from 'node:vm';
import { transformSync } from 'esbuild';
import type { Constructor } from 'tenon-di';

/** Defines the class as a minifier leaves it, with its parameters renamed. */
export function minified(classExpression: string): Constructor<Record<string, unknown>> {
  const { code } = transformSync(`output(${classExpression})`, { minify: true, target: 'es2022' });
  let Class: unknown;
  compileFunction(code, ['output'])((defined: unknown) => (Class = defined));
  return Class as Constructor<Record<string, unknown>>;
}
