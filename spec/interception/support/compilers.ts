import { transformSync as swc } from '@swc/core';
import { transformSync as esbuild } from 'esbuild';
import ts from 'typescript';

const tsc = (source: string, experimentalDecorators: boolean): string =>
  ts.transpileModule(source, {
    compilerOptions: { target: ts.ScriptTarget.ES2022, module: ts.ModuleKind.ES2022, experimentalDecorators },
  }).outputText;

/** The ways in which users compile decorators. */
export const compilers: Record<string, (source: string) => string> = {
  'legacy decorators': (source) => tsc(source, true),
  'standard decorators': (source) => tsc(source, false),
  "esbuild's standard decorators": (source) => esbuild(source, { loader: 'ts', target: 'es2022' }).code,
  "swc's standard decorators": (source) =>
    swc(source, {
      jsc: {
        target: 'es2022',
        parser: { syntax: 'typescript', decorators: true },
        transform: { decoratorVersion: '2022-03' },
      },
    }).code,
};

/** The default export of a module's code. */
export async function evaluate<T>(code: string): Promise<T> {
  return (await import(`data:text/javascript,${encodeURIComponent(code)}`)).default;
}
