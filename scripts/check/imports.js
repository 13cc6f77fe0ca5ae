// Holds lib/ to its layout: imports point one way, never in a circle, and the outer folders use only the public API.
import { posix } from 'node:path';
import ts from 'typescript';
import { failOn, step } from '../support/check.js';
import { filesIn, read } from '../support/project.js';

// A layer is a folder, or a file that stands apart from its folder. A file belongs to the longest name that leads to it.
const shared = ['util', 'function-text', 'protocol'];
const core = [
  'services',
  'parameters',
  'settings',
  'interception',
  'interception/mixins',
  'lifetimes',
  // The files at the top of lib/container are its public contracts, apart from those that join the phases.
  'container',
  'container/registering',
  'container/planning',
  'container/checking',
  'container/plans.ts',
  'container/resolving',
  'container/builder.ts',
  'settings/app-settings-module.ts',
  'settings/typed-settings-module.ts',
  'diagnostics',
];
const outer = ['ambient', 'jit', 'settings/sources', 'aspects', 'web', 'inversify', 'generics', 'testing', 'react'];
const layers = [...shared, ...core, 'entries/index.ts', ...outer, 'tool', 'entries'];

function layerOf(file) {
  const leadsToFile = (layer) => `${file}/`.startsWith(`lib/${layer}/`);
  return layers.filter(leadsToFile).sort((a, b) => b.length - a.length)[0];
}

/** The files that may use what lib/function-text finds, each with its reason. Only the last lets it decide more. */
const usersOfFunctionText = {
  'lib/parameters/': 'the names of parameters',
  'lib/container/checking/': 'warnings',
  'lib/inversify/': 'the parameters that a subclass declares or inherits',
  'lib/web/express/': 'a released guess: whether `handle` of a four-parameter method is error middleware',
};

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

/** The calls in a file, each with the text of what is called and of its first argument. */
function callsIn(file) {
  const found = [];
  (function visit(node) {
    if (ts.isCallExpression(node)) found.push([node.expression.getText(), node.arguments[0]?.getText() ?? '']);
    node.forEachChild(visit);
  })(ts.createSourceFile(file, read(file), ts.ScriptTarget.Latest, true));
  return found;
}

/** The names of the keys that a file makes for all copies of Tenon. A key of another library's is that library's. */
function sharedKeysIn(file) {
  return callsIn(file).flatMap(([callee, name]) => {
    if (callee === 'oncePerProcess') return `tenon-di.${name.slice(1, -1)}`;
    return callee === 'Symbol.for' && !/^'(?!tenon)/.test(name) ? name.slice(1, -1) : [];
  });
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
await step(`${outer.join(' and ')} reach the core through lib/entries/index.ts alone`, () => {
  failOn(importsWhere((from, to) => outer.includes(from) && core.includes(to)));
});
await step('no files import each other in a circle', () => failOn(cycles()));
await step('no file gets round these rules by filling in what it imports', () => failOn(sources.flatMap(lateBindings)));
await step("only lib/function-text reads a function's text", () => {
  const readsText = (file) => /Function\.prototype\.toString|\[native code/.test(read(file));
  const readers = sources.filter(readsText);
  failOn(readers.length > 0 ? readers.filter((file) => layerOf(file) !== 'function-text') : ['No reader was found.']);
});
await step(`what it finds serves only: ${Object.values(usersOfFunctionText).join('; ')}`, () => {
  const mayUseText = (line) => Object.keys(usersOfFunctionText).some((path) => line.startsWith(path));
  const uses = importsWhere((from, to) => to === 'function-text' && from !== to);
  failOn([
    ...uses.filter((line) => !mayUseText(line)),
    ...Object.keys(usersOfFunctionText)
      .filter((path) => !uses.some((line) => line.startsWith(path)))
      .map((path) => `${path} is listed, but reads no text`),
  ]);
});
await step('every key that copies of Tenon share is made in lib/protocol, and listed in docs/architecture.md', () => {
  const page = read('docs/architecture.md');
  const faultsOf = (file) =>
    sharedKeysIn(file).flatMap((key) => {
      if (layerOf(file) !== 'protocol') return `${file} makes the key ${key}`;
      return key.includes('${') || page.includes(`\`${key.replace('tenon-di.', '')}\``) ? [] : `${key} is not listed`;
    });
  failOn(sources.flatMap(faultsOf));
});
