import ts from 'typescript';

/**
 * Marks the top-level code of a module as free of effects, which package.json promises for the whole package. The main
 * entry is one file, and a bundler would otherwise keep each class with a static block or a computed name, and each
 * value that a call makes, along with all that they use.
 */
export function markedAsPure(code) {
  const source = ts.createSourceFile('module.js', code, ts.ScriptTarget.Latest, true);
  const pure = (expression) => `/* @__PURE__ */ (() => (${expression}))()`;
  const edits = source.statements.flatMap((statement) => {
    if (ts.isClassDeclaration(statement) && runsCode(statement)) {
      const [, exported = '', text] = /^(export )?([^]*)/.exec(statement.getText());
      return [[statement, `${exported}const ${statement.name.text} = ${pure(text)};`]];
    }
    if (!ts.isVariableStatement(statement)) return [];
    return statement.declarationList.declarations
      .filter(({ initializer }) => initializer && runsCode(initializer))
      .map(({ initializer }) => [initializer, pure(initializer.getText())]);
  });
  return edits.reduceRight((text, [node, edit]) => text.slice(0, node.getStart()) + edit + text.slice(node.end), code);
}

/** Whether a bundler must assume that evaluating the node has an effect. */
function runsCode(node) {
  const kinds = [
    ts.isClassStaticBlockDeclaration,
    ts.isPropertyAccessExpression,
    ts.isSpreadElement,
    ts.isTemplateExpression,
  ];
  if (kinds.some((isKind) => isKind(node))) return true;
  if (node.name && ts.isComputedPropertyName(node.name)) return true;
  const isInstanceField =
    ts.isPropertyDeclaration(node) && !(ts.getCombinedModifierFlags(node) & ts.ModifierFlags.Static);
  if (ts.isFunctionLike(node) || isInstanceField) return false;
  const isCall = ts.isCallExpression(node) || ts.isNewExpression(node);
  if (isCall)
    return !node.getFullText().includes('@__PURE__') && !/^(new (Weak)?(Map|Set)|Symbol)\(/.test(node.getText());
  return !!node.forEachChild(runsCode);
}
