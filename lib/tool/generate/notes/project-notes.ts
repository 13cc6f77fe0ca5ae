// What the user should know about files that are right as they are, and what may explain an error.
import type ts from 'typescript';
import type { Readers } from '../constructors/readers.js';
import type { Finding } from '../errors.js';
import { tokensIn, type Code, type GeneratedToken } from '../output/code.js';
import type { Entry } from '../output/wiring-file.js';
import { relativePath } from '../paths.js';
import { outlineOf } from '../project/outline.js';
import type { Project } from '../project/project.js';
import type { Registrations } from '../registrations/registrations.js';

/** The wiring imports each class's file. Where that is one program's main file, any other program would start it too. */
export function notesOnEntryPoints(
  project: Project,
  symbols: readonly ts.Symbol[],
  users: readonly ts.SourceFile[],
  testFiles: ReadonlySet<ts.SourceFile>,
): Finding[] {
  const imports = project.imports.filter(({ from, isTypeOnly }) => !isTypeOnly && !testFiles.has(from));
  const imported = new Set(imports.map(({ target }) => target));
  return symbols.flatMap((symbol) => {
    const declaration = project.declarationOf(symbol)!;
    const file = declaration.getSourceFile();
    if (imported.has(file) || file.isDeclarationFile || !project.owns(file)) return [];
    const program = project.filesRunBy([file]);
    const other = users.find((user) => !program.has(user));
    if (!other) return [];
    const message =
      `The wiring imports this file for ${project.nameOf(symbol)}, ` +
      `so running ${relativePath(project.folder, other.fileName)} will run it too.\n` +
      'Move the class to a file of its own, or generate a pair of files for each entry point.';
    return [project.findingAt(declaration, message)];
  });
}

/** Whether the declaration's file does something when it loads, as opposed to only declaring things. */
export function isInProgram(project: Project, symbol: ts.Symbol): boolean {
  const { statements } = project.declarationOf(symbol)!.getSourceFile();
  return statements.some(({ kind }) => kind === project.syntax.SyntaxKind.ExpressionStatement);
}

/**
 * With `const RULE = token<Rule>(…)`, a `Rule[]` still gets the generated token. If nothing is registered as that, the
 * array is empty, and the build has no cause to complain.
 */
export function notesOnUnusedTokens(
  { project, services }: Readers,
  registrations: Registrations,
  wired: readonly Entry[],
  importedTokens: readonly GeneratedToken[],
): Finding[] {
  const exposed = wired.flatMap(({ symbol, interfaces }) =>
    registrations.exposesInterfacesOf(symbol) ? interfaces.flat() : [],
  );
  const supplied = new Set(identitiesIn([...importedTokens, ...exposed]));
  const excusable = wired.flatMap(({ dependencies = [] }) => dependencies.filter(acceptsAbsence).flat());
  const unsupplied = new Set(identitiesIn(excusable).filter((identity) => !supplied.has(identity)));
  const calls = project.files.flatMap((file) => outlineOf(project.syntax, file).calls);
  return calls.flatMap(({ call, name }) => {
    const [typeNode] = name.text === 'token' ? (call.typeArguments ?? []) : [];
    const generated = typeNode && services.generatedTokenAt(typeNode);
    if (!generated || !unsupplied.has(generated.identity)) return [];
    const { text, name: tokenName } = generated.type;
    const message =
      `Parameters of type ${text} get the generated token, not this one, and nothing seems to be registered as that.\n` +
      `Export this token under the name ${tokenName}, or register with the generated one.`;
    return [project.findingAt(call, message)];
  });
}

/** A package that is not installed or built yet is the usual cause of the errors in a file that imports it. */
export function notesOnMissingModules(project: Project, errors: readonly Finding[]): Finding[] {
  const files = new Set(errors.map(({ file }) => file));
  return project.imports
    .filter(({ module, from, node }) => !module && files.has(from.fileName) && !project.isUntypedModule(node))
    .map(({ node, specifier }) =>
      project.findingAt(node, `The compiler cannot find ${specifier}.\nIf it is a package, install or build it first.`),
    );
}

function acceptsAbsence(dependency: Code): boolean {
  return dependency.some(
    (piece) => typeof piece === 'object' && piece.kind === 'import' && /^(all|optional|index)$/.test(piece.exported),
  );
}

function identitiesIn(code: Code): string[] {
  return tokensIn(code).map(({ identity }) => identity);
}
