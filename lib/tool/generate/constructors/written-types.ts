// The checker's types forget how they were written: `type Config = z.infer<typeof schema>` is just an object to it.
// So each type travels with the syntax that it came from, where there is any.
import type ts from 'typescript';
import { Unwirable } from '../errors.js';
import { isGeneratedPath } from '../output/files.js';
import { typeBehindOpenToken } from '../project/open-tokens.js';
import type { Project } from '../project/project.js';

/** What each type parameter of a base class or alias stands for. */
export type Bindings = ReadonlyMap<ts.Symbol, WrittenType>;

export interface WrittenType {
  readonly type: ts.Type;
  readonly node: ts.Node | undefined;
  readonly bindings: Bindings;
}

/** A class, interface, enum or alias, with the type arguments that differ from its defaults. */
export interface Mention {
  readonly symbol: ts.Symbol;
  readonly typeArguments: readonly WrittenType[];
  /** All that are written, whether or not they are the defaults. */
  readonly writtenArguments?: readonly WrittenType[];
}

/** A type, with its aliases followed and `undefined` taken out. */
export interface UnfoldedType extends WrittenType {
  readonly admitsUndefined: boolean;
  /** The class, interface or enum that it is. */
  readonly nominal: Mention | undefined;
  /** The aliases that lead to it, outermost first. */
  readonly aliases: readonly Mention[];
}

export const noBindings: Bindings = new Map();

/** No honest chain of aliases is this long, but one that leads back to itself is. */
const longestChain = 32;

export class WrittenTypes {
  readonly #project: Project;

  constructor(project: Project) {
    this.#project = project;
  }

  at(node: ts.Node, bindings: Bindings): WrittenType {
    return { type: this.#project.checker.getTypeFromTypeNode(node as ts.TypeNode), node, bindings };
  }

  /** The type that a class, interface or alias declares. */
  declaredBy(symbol: ts.Symbol): WrittenType {
    const { name } = this.#project.declarationOf(symbol) as ts.NamedDeclaration;
    return { type: this.#project.checker.getDeclaredTypeOfSymbol(symbol), node: name, bindings: noBindings };
  }

  isGeneric(symbol: ts.Symbol): boolean {
    return this.#typeParametersOf(symbol).length > 0;
  }

  /** The type parameters of a class, interface or alias, as they are written. */
  typeParameterNodesOf(symbol: ts.Symbol): ts.TypeParameterDeclaration[] {
    const declarations = this.#project.program.declarationsOf(symbol) as readonly ts.InterfaceDeclaration[];
    return [...(declarations.find(({ typeParameters }) => typeParameters)?.typeParameters ?? [])];
  }

  /** What each type parameter of the mentioned type stands for. */
  bindingsOf({ symbol, typeArguments, writtenArguments = typeArguments }: Mention): Bindings {
    return bind(noBindings, this.#typeParametersOf(symbol), writtenArguments);
  }

  /** Whether the symbol can be written with this many type arguments. */
  takes(symbol: ts.Symbol, count: number): boolean {
    const parameters = this.#typeParametersOf(symbol);
    const hasDefault = (each: ts.Type): boolean => !!this.#project.checker.getDefaultFromTypeParameter(each);
    return count <= parameters.length && parameters.slice(count).every(hasDefault);
  }

  unfold(written: WrittenType): UnfoldedType {
    const { syntax, program } = this.#project;
    const aliases: Mention[] = [];
    let { type, node, bindings } = written;
    let admitsUndefined = false;
    let symbol;
    let lastNode = node;
    for (let step = 0; step < longestChain; step++) {
      const defined = this.#withoutUndefined(type);
      const bare = this.#bareNode(node);
      admitsUndefined ||= defined !== type || bare.admitsUndefined;
      [type, node] = [defined, bare.node];
      lastNode = node ?? lastNode;
      symbol = node && this.#symbolNamedBy(node);

      const parameter = type.flags & syntax.TypeFlags.TypeParameter ? type.getSymbol() : symbol;
      const bound = parameter && bindings.get(parameter);
      if (bound) {
        ({ type, node, bindings } = bound);
        continue;
      }
      const body = symbol && this.#bodyOf(symbol);
      if (!symbol || !body) break;
      const typeArguments = (argumentNodesOf(node) ?? []).map((each) => this.at(each, bindings));
      const parameters = this.#typeParametersOf(symbol);
      // A token's own type is only another way to write the interface.
      const { fileName, isDeclarationFile } = body.getSourceFile();
      if ((!isGeneratedPath(fileName) || isDeclarationFile) && !typeBehindOpenToken(this.#project, symbol)) {
        aliases.push(this.#mention(symbol, typeArguments));
        if (!this.#passesThrough(body)) {
          [node, lastNode] = [undefined, body];
          break;
        }
      }
      [node, bindings] = [body, bind(bindings, parameters, typeArguments)];
    }
    if (this.#project.isUnresolved(type, lastNode)) throw unresolved(written.node);

    const nominal = this.#nominalOf({ type, node, bindings }, symbol);
    const alias = aliases.length || nominal || type.flags & syntax.TypeFlags.Any ? undefined : program.aliasOf(type);
    if (alias) {
      const typeArguments = alias.typeArguments.map((each) => ({ type: each, node: undefined, bindings }));
      aliases.push(this.#mention(alias.symbol, typeArguments));
    }
    return { type, node, bindings, admitsUndefined, nominal, aliases };
  }

  admitsUndefined({ type, node }: WrittenType): boolean {
    const { program, syntax } = this.#project;
    const members = type.flags & syntax.TypeFlags.Union ? program.membersOf(type) : [];
    return members.some(({ flags }) => flags & syntax.TypeFlags.Undefined) || this.#bareNode(node).admitsUndefined;
  }

  /** The `T` of a type that is written `T | null`; any other type as it is. */
  withoutNull(written: WrittenType): WrittenType {
    const { syntax } = this.#project;
    const { NullKeyword, UndefinedKeyword } = syntax.SyntaxKind;
    const { node, bindings } = written;
    if (!node || !syntax.isUnionTypeNode(node)) return written;
    const isEmpty = (member: ts.Node): boolean =>
      member.kind === UndefinedKeyword || (syntax.isLiteralTypeNode(member) && member.literal.kind === NullKeyword);
    const [only, ...others] = [...node.types].filter((member) => !isEmpty(member));
    return only && !others.length ? this.at(only, bindings) : written;
  }

  /** The type of an array's items; `undefined` for anything else. */
  itemOf({ type, node, bindings }: UnfoldedType): WrittenType | undefined {
    const { checker, syntax } = this.#project;
    if (!checker.isArrayType(type)) return undefined;
    const itemNode = node && (syntax.isArrayTypeNode(node) ? node.elementType : argumentNodesOf(node)?.[0]);
    return { type: checker.getTypeArguments(type as ts.TypeReference)[0]!, node: itemNode, bindings };
  }

  /** Adds what the type parameters of a base class stand for, where `node` is the `extends` clause that names it. */
  bindingsOfBase(base: ts.Type, node: ts.Node | undefined, bindings: Bindings): Bindings {
    const symbol = base.getSymbol()!;
    const parameters = this.#typeParametersOf(symbol);
    const nodes = node && this.#symbolNamedBy(node) === symbol ? argumentNodesOf(node) : undefined;
    return bind(bindings, parameters, this.#typeArgumentsOf(base, parameters, nodes, bindings));
  }

  #nominalOf({ type, node, bindings }: WrittenType, written: ts.Symbol | undefined): Mention | undefined {
    const { syntax, checker } = this.#project;
    const { ObjectFlags, SymbolFlags, TypeFlags } = syntax;
    if (written && written.flags & SymbolFlags.Enum) return { symbol: written, typeArguments: [] };
    const isInstance =
      type.flags & TypeFlags.Object &&
      (type as ts.ObjectType).objectFlags & (ObjectFlags.ClassOrInterface | ObjectFlags.Reference);
    if (!isInstance && !(type.flags & TypeFlags.EnumLike)) return undefined;
    const found = type.getSymbol();
    const symbol = found && checker.getExportSymbolOfSymbol(found);
    if (!symbol || !(symbol.flags & (SymbolFlags.Class | SymbolFlags.Interface | SymbolFlags.Enum))) return undefined;
    const parameters = this.#typeParametersOf(symbol);
    const nodes = written === symbol ? (argumentNodesOf(node) ?? []) : undefined;
    const typeArguments = this.#typeArgumentsOf(type, parameters, nodes, bindings).slice(0, nodes?.length);
    return this.#mention(symbol, typeArguments);
  }

  #mention(symbol: ts.Symbol, writtenArguments: readonly WrittenType[]): Mention {
    const typeArguments = this.#withoutDefaults(writtenArguments, this.#typeParametersOf(symbol));
    return { symbol, typeArguments, writtenArguments };
  }

  #typeArgumentsOf(
    type: ts.Type,
    parameters: readonly ts.Type[],
    nodes: readonly ts.Node[] | undefined,
    bindings: Bindings,
  ): WrittenType[] {
    // The checker may add the type of `this` at the end.
    const types = parameters.length ? this.#project.checker.getTypeArguments(type as ts.TypeReference) : [];
    return types.slice(0, parameters.length).map((each, at) => ({ type: each, node: nodes?.[at], bindings }));
  }

  /** `Log` and `Log<string>` are one service if `string` is the default. */
  #withoutDefaults(typeArguments: readonly WrittenType[], parameters: readonly ts.Type[]): readonly WrittenType[] {
    const typeOf = ({ type, bindings }: WrittenType): ts.Type => {
      const bound = type.flags & this.#project.syntax.TypeFlags.TypeParameter && bindings.get(type.getSymbol()!);
      return bound ? typeOf(bound) : type;
    };
    const types = typeArguments.map(typeOf);
    const last = types.findLastIndex((type, at) => {
      const fallback = parameters[at] && this.#project.checker.getDefaultFromTypeParameter(parameters[at]);
      return !fallback || type !== (types[parameters.indexOf(fallback)] ?? fallback);
    });
    return typeArguments.slice(0, last + 1);
  }

  #typeParametersOf(symbol: ts.Symbol): readonly ts.Type[] {
    const { checker, program, syntax } = this.#project;
    if (symbol.flags & (syntax.SymbolFlags.Class | syntax.SymbolFlags.Interface)) {
      return program.typeParametersOf(checker.getDeclaredTypeOfSymbol(symbol));
    }
    const nodes = program.declarationsOf(symbol).find(syntax.isTypeAliasDeclaration)?.typeParameters ?? [];
    return [...nodes].map((node) => checker.getTypeAtLocation(node));
  }

  /** What an alias stands for. */
  #bodyOf(symbol: ts.Symbol): ts.TypeNode | undefined {
    const { program, syntax } = this.#project;
    if (!(symbol.flags & syntax.SymbolFlags.TypeAlias)) return undefined;
    return program.declarationsOf(symbol).find(syntax.isTypeAliasDeclaration)?.type;
  }

  /**
   * Whether an alias with this body may be just another name. `Handler<User>` is a type in its own right, but
   * `Pick<User, 'id'>` or `z.infer<typeof user>` computes one, whose only name is the alias.
   */
  #passesThrough(body: ts.Node): boolean {
    const { syntax } = this.#project;
    const { node } = this.#bareNode(body);
    const symbol = node && argumentNodesOf(node) && this.#symbolNamedBy(node);
    const inner = symbol && this.#bodyOf(symbol);
    if (!inner || this.#project.isFromTenon(symbol)) return true;
    const isReference = syntax.isTypeReferenceNode(inner) && inner.pos !== body.pos && this.#passesThrough(inner);
    return isReference || syntax.isFunctionTypeNode(inner) || syntax.isTypeLiteralNode(inner);
  }

  #symbolNamedBy(node: ts.Node): ts.Symbol | undefined {
    const { syntax } = this.#project;
    let name;
    if (syntax.isIdentifier(node)) name = node;
    else if (syntax.isTypeReferenceNode(node)) name = node.typeName;
    else if (syntax.isExpressionWithTypeArguments(node)) name = node.expression;
    else if (syntax.isImportTypeNode(node) && !node.isTypeOf) name = node.qualifier;
    return name && this.#project.symbolAt(name);
  }

  /** Takes off parentheses, `readonly` and `| undefined`. Without `strictNullChecks`, only the syntax shows the last. */
  #bareNode(
    node: ts.Node | undefined,
    admitsUndefined = false,
  ): { node: ts.Node | undefined; admitsUndefined: boolean } {
    const { syntax } = this.#project;
    const { ReadonlyKeyword, UndefinedKeyword } = syntax.SyntaxKind;
    if (!node) return { node, admitsUndefined };
    if (
      syntax.isParenthesizedTypeNode(node) ||
      (syntax.isTypeOperatorNode(node) && node.operator === ReadonlyKeyword)
    ) {
      return this.#bareNode(node.type, admitsUndefined);
    }
    const defined = syntax.isUnionTypeNode(node) ? node.types.filter(({ kind }) => kind !== UndefinedKeyword) : [];
    return defined.length === 1 ? this.#bareNode(defined[0], true) : { node, admitsUndefined };
  }

  #withoutUndefined(type: ts.Type): ts.Type {
    const { checker, program, syntax } = this.#project;
    if (!(type.flags & syntax.TypeFlags.Union)) return type;
    const members = program.membersOf(type);
    const defined = members.filter(({ flags }) => !(flags & syntax.TypeFlags.Undefined));
    if (defined.length === 1) return defined[0]!;
    const keepsAll = defined.length === members.length || defined.some(({ flags }) => flags & syntax.TypeFlags.Null);
    return keepsAll ? type : checker.getNonNullableType(type);
  }
}

/** A type that cannot be found looks like `any`, which would leave the parameter unwired. */
function unresolved(node: ts.Node | undefined): Unwirable {
  const name = node ? `the type ${node.getText()}` : 'its type';
  return new Unwirable(`the compiler cannot find ${name}`, 'Mend the error that tsc reports there', true);
}

function argumentNodesOf(node: ts.Node | undefined): readonly ts.Node[] | undefined {
  const nodes = (node as ts.NodeWithTypeArguments | undefined)?.typeArguments;
  return nodes && [...nodes];
}

function bind(outer: Bindings, parameters: readonly ts.Type[], typeArguments: readonly WrittenType[]): Bindings {
  const bindings = new Map(outer);
  typeArguments.slice(0, parameters.length).forEach((each, at) => bindings.set(parameters[at]!.getSymbol()!, each));
  return bindings;
}
