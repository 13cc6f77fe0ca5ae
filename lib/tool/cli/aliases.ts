// ts-node ignores `paths` and `baseUrl`, so projects pair it with a tool that follows them. Here the compiler does.
import { createRequire, isBuiltin } from 'node:module';
import { isAbsolute, resolve } from 'node:path';
import type ts from 'typescript';
import { isDeclarationPath, isRelative } from '../generate/paths.js';

/** Plain data, since Node's hooks for `import` run on a thread of their own. */
export interface Aliases {
  /** A file of the project, from which its TypeScript is found. */
  readonly file: string;
  readonly options: ts.CompilerOptions;
}

/** Gives the project's own file that an import leads to, if it is an alias for one. */
export type AliasFollower = (specifier: string, importer: string) => string | undefined;

export function followerOf({ file, options }: Aliases): AliasFollower {
  const compiler = createRequire(file)('typescript') as typeof ts;
  return (specifier, importer) => {
    const mayBeAlias = !isRelative(specifier) && !isAbsolute(specifier) && !isBuiltin(specifier);
    if (!mayBeAlias || /[\\/]node_modules[\\/]/.test(importer)) return undefined;
    const found = compiler.resolveModuleName(specifier, importer, options, compiler.sys).resolvedModule;
    const isSource = found && !found.isExternalLibraryImport && !isDeclarationPath(found.resolvedFileName);
    return isSource ? resolve(found.resolvedFileName) : undefined;
  };
}
