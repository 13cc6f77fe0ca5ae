// Compares the published types with the snapshot in api/. With --update, writes the snapshot instead.
import { join } from 'node:path';
import ts from 'typescript';
import { failOn, run, scratchFolder, step, write } from '../support/check.js';
import { entries, root } from '../support/project.js';

const typesOf = ({ name }) => join(root, `dist/${name}.d.ts`);
const program = ts.createProgram(entries.map(typesOf), { module: ts.ModuleKind.NodeNext, types: [] });
const checker = program.getTypeChecker();
const printer = ts.createPrinter({ removeComments: true });

const original = (symbol) => (symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol);
const byName = (a, b) => a.name.localeCompare(b.name, 'en');

/** The top-level statements of ours that declare a symbol: several for overloads, none for a member or a built-in. */
function statementsOf(symbol) {
  return (original(symbol).declarations ?? [])
    .map((declaration) => (ts.isVariableDeclaration(declaration) ? declaration.parent.parent : declaration))
    .filter(({ parent }) => parent && ts.isSourceFile(parent) && join(parent.fileName).startsWith(join(root, 'dist')));
}

function* nodesIn(node) {
  yield node;
  const children = [];
  node.forEachChild((child) => void children.push(child));
  for (const child of children) yield* nodesIn(child);
}

const nodesOf = (symbol) => statementsOf(symbol).flatMap((statement) => [...nodesIn(statement)]);

function print(symbol, prefix) {
  const statements = statementsOf(symbol).map((statement) =>
    printer
      .printNode(ts.EmitHint.Unspecified, statement, statement.getSourceFile())
      .replace(/^(export )?(declare )?/, prefix)
      .replace(/^ +(private (?!constructor)|#private).*\n/gm, ''),
  );
  if (symbol.name !== original(symbol).name) statements.unshift(`// Exported as ${symbol.name}:`);
  return statements.join('\n');
}

const exportsOf = (entry) =>
  checker.getExportsOfModule(checker.getSymbolAtLocation(program.getSourceFile(typesOf(entry)))).sort(byName);
const exported = new Set(entries.flatMap(exportsOf).map(original));

/** Types that users cannot import, but that shape the signatures of these exports. */
function helpersOf(symbols) {
  const reached = new Set(symbols.map(original));
  for (const symbol of reached) {
    for (const identifier of nodesOf(symbol).filter(ts.isIdentifier)) {
      const named = checker.getSymbolAtLocation(identifier);
      if (named && statementsOf(named).length > 0 && !exported.has(original(named))) reached.add(original(named));
    }
  }
  return [...reached].filter((symbol) => !exported.has(symbol)).sort(byName);
}

function snapshotOf(entry) {
  const helpers = helpersOf(exportsOf(entry)).map((symbol) => print(symbol, ''));
  const parts = [
    `// The public API of ${entry.specifier}. Written by \`npm run api:update\`.`,
    ...exportsOf(entry).map((symbol) => print(symbol, 'export ')),
    ...(helpers.length > 0 ? ['// Not exported, but part of the signatures above:', ...helpers] : []),
  ];
  return `${parts.join('\n\n')}\n`;
}

await step(`each of ${exported.size} exports has a doc comment`, () => {
  failOn(
    [...exported].filter((symbol) => symbol.getDocumentationComment(checker).length === 0).map(({ name }) => name),
  );
});

await step('no public type holds `any`', () => {
  const holdsAny = (symbol) => nodesOf(symbol).some(({ kind }) => kind === ts.SyntaxKind.AnyKeyword);
  failOn([...exported, ...helpersOf([...exported])].filter(holdsAny).map(({ name }) => name));
});

const folder = process.argv.includes('--update') ? join(root, 'api') : scratchFolder();
for (const entry of entries) write(join(folder, `${entry.name}.api.txt`), snapshotOf(entry));
await step('the API matches api/ (after an intended change: npm run api:update)', () => {
  for (const file of entries.map(({ name }) => `${name}.api.txt`)) {
    const paths = [join('api', file), join(folder, file)];
    run('git', ['diff', '--no-index', '--ignore-cr-at-eol', '--exit-code', ...paths], { cwd: root });
  }
});
