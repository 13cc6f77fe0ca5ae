// The token of `Repository<T>` as a whole. A file cannot export another's type and a value of its own under one name,
// so the tokens file has an alias, which must repeat the type parameters with their constraints and defaults.
import type ts from 'typescript';
import type { Readers } from '../constructors/readers.js';
import { tokenFor } from '../constructors/services.js';
import { openTypeOf } from '../constructors/type-names.js';
import type { Code, GeneratedToken, Piece } from '../output/code.js';
import type { Referrer } from '../output/references.js';
import { typeDefaultOf } from '../project/outline.js';
import type { Project } from '../project/project.js';

/** It is `undefined` unless the symbol is a generic type in its own right, as opposed to another name for one. */
export function openTokenFor(
  { project, types, names }: Readers,
  references: Referrer,
  symbol: ts.Symbol,
): GeneratedToken | undefined {
  const parameters = types.typeParameterNodesOf(symbol);
  if (!parameters.length || names.isBuiltIn(symbol)) return undefined;
  if (names.mentionsOf(types.unfold(types.declaredBy(symbol)))[0]?.symbol !== symbol) return undefined;
  const head = names.of({ symbol, typeArguments: [] });
  const typeParameters = parameters.map((parameter) => {
    const { name, constraint } = parameter;
    const fallback = typeDefaultOf(parameter);
    const code = [
      name.text,
      ...(constraint ? [' extends ', ...copyOf(project, references, constraint)] : []),
      ...(fallback ? [' = ', ...copyOf(project, references, fallback)] : []),
    ];
    return { name: name.text, code };
  });
  const name = types.takes(symbol, 0) ? `Open${head.name}` : head.name;
  return { ...tokenFor({ ...openTypeOf(head), name }), typeParameters };
}

/** The type as it is written, with each name in it imported anew. */
function copyOf(project: Project, references: Referrer, root: ts.Node): Code {
  const { syntax } = project;
  const { text } = root.getSourceFile();
  const code: Piece[] = [];
  let copied = root.getStart();
  function replace(start: number, name: ts.Node, end = name.end): void {
    const symbol = project.symbolAt(name);
    if (!symbol || symbol.flags & syntax.SymbolFlags.TypeParameter || !project.declarationOf(symbol)) return;
    code.push(text.slice(copied, start), ...references.to(symbol, 'type'));
    copied = end;
  }
  function visit(node: ts.Node): void {
    if (syntax.isImportTypeNode(node) && node.qualifier && !node.isTypeOf) {
      replace(node.getStart(), node.qualifier);
      node.typeArguments?.forEach(visit);
      return;
    }
    if (syntax.isTypeReferenceNode(node)) replace(node.getStart(), node.typeName);
    else if (syntax.isTypeQueryNode(node)) {
      let name = node.exprName;
      while (syntax.isQualifiedName(name)) name = name.left;
      replace(name.getStart(), name);
    }
    node.forEachChild(visit);
  }
  visit(root);
  return [...code, text.slice(copied, root.end).replaceAll('\r\n', '\n')];
}
