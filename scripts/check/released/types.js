// Compiles the probes of a release's declarations against today's types.
import { readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import ts from 'typescript';
import { probesOf } from './probes.js';

const options = {
  strict: true,
  noEmit: true,
  skipLibCheck: true,
  target: ts.ScriptTarget.ES2022,
  module: ts.ModuleKind.NodeNext,
  lib: ['lib.es2023.d.ts', 'lib.esnext.disposable.d.ts'],
  types: ['node'],
};

const printer = ts.createPrinter({ removeComments: true });
const parse = (text) => ts.createSourceFile('types.d.ts', text, ts.ScriptTarget.Latest, true);
const isExported = (declaration) => (ts.getCombinedModifierFlags(declaration) & ts.ModifierFlags.Export) !== 0;
const specifierOf = (file) => JSON.stringify(file.replace(/\.d\.ts$/, '.js'));

function declarationsIn(text) {
  return parse(text)
    .statements.flatMap((statement) => statement.declarationList?.declarations ?? statement)
    .filter(({ name }) => name);
}

function print(declaration) {
  return printer
    .printNode(ts.EmitHint.Unspecified, declaration, declaration.getSourceFile())
    .replace(/^(export )?(declare )?/, '');
}

/** A file of types and all that it imports from its own package, nearest first. */
export function filesReachedFrom(file) {
  const reached = new Set([file]);
  for (const each of reached) {
    for (const { fileName } of ts.preProcessFile(readFileSync(each, 'utf8')).importedFiles) {
      if (fileName.startsWith('.')) reached.add(join(dirname(each), fileName.replace(/\.js$/, '.d.ts')));
    }
  }
  return [...reached];
}

/** Lets the probes import the brands and helper types that users cannot, under names that hide no lost export. */
function withHelpersExported(text) {
  const names = new Set(declarationsIn(text).map(({ name }) => name.text));
  return `${text}\nexport { ${[...names].map((name) => `${name} as ${name}$helper`).join(', ')} };`;
}

/** The lines of one entry's program, each with the label to report if it does not compile. */
function programOf({ snapshot, imports, today }, main) {
  const declarations = declarationsIn(snapshot);
  const lines = [];
  const known = new Set();
  const define = (name, code) => {
    if (!known.has(name)) lines.push({ label: name, code });
    known.add(name);
  };
  const importFrom = (file, name) => define(name, `import { ${name} } from ${specifierOf(file)};`);

  for (const [name, from] of Object.entries(imports)) define(name, `import type { ${name} } from '${from}';`);
  const exported = declarations.filter(isExported);
  for (const { name } of exported) importFrom(today, name.text);

  // TypeScript cannot relate two copies of a conditional type, so a helper type too stands for today's of that name.
  const todays = filesReachedFrom(today).flatMap((file) =>
    declarationsIn(readFileSync(file, 'utf8')).map((declaration) => ({ file, declaration })),
  );
  const probed = [...exported];
  for (const helper of declarations.filter((declaration) => !isExported(declaration))) {
    const name = helper.name.text;
    const namesakes = todays.filter(({ declaration }) => declaration.name.text === name);
    const unchanged = namesakes.find(({ declaration }) => print(declaration) === print(helper));
    const successor = unchanged ?? namesakes[0];
    if (successor) define(name, `import { ${name}$helper as ${name} } from ${specifierOf(successor.file)};`);
    else define(name, `declare ${ts.isVariableDeclaration(helper) ? 'const ' : ''}${print(helper)}`);
    if (successor && !unchanged) probed.push(helper);
  }

  const mentioned = new Set(snapshot.match(/\w+/g));
  for (const { name } of declarationsIn(main.snapshot).filter(isExported)) {
    if (mentioned.has(name.text)) importFrom(main.today, name.text);
  }

  const isUnchangedAlias = (released) =>
    ts.isTypeAliasDeclaration(released) && todays.some(({ declaration }) => print(declaration) === print(released));
  for (const declaration of probed.filter((each) => !isUnchangedAlias(each))) {
    lines.push(...probesOf(declaration, (name) => known.has(name)));
  }
  return lines.map(({ label, code }) => ({ label, code: code.replace(/\s+/g, ' ') }));
}

/**
 * Gives `{ label, reason }` for each released declaration that today's types break. An entry has its `specifier`, its
 * released `snapshot`, the `imports` that the snapshot needs from other packages, and the path of `today`'s types.
 * The first is the main entry.
 */
export function typeBreaks(entries) {
  const programs = new Map(
    entries.map((entry) => [entry.today.replace(/\.d\.ts$/, '-probes.ts'), programOf(entry, entries[0])]),
  );
  const ours = new Set(entries.flatMap(({ today }) => filesReachedFrom(today)));
  const host = ts.createCompilerHost(options);
  host.readFile = (path) => {
    const lines = programs.get(join(path));
    if (lines) return lines.map(({ code }) => code).join('\n');
    return ours.has(join(path)) ? withHelpersExported(ts.sys.readFile(path)) : ts.sys.readFile(path);
  };
  const program = ts.createProgram([...programs.keys()], options, host);

  return [...programs].flatMap(([path, lines], at) => {
    const file = program.getSourceFile(path);
    const errors = [...program.getSyntacticDiagnostics(file), ...program.getSemanticDiagnostics(file)];
    const breaks = errors.map(({ start, messageText }) => ({
      label: `${entries[at].specifier}: ${lines[file.getLineAndCharacterOfPosition(start).line].label}`,
      reason: ts.flattenDiagnosticMessageText(messageText, '\n'),
    }));
    return breaks.filter(({ label }, position) => breaks.findIndex((each) => each.label === label) === position);
  });
}
