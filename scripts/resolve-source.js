// Specs and samples import `tenon-di` as users do. This module hook points that name at lib/, so they need no build.
const sourceFolders = { '': '', interceptors: 'interceptors/' };

export function resolve(specifier, context, next) {
  const match = /^tenon-di(?:\/(\w+))?$/.exec(specifier);
  if (!match) return next(specifier, context);
  const folder = sourceFolders[match[1] ?? ''] ?? `integrations/${match[1]}/`;
  return next(new URL(`../lib/${folder}index.ts`, import.meta.url).href, context);
}
