import type ts from 'typescript';
import type { Project } from './project.js';

/** The tokens file gives each open token this type. By it they are known in other packages, even in bundled declarations. */
export const openTokenType = 'OpenToken';

/** The generic interface, class or alias that a generated open token stands for; `undefined` for any other symbol. */
export function typeBehindOpenToken(project: Project, symbol: ts.Symbol): ts.Symbol | undefined {
  const { program, syntax } = project;
  const { TypeAlias, Variable } = syntax.SymbolFlags;
  if (!(symbol.flags & TypeAlias) || !(symbol.flags & Variable)) return undefined;
  const declarations = program.declarationsOf(symbol);
  // A bundler may add a suffix to the name.
  if (!declarations.find(syntax.isVariableDeclaration)?.type?.getText().startsWith(openTokenType)) return undefined;
  const body = declarations.find(syntax.isTypeAliasDeclaration)?.type;
  return body && syntax.isTypeReferenceNode(body) ? project.symbolAt(body.typeName) : undefined;
}
