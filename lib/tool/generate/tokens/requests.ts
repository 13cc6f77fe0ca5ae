import type ts from 'typescript';
import { forEachDescendant } from '../project/outline.js';
import type { Import, Project } from '../project/project.js';

/** The names that the project imports from the tokens file, each with the first place that does. */
export function requestedNames(project: Project, tokensFile: ts.SourceFile): Map<string, ts.Node> {
  const { syntax, checker } = project;
  const passesOnAll = ({ node: { parent } }: Import): boolean =>
    syntax.isExportDeclaration(parent) && !parent.exportClause;
  const sources = new Set([tokensFile]);
  const requests = new Map<string, ts.Node>();
  for (const source of sources) {
    const imports = project.imports.filter(({ target }) => target === source);
    // Of a barrel's names, ours are those that come from the tokens file, and those that nothing exports yet.
    const exported = source !== tokensFile && imports[0] ? checker.getExportsOfModule(imports[0].module!) : [];
    const others = exported.filter((symbol) => project.declarationOf(symbol)?.getSourceFile() !== tokensFile);
    const otherNames = new Set(others.map(({ name }) => name));
    for (const each of imports) {
      if (passesOnAll(each)) sources.add(each.from);
      for (const name of namesImportedBy(project, each)) {
        if (!otherNames.has(name.text) && !requests.has(name.text)) requests.set(name.text, name);
      }
    }
  }
  return requests;
}

/** Where the import names an export: in its braces, or after the dot of its namespace. */
export function namesImportedBy({ syntax }: Project, { node, from }: Import): (ts.MemberName | ts.StringLiteral)[] {
  const { parent } = node;
  if (syntax.isImportTypeNode(parent.parent)) {
    const { qualifier } = parent.parent;
    return qualifier && syntax.isIdentifier(qualifier) ? [qualifier] : [];
  }
  const clause = syntax.isImportDeclaration(parent)
    ? parent.importClause?.namedBindings
    : syntax.isExportDeclaration(parent)
      ? parent.exportClause
      : undefined;
  if (!clause) return [];
  if (syntax.isNamedImports(clause) || syntax.isNamedExports(clause)) {
    return [...clause.elements].map((element) => element.propertyName ?? element.name);
  }
  const names: ts.MemberName[] = [];
  const isNamespace = (each: ts.Node): boolean => syntax.isIdentifier(each) && each.text === clause.name.text;
  forEachDescendant(from, (each) => {
    if (syntax.isPropertyAccessExpression(each) && isNamespace(each.expression)) names.push(each.name);
    else if (syntax.isQualifiedName(each) && isNamespace(each.left)) names.push(each.right);
  });
  return names;
}
