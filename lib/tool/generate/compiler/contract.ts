// What the generator asks of TypeScript. Versions 5.4 to 6 run in this process, and 7 in one of its own. Their syntax
// trees and checkers are so alike that the types of version 6 describe both; this file lists what we use of them.
import type ts from 'typescript';
import type { Finding } from '../errors.js';

/** The enums have other values in each version, so they are always read from the compiler in use. */
export type Syntax = Pick<
  typeof ts,
  | 'ObjectFlags'
  | 'SignatureKind'
  | 'SymbolFlags'
  | 'SyntaxKind'
  | 'TypeFlags'
  | 'isArrayLiteralExpression'
  | 'isArrayTypeNode'
  | 'isArrowFunction'
  | 'isAsExpression'
  | 'isBinaryExpression'
  | 'isCallExpression'
  | 'isClassDeclaration'
  | 'isClassExpression'
  | 'isConditionalExpression'
  | 'isDecorator'
  | 'isExportAssignment'
  | 'isExportDeclaration'
  | 'isExpressionWithTypeArguments'
  | 'isExternalModuleReference'
  | 'isForOfStatement'
  | 'isFunctionExpression'
  | 'isFunctionTypeNode'
  | 'isIdentifier'
  | 'isImportDeclaration'
  | 'isImportTypeNode'
  | 'isLiteralTypeNode'
  | 'isModuleDeclaration'
  | 'isNamedExports'
  | 'isNamedImports'
  | 'isNonNullExpression'
  | 'isObjectLiteralExpression'
  | 'isParameter'
  | 'isParenthesizedExpression'
  | 'isParenthesizedTypeNode'
  | 'isPropertyAccessExpression'
  | 'isPropertyAssignment'
  | 'isQualifiedName'
  | 'isSatisfiesExpression'
  | 'isShorthandPropertyAssignment'
  | 'isSourceFile'
  | 'isSpreadAssignment'
  | 'isSpreadElement'
  | 'isStringLiteral'
  | 'isTypeAliasDeclaration'
  | 'isTypeLiteralNode'
  | 'isTypeOperatorNode'
  | 'isTypeQueryNode'
  | 'isTypeReferenceNode'
  | 'isUnionTypeNode'
  | 'isVariableDeclaration'
  | 'isVariableStatement'
>;

export type Checker = Pick<
  ts.TypeChecker,
  | 'getAliasedSymbol'
  | 'getBaseTypes'
  | 'getDeclaredTypeOfSymbol'
  | 'getDefaultFromTypeParameter'
  | 'getExportSymbolOfSymbol'
  | 'getExportsOfModule'
  | 'getImmediateAliasedSymbol'
  | 'getIndexInfosOfType'
  | 'getNonNullableType'
  | 'getPropertiesOfType'
  | 'getPropertyOfType'
  | 'getReturnTypeOfSignature'
  | 'getShorthandAssignmentValueSymbol'
  | 'getSignaturesOfType'
  | 'getSymbolAtLocation'
  | 'getTypeArguments'
  | 'getTypeAtLocation'
  | 'getTypeFromTypeNode'
  | 'getTypeOfSymbol'
  | 'isArrayType'
  | 'isTupleType'
  | 'isTypeAssignableTo'
>;

/** A tsconfig.json, with what it extends. */
export interface Config {
  readonly path: string;
  readonly files: readonly string[];
  readonly options: ts.CompilerOptions;
  readonly references: readonly ts.ProjectReference[] | undefined;
}

/** The project at one moment. */
export interface Program {
  readonly syntax: Syntax;
  readonly checker: Checker;
  sourceFile(path: string): ts.SourceFile | undefined;
  syntaxErrorsIn(files: readonly ts.SourceFile[]): Finding[];
  /** Many at once, since each call to version 7 crosses to its process. */
  symbolsAt(nodes: readonly ts.Node[]): (ts.Symbol | undefined)[];
  declarationsOf(symbol: ts.Symbol): readonly ts.Declaration[];
  declarationOfSignature(signature: ts.Signature): ts.Declaration | undefined;
  aliasOf(type: ts.Type): { symbol: ts.Symbol; typeArguments: readonly ts.Type[] } | undefined;
  /** What the `@implements` tags of a class in a JavaScript file name, unless they are among its clauses already. */
  implementsTagsOf(declaration: ts.Node): readonly ts.ExpressionWithTypeArguments[];
  /** The members of a union or intersection. */
  membersOf(type: ts.Type): readonly ts.Type[];
  /** The type parameters of a class's or interface's declared type. */
  typeParametersOf(type: ts.Type): readonly ts.Type[];
}

export interface LoadRequest {
  readonly config: Config;
  /** Files to read beside those of the config. */
  readonly extraFiles: readonly string[];
  /** Text that stands in for files, whether or not they exist. */
  readonly drafts: ReadonlyMap<string, string>;
  /** No file has appeared or gone since the last load, so imports still lead where they did. */
  readonly hasSameFiles: boolean;
}

export interface Compiler {
  readConfig(path: string): Config;
  /** The program that was loaded before may not be used afterwards. */
  load(request: LoadRequest): Program;
  close(): void;
}

/** The codes for an unknown option or value, and for a project with no files. None of them hides a type from us. */
export const harmlessConfigErrors: readonly number[] = [5023, 5025, 6046, 18002, 18003];
