import type ts from 'typescript';
import type { Project } from '../project/project.js';
import { noBindings, type Bindings, type WrittenType, type WrittenTypes } from './written-types.js';

/** A class or one of its bases, with what its type parameters stand for. */
export interface Ancestor {
  readonly declaration: ts.ClassLikeDeclaration;
  readonly bindings: Bindings;
}

/** A type in an `extends` or `implements` clause. */
export type Heritage = WrittenType & { readonly node: ts.ExpressionWithTypeArguments };

/** The class of this instance type, then its bases. A mixin makes a base of several parts. */
export function lineageOf(project: Project, types: WrittenTypes, instanceType: ts.Type): Ancestor[] {
  const { checker, program, syntax } = project;
  function from(type: ts.Type, outer: Bindings, clause?: ts.Node): Ancestor[] {
    if (type.flags & syntax.TypeFlags.Intersection) {
      return program.membersOf(type).flatMap((part) => from(part, outer, clause));
    }
    const symbol = type.getSymbol();
    const declaration = (symbol ? program.declarationsOf(symbol) : []).find(
      (each) => syntax.isClassDeclaration(each) || syntax.isClassExpression(each),
    );
    if (!symbol || !declaration) return [];
    const bindings = clause ? types.bindingsOfBase(type, clause, outer) : outer;
    const [extended] = clauseOf(declaration, syntax.SyntaxKind.ExtendsKeyword);
    const bases = extended ? checker.getBaseTypes(checker.getDeclaredTypeOfSymbol(symbol) as ts.InterfaceType) : [];
    return [{ declaration, bindings }, ...bases.flatMap((base) => from(base, bindings, extended))];
  }
  return from(instanceType, noBindings);
}

/** What the class and its bases say that they implement. */
export function implementedBy(project: Project, lineage: readonly Ancestor[]): Heritage[] {
  return heritageIn(project, lineage, (declaration) => [
    ...clauseOf(declaration, project.syntax.SyntaxKind.ImplementsKeyword),
    ...project.program.implementsTagsOf(declaration),
  ]);
}

export function extendedBy(project: Project, lineage: readonly Ancestor[]): Heritage[] {
  return heritageIn(project, lineage, (declaration) => clauseOf(declaration, project.syntax.SyntaxKind.ExtendsKeyword));
}

/** The type itself, and each that it extends or implements, however far up. */
export function declaredSupertypesOf(project: Project, symbol: ts.Symbol): Set<ts.Symbol> {
  const found = new Set([symbol]);
  for (const each of found) {
    for (const declaration of project.program.declarationsOf(each) as ts.ClassLikeDeclaration[]) {
      const clauses = [...(declaration.heritageClauses ?? [])].flatMap(({ types }) => [...types]);
      for (const node of [...clauses, ...project.program.implementsTagsOf(declaration)]) {
        const type = project.checker.getTypeAtLocation(node);
        for (const named of [type.getSymbol(), project.program.aliasOf(type)?.symbol]) {
          if (named) found.add(project.resolve(named));
        }
      }
    }
  }
  return found;
}

function heritageIn(
  { checker }: Project,
  lineage: readonly Ancestor[],
  nodesOf: (declaration: ts.ClassLikeDeclaration) => readonly ts.ExpressionWithTypeArguments[],
): Heritage[] {
  return lineage.flatMap(({ declaration, bindings }) =>
    nodesOf(declaration).map((node) => ({ type: checker.getTypeAtLocation(node), node, bindings })),
  );
}

function clauseOf(
  { heritageClauses }: ts.ClassLikeDeclaration,
  keyword: ts.SyntaxKind,
): ts.ExpressionWithTypeArguments[] {
  return [...(heritageClauses?.find(({ token }) => token === keyword)?.types ?? [])];
}
