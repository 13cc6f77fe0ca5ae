// Node's hooks that make `import` follow aliases. The build makes this a file of its own, beside the command.
import type { InitializeHook, ResolveHook } from 'node:module';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { followerOf, type Aliases, type AliasFollower } from './aliases.js';

let follow: AliasFollower;

export const initialize: InitializeHook<Aliases> = (aliases) => {
  follow = followerOf(aliases);
};

export const resolve: ResolveHook = (specifier, context, next) => {
  const { parentURL } = context;
  const path = parentURL?.startsWith('file:') && follow(specifier, fileURLToPath(parentURL));
  return next(path ? pathToFileURL(path).href : specifier, context);
};
