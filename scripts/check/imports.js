// Holds lib/ to its layout: imports point one way, never in a circle, and the outer folders use only the public API.
import { posix } from 'node:path';
import ts from 'typescript';
import { failOn, step } from '../support/check.js';
import { filesIn, read } from '../support/project.js';

// The files at the top of lib/container are its public contracts, apart from the builder, which joins the phases.
const container = [
  'container',
  'container/registering',
  'container/planning',
  'container/resolving',
  'container/builder.ts',
];
const core = ['services', 'parameters', 'interception', 'mixins', 'lifetimes', ...container, 'modules', 'diagnostics'];
const layers = ['common', ...core, 'index.ts', 'interceptors', 'integrations', 'generate', 'cli'];
const onPublicApi = ['interceptors', 'integrations'];

function layerOf(file) {
  const [, folder, next, deeper] = file.split('/');
  return folder === 'container' && (deeper || next === 'builder.ts') ? `${folder}/${next}` : folder;
}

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

/** Storing a function in something imported would let an earlier file call a later one without importing it. */
function lateBindings(file) {
  const source = ts.createSourceFile(file, read(file), ts.ScriptTarget.Latest, true);
  const imported = source.statements
    .filter(ts.isImportDeclaration)
    .flatMap(({ importClause }) => importClause?.namedBindings?.elements ?? [importClause?.namedBindings ?? {}])
    .map(({ name }) => name?.text);
  const rootOf = (node) => (node.expression ? rootOf(node.expression) : node.text);
  const found = [];
  (function visit(node) {
    const isAssignment = ts.isBinaryExpression(node) && node.operatorToken.getText().match(/^(\?\?|\|\|)?=$/);
    const isCodeOrAtLoad = isAssignment && (ts.isFunctionLike(node.right) || node.parent.parent === source);
    if (isCodeOrAtLoad && imported.includes(rootOf(node.left))) found.push(`${file} sets ${node.left.getText()}`);
    node.forEachChild(visit);
  })(source);
  return found;
}

await step(`each of ${sources.length} files belongs to a layer`, () => {
  failOn(sources.filter((file) => !layers.includes(layerOf(file))));
});
await step(`a layer imports only from those before it: ${layers.join(', ')}`, () => {
  failOn(importsWhere((from, to) => layers.indexOf(to) > layers.indexOf(from)));
});
await step(`${onPublicApi.join(' and ')} reach the core through lib/entries/index.ts alone`, () => {
  failOn(importsWhere((from, to) => onPublicApi.includes(from) && core.includes(to)));
});
await step('no files import each other in a circle', () => failOn(cycles()));
await step('no file gets round these rules by filling in what it imports', () => failOn(sources.flatMap(lateBindings)));
