import nodeModule, { createRequire } from 'node:module';
import { pathToFileURL } from 'node:url';
import type ts from 'typescript';
import { followerOf, type AliasFollower } from './aliases.js';

interface TsNode {
  register(options: object): { readonly config: ts.ParsedCommandLine };
}

/** Makes both `import` and `require` go through the ts-node of the project that the file belongs to. */
export function startTsNode(file: string): void {
  const require = createRequire(file);
  // Only with this option does `require('./a.js')` find a.ts.
  const { options } = (require('ts-node') as TsNode).register({ experimentalResolver: true }).config;
  nodeModule.register(pathToFileURL(require.resolve('ts-node/esm')));
  if (!options.paths && !options.baseUrl) return;
  const aliases = { file, options };
  followAliasesInRequire(followerOf(aliases));
  nodeModule.register('./alias-hooks.js', import.meta.url, { data: aliases });
}

/** Node 20 has no hooks for `require`, so this wraps the function that ts-node and tsconfig-paths wrap too. */
function followAliasesInRequire(follow: AliasFollower): void {
  const loader = nodeModule as unknown as {
    _resolveFilename: (request: string, parent?: { filename?: string }, ...rest: unknown[]) => string;
  };
  const next = loader._resolveFilename.bind(loader);
  loader._resolveFilename = (request, parent, ...rest) => {
    const path = parent?.filename && follow(request, parent.filename);
    return next(path || request, parent, ...rest);
  };
}
