import type ts from 'typescript';
import { writtenNameOf } from '../project/outline.js';
import type { Project } from '../project/project.js';

/**
 * The `name` that one of the project's classes or functions has until a minifier changes it; `undefined` where that is
 * not certain. A cache store's keys hold this name, so it must not be any other.
 */
export function declaredNameOf(project: Project, symbol: ts.Symbol): string | undefined {
  const { checker, program, syntax } = project;
  const declarations = program.declarationsOf(symbol).filter((each) => !each.getSourceFile().isDeclarationFile);
  if (!declarations.some((each) => project.owns(each))) return undefined;
  const ownName = checker.getPropertyOfType(checker.getTypeOfSymbol(symbol), 'name');
  if (ownName && project.owns(project.declarationOf(ownName)!)) return undefined;
  if (symbol.flags & (syntax.SymbolFlags.Class | syntax.SymbolFlags.Function)) {
    return writtenNameOf(syntax, declarations[0]);
  }
  const variable = declarations.find(syntax.isVariableDeclaration);
  const value = variable?.initializer;
  const isDefinition =
    value && (syntax.isClassExpression(value) || syntax.isFunctionExpression(value) || syntax.isArrowFunction(value));
  return isDefinition ? (writtenNameOf(syntax, value) ?? writtenNameOf(syntax, variable)) : undefined;
}
