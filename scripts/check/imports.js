// Holds lib/ to its layout: imports point one way, never in a circle, and the outer folders use only the public API.
import { posix } from 'node:path';
import ts from 'typescript';
import { failOn, step } from '../support/check.js';
import { filesIn, read } from '../support/project.js';

const core = ['services', 'lifetimes', 'parameters', 'interception', 'mixins', 'container', 'modules', 'diagnostics'];
const layers = ['common', ...core, 'index.ts', 'interceptors', 'integrations', 'generate', 'cli'];
const onPublicApi = ['interceptors', 'integrations'];

const layerOf = (file) => file.split('/')[1];

/** The project's own files that a file imports, types included. */
function importsOf(file) {
  return ts
    .preProcessFile(read(file))
    .importedFiles.filter(({ fileName }) => fileName.startsWith('.'))
    .map(({ fileName }) => posix.join(posix.dirname(file), fileName.replace(/\.js$/, '.ts')));
}

const sources = filesIn('lib').filter((file) => file.endsWith('.ts'));
const graph = new Map(sources.map((file) => [file, importsOf(file)]));

function importsWhere(test) {
  return sources.flatMap((file) =>
    graph
      .get(file)
      .filter((imported) => test(layerOf(file), layerOf(imported)))
      .map((imported) => `${file} imports ${imported}`),
  );
}

function cycles() {
  const found = [];
  const visited = new Set();
  function visit(file, trail) {
    if (trail.includes(file)) found.push([...trail.slice(trail.indexOf(file)), file].join(' -> '));
    if (visited.has(file)) return;
    visited.add(file);
    for (const imported of graph.get(file) ?? []) visit(imported, [...trail, file]);
  }
  for (const file of sources) visit(file, []);
  return found;
}

await step(`each of ${sources.length} files belongs to a layer`, () => {
  failOn(sources.filter((file) => !layers.includes(layerOf(file))));
});
await step(`a layer imports only from those before it: ${layers.join(', ')}`, () => {
  failOn(importsWhere((from, to) => layers.indexOf(to) > layers.indexOf(from)));
});
await step(`${onPublicApi.join(' and ')} reach the core through lib/index.ts alone`, () => {
  failOn(importsWhere((from, to) => onPublicApi.includes(from) && core.includes(to)));
});
await step('no files import each other in a circle', () => failOn(cycles()));
