// What can be read from one file without the checker.
import type ts from 'typescript';
import type { Syntax } from '../compiler/contract.js';

export interface Outline {
  /** The string in each import, export, `require` and `import()`, and whether the compiler erases that statement. */
  readonly specifiers: readonly { readonly node: ts.StringLiteral; readonly isTypeOnly: boolean }[];
  /** Each call of something that has a name, with that name. */
  readonly calls: readonly { readonly call: ts.CallExpression; readonly name: ts.MemberName }[];
  readonly assignments: readonly ts.BinaryExpression[];
  /** The top-level variables that have a plain name. */
  readonly variables: readonly (ts.VariableDeclaration & { readonly name: ts.Identifier })[];
}

// Under `--watch`, a file that has not changed keeps its tree.
const outlines = new WeakMap<ts.SourceFile, Outline>();

export function outlineOf(syntax: Syntax, file: ts.SourceFile): Outline {
  if (!outlines.has(file)) outlines.set(file, readOutline(syntax, file));
  return outlines.get(file)!;
}

function readOutline(syntax: Syntax, file: ts.SourceFile): Outline {
  const specifiers: Outline['specifiers'][number][] = [];
  const calls: Outline['calls'][number][] = [];
  const assignments: ts.BinaryExpression[] = [];
  const add = (node: ts.Node | undefined, isTypeOnly: boolean): void => {
    if (node && syntax.isStringLiteral(node)) specifiers.push({ node, isTypeOnly });
  };
  forEachDescendant(file, (node) => {
    if (syntax.isImportDeclaration(node)) add(node.moduleSpecifier, importsOnlyTypes(syntax, node.importClause));
    else if (syntax.isExportDeclaration(node)) add(node.moduleSpecifier, node.isTypeOnly);
    else if (syntax.isExternalModuleReference(node)) add(node.expression, false);
    else if (syntax.isImportTypeNode(node) && syntax.isLiteralTypeNode(node.argument)) add(node.argument.literal, true);
    else if (syntax.isCallExpression(node)) {
      const callee = node.expression;
      if (callee.kind === syntax.SyntaxKind.ImportKeyword) add(node.arguments[0], false);
      else if (syntax.isPropertyAccessExpression(callee)) calls.push({ call: node, name: callee.name });
      else if (syntax.isIdentifier(callee)) calls.push({ call: node, name: callee });
    } else if (syntax.isBinaryExpression(node) && node.operatorToken.kind === syntax.SyntaxKind.EqualsToken) {
      assignments.push(node);
    }
  });
  const variables = file.statements
    .flatMap((statement) => (syntax.isVariableStatement(statement) ? [...statement.declarationList.declarations] : []))
    .filter((variable): variable is Outline['variables'][number] => syntax.isIdentifier(variable.name));
  return { specifiers, calls, assignments, variables };
}

/** Version 7 has only `phaseModifier`, and 5.4 only `isTypeOnly`. */
function importsOnlyTypes(syntax: Syntax, clause: ts.ImportClause | undefined): boolean {
  return !!clause && (clause.phaseModifier === syntax.SyntaxKind.TypeKeyword || !!clause.isTypeOnly);
}

/** Visits in source order. It keeps a stack of its own, since a long chain of calls or `+` is a very deep tree. */
export function forEachDescendant(root: ts.Node, visit: (node: ts.Node) => void): void {
  const waiting = [root];
  for (let node = waiting.pop(); node; node = waiting.pop()) {
    visit(node);
    const children: ts.Node[] = [];
    node.forEachChild((child) => void children.push(child));
    while (children.length) waiting.push(children.pop()!);
  }
}

/** The name that a declaration is written with, unless it is a pattern, computed or absent. */
export function writtenNameOf(syntax: Syntax, declaration: ts.Node | undefined): string | undefined {
  const name = (declaration as ts.NamedDeclaration | undefined)?.name;
  return name && syntax.isIdentifier(name) ? name.text : undefined;
}

/** The `c` of `a.b.c`, or the node itself. */
export function lastNameIn(syntax: Syntax, node: ts.Node): ts.Node {
  return syntax.isPropertyAccessExpression(node) ? node.name : node;
}

export function hasModifier(node: ts.Node, kind: ts.SyntaxKind): boolean {
  return !!(node as ts.ParameterDeclaration).modifiers?.some((modifier) => modifier.kind === kind);
}

/** Version 7 calls it `defaultType`. */
export function typeDefaultOf(parameter: ts.TypeParameterDeclaration): ts.TypeNode | undefined {
  return parameter.default ?? (parameter as { defaultType?: ts.TypeNode }).defaultType;
}
