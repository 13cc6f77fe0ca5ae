// Follows an argument back to the classes that it can hold. Its type alone will not do: the compiler gives
// `[SqlOrders, SqlUsers]` the type of just one of them if the two have the same shape.
import type ts from 'typescript';
import { outlineOf } from '../project/outline.js';
import type { Project } from '../project/project.js';

/** A class, or the expression at which the trail to one was lost, and its type. */
export type ClassValue = { readonly symbol: ts.Symbol } | { readonly lostAt: ts.Node; readonly type: ts.Type };

export class ClassValues {
  readonly #project: Project;
  /** The declarations being followed, so that a function that calls itself ends the trail. */
  readonly #trail = new Set<ts.Node>();

  constructor(project: Project) {
    this.#project = project;
  }

  /** The classes that the expression can be. */
  of(expression: ts.Node): ClassValue[] {
    return this.#follow(expression, 0);
  }

  /** The classes in an array, an object or a namespace. */
  inside(expression: ts.Node): ClassValue[] {
    return this.#follow(expression, 1);
  }

  /** @param levels How many arrays or objects lie between the expression and the classes. */
  #follow(node: ts.Node, levels: number): ClassValue[] {
    const { syntax, checker } = this.#project;
    if (
      syntax.isParenthesizedExpression(node) ||
      syntax.isAsExpression(node) ||
      syntax.isSatisfiesExpression(node) ||
      syntax.isNonNullExpression(node) ||
      syntax.isExpressionWithTypeArguments(node)
    ) {
      return this.#follow(node.expression, levels);
    }
    if (syntax.isConditionalExpression(node)) {
      return [node.whenTrue, node.whenFalse].flatMap((branch) => this.#follow(branch, levels));
    }
    if (syntax.isBinaryExpression(node) && /^(\?\?|\|\|)$/.test(node.operatorToken.getText())) {
      return [node.left, node.right].flatMap((side) => this.#follow(side, levels));
    }
    if (syntax.isSpreadElement(node) || syntax.isSpreadAssignment(node))
      return this.#follow(node.expression, levels + 1);
    if (syntax.isPropertyAssignment(node)) return this.#follow(node.initializer, levels);
    if (levels && syntax.isArrayLiteralExpression(node)) {
      return [...node.elements].flatMap((element) => this.#follow(element, levels - 1));
    }
    if (levels && syntax.isObjectLiteralExpression(node)) {
      return [...node.properties].flatMap((property) => this.#follow(property, levels - 1));
    }
    if (levels && syntax.isCallExpression(node) && syntax.isPropertyAccessExpression(node.expression)) {
      const { expression: receiver, name } = node.expression;
      if (name.text === 'filter') return this.#follow(receiver, levels);
      if (node.expression.getText() === 'Object.values' && node.arguments[0])
        return this.#follow(node.arguments[0], levels);
    }
    // `handlers[kind]` may be any of them.
    if (node.kind === syntax.SyntaxKind.ElementAccessExpression) {
      return this.#follow((node as ts.ElementAccessExpression).expression, levels + 1);
    }
    const named = syntax.isShorthandPropertyAssignment(node)
      ? checker.getShorthandAssignmentValueSymbol(node)
      : syntax.isIdentifier(node) || syntax.isPropertyAccessExpression(node)
        ? checker.getSymbolAtLocation(node)
        : undefined;
    const followed = named && this.#followSymbol(this.#project.resolve(named), node, levels);
    return followed ?? this.#inType(checker.getTypeAtLocation(node), node, levels);
  }

  #followSymbol(symbol: ts.Symbol, node: ts.Node, levels: number): ClassValue[] | undefined {
    const { syntax, checker, program } = this.#project;
    if (symbol.flags & syntax.SymbolFlags.Class) return levels ? [] : [{ symbol }];
    if (levels && symbol.flags & syntax.SymbolFlags.ValueModule) {
      // A module's other exports are no classes, and that is nothing to report.
      return checker
        .getPropertiesOfType(checker.getTypeOfSymbol(symbol))
        .map((member) => this.#project.resolve(member))
        .flatMap(
          (each) =>
            this.#followSymbol(each, node, levels - 1) ?? this.#inType(checker.getTypeOfSymbol(each), node, levels - 1),
        )
        .filter((value) => 'symbol' in value);
    }
    const declaration = program.declarationsOf(symbol).findLast((each) => !syntax.isTypeAliasDeclaration(each));
    if (!declaration) return undefined;
    if (this.#trail.has(declaration)) return [];
    this.#trail.add(declaration);
    try {
      return this.#followDeclaration(symbol, declaration, levels);
    } finally {
      this.#trail.delete(declaration);
    }
  }

  #followDeclaration(symbol: ts.Symbol, declaration: ts.Node, levels: number): ClassValue[] | undefined {
    const { syntax, checker } = this.#project;
    if (syntax.isParameter(declaration)) return this.#argumentsFor(declaration, levels);
    if (syntax.isPropertyAssignment(declaration) || syntax.isShorthandPropertyAssignment(declaration)) {
      return this.#follow(declaration, levels);
    }
    if (!syntax.isVariableDeclaration(declaration)) return undefined;
    const statement = declaration.parent.parent;
    if (syntax.isForOfStatement(statement)) return this.#follow(statement.expression, levels + 1);
    const { initializer } = declaration;
    const type = checker.getTypeOfSymbol(symbol);
    // The variable is all the name that a class expression, a mixin's result or a library's constructor has.
    const makesClass = initializer
      ? syntax.isClassExpression(initializer) || syntax.isCallExpression(initializer)
      : declaration.getSourceFile().isDeclarationFile;
    if (!levels && makesClass && this.#constructs(type) && !this.#declaredClassOf(type)) return [{ symbol }];
    const later = this.#putInLater(symbol, declaration, levels);
    if (!initializer) return later.length ? later : undefined;
    // Its type may show classes that get there in yet other ways.
    const inType = this.#inType(type, declaration, levels).filter((value) => 'symbol' in value);
    return [...this.#follow(initializer, levels), ...later, ...inType];
  }

  /** What the variable's own file assigns to it, or pushes onto it. */
  #putInLater(symbol: ts.Symbol, declaration: ts.VariableDeclaration, levels: number): ClassValue[] {
    const { syntax } = this.#project;
    const { assignments, calls } = outlineOf(syntax, declaration.getSourceFile());
    const isVariable = (node: ts.Node): boolean =>
      syntax.isIdentifier(node) && node.text === symbol.name && this.#project.symbolAt(node) === symbol;
    const assigned = assignments.filter(({ left }) => isVariable(left)).map(({ right }) => right);
    const pushed = calls
      .filter(({ name }) => levels && /^(push|unshift)$/.test(name.text))
      .filter(
        ({ call: { expression } }) =>
          syntax.isPropertyAccessExpression(expression) && isVariable(expression.expression),
      )
      .flatMap(({ call }) => [...call.arguments]);
    return [
      ...assigned.flatMap((each) => this.#follow(each, levels)),
      ...pushed.flatMap((each) => this.#follow(each, levels - 1)),
    ];
  }

  /** What the project passes for a parameter of one of its own functions, or of a callback of `forEach` or `map`. */
  #argumentsFor(parameter: ts.ParameterDeclaration, levels: number): ClassValue[] | undefined {
    const { syntax, files } = this.#project;
    const owner = parameter.parent;
    const position = [...owner.parameters].indexOf(parameter);
    const outer = owner.parent;
    if (syntax.isCallExpression(outer) && syntax.isPropertyAccessExpression(outer.expression)) {
      const iterates = position === 0 && /^(forEach|map)$/.test(outer.expression.name.text);
      return iterates ? this.#follow(outer.expression.expression, levels + 1) : undefined;
    }
    const name = syntax.isVariableDeclaration(outer) ? outer.name : owner.name;
    const symbol = name && this.#project.symbolAt(name);
    const calls = files
      .flatMap((file) => outlineOf(syntax, file).calls)
      .filter((each) => each.name.text === symbol?.name && this.#project.symbolAt(each.name) === symbol);
    if (!calls.length) return undefined;
    return calls.flatMap(({ call }) =>
      parameter.dotDotDotToken
        ? [...call.arguments].slice(position).flatMap((each) => this.#follow(each, Math.max(levels - 1, 0)))
        : [...call.arguments].slice(position, position + 1).flatMap((each) => this.#follow(each, levels)),
    );
  }

  #inType(type: ts.Type, node: ts.Node, levels: number): ClassValue[] {
    const { syntax, checker, program } = this.#project;
    const { TypeFlags } = syntax;
    if (type.flags & TypeFlags.Union)
      return program.membersOf(type).flatMap((each) => this.#inType(each, node, levels));
    if (type.flags & (TypeFlags.Any | TypeFlags.Unknown | TypeFlags.TypeParameter | TypeFlags.NonPrimitive)) {
      return [{ lostAt: node, type }];
    }
    if (!levels) {
      const symbol = this.#declaredClassOf(type);
      return symbol ? [{ symbol }] : this.#constructs(type) ? [{ lostAt: node, type }] : [];
    }
    if (!(type.flags & TypeFlags.Object)) return [];
    const items =
      checker.isArrayType(type) || checker.isTupleType(type)
        ? checker.getTypeArguments(type as ts.TypeReference)
        : [
            ...checker.getPropertiesOfType(type).map((property) => checker.getTypeOfSymbol(property)),
            ...checker
              .getIndexInfosOfType(type)
              .map((info) => info.type ?? (info as { valueType?: ts.Type }).valueType),
          ];
    return items.flatMap((item) => this.#inType(item, node, levels - 1));
  }

  /** The class that `typeof Class` is the type of. */
  #declaredClassOf(type: ts.Type): ts.Symbol | undefined {
    const { syntax } = this.#project;
    const symbol = type.getSymbol();
    if (!symbol || !(symbol.flags & syntax.SymbolFlags.Class) || !this.#constructs(type)) return undefined;
    // Each call of a function makes anew the class that is declared in it.
    const declaration = this.#project.declarationOf(symbol)!;
    const isSingle = syntax.isClassDeclaration(declaration) && declaration.parent.kind !== syntax.SyntaxKind.Block;
    return isSingle ? this.#project.resolve(symbol) : undefined;
  }

  #constructs(type: ts.Type): boolean {
    return this.#project.checker.getSignaturesOfType(type, this.#project.syntax.SignatureKind.Construct).length > 0;
  }
}
