import type ts from 'typescript';
import { orNothing, unlessUnwirable } from '../errors.js';
import { fromTenon, tokenIn, type Code, type GeneratedToken, type TypeName } from '../output/code.js';
import type { Referrer } from '../output/references.js';
import { typeBehindOpenToken } from '../project/open-tokens.js';
import { outlineOf } from '../project/outline.js';
import type { Project } from '../project/project.js';
import { identityOf } from '../tokens/identity.js';
import { isOpen, type TypeNames } from './type-names.js';
import { noBindings, type Mention, type UnfoldedType, type WrittenType, type WrittenTypes } from './written-types.js';

/** Finds the service that stands for a named type: its class, a token written by hand, or a generated one. */
export class Services {
  /** The tokens written by hand that were found to stand for a type. */
  readonly writtenInUse = new Set<ts.Symbol>();
  readonly #project: Project;
  readonly #types: WrittenTypes;
  readonly #names: TypeNames;
  readonly #references: Referrer;
  readonly #requested: ReadonlySet<string>;
  readonly #variablesByName = new Map<string, ts.VariableDeclaration[]>();

  /** @param requested The names that the project imports from the tokens file. */
  constructor(
    project: Project,
    types: WrittenTypes,
    names: TypeNames,
    references: Referrer,
    requested: ReadonlySet<string>,
  ) {
    this.#requested = requested;
    this.#project = project;
    this.#types = types;
    this.#names = names;
    this.#references = references;
    for (const variable of project.files.flatMap((file) => outlineOf(project.syntax, file).variables)) {
      const { text } = variable.name;
      this.#variablesByName.set(text, [...(this.#variablesByName.get(text) ?? []), variable]);
    }
  }

  /** It is `undefined` for a type with no name, or with only a built-in one. */
  of(unfolded: UnfoldedType): Code | undefined {
    const written = this.writtenTokenOf(unfolded);
    if (written) return written;
    const mentions = this.#mentionsOf(unfolded);
    // An alias of a class has no value that could be imported. So once its token is asked for, it is a service of its own.
    const alias = mentions[0] && this.#isPlainClass(mentions[0]) && this.#requestedAliasOf(unfolded);
    return this.#names.firstOf(alias ? [alias] : mentions, (each) => this.ofMention(each));
  }

  /** Whether the project has a token for the type, and so means to register it. */
  hasToken(unfolded: UnfoldedType): boolean {
    const isRequested = ({ symbol }: Mention): boolean => this.#requested.has(this.#project.nameOf(symbol));
    return !!this.writtenTokenOf(unfolded) || this.#mentionsOf(unfolded).some(isRequested);
  }

  /** The class that a symbol declares, as a value. */
  classOf(symbol: ts.Symbol): Code | undefined {
    return this.isClass(symbol) ? this.#references.to(symbol, 'value') : undefined;
  }

  /** The token that is declared beside the type, or beside one of its aliases, under the same name. */
  writtenTokenOf(unfolded: UnfoldedType): Code | undefined {
    const mention = this.#names.mentionsOf(unfolded).findLast(({ symbol, typeArguments }) => {
      if (!this.#isToken(symbol)) return false;
      // One token cannot serve both `Repository<User>` and `Repository<Order>`.
      return !typeArguments.length || this.typeCarriedBy(symbol)?.type === unfolded.type;
    });
    return mention && this.#useWritten(mention.symbol);
  }

  /** The generated token that stands for a type, if one does. */
  generatedTokenAt(node: ts.Node): GeneratedToken | undefined {
    return tokenIn(orNothing(() => this.of(this.#types.unfold(this.#types.at(node, noBindings)))));
  }

  /** The service of a class, interface or alias. */
  ofMention(mention: Mention): Code {
    if (this.#isPlainClass(mention)) {
      // This refuses an argument that the compiler cannot find, which looks like `any`.
      for (const each of mention.typeArguments) this.#types.unfold(each);
      const Class = this.#references.to(mention.symbol, 'value');
      if (!this.#types.isGeneric(mention.symbol)) return Class;
      // As a service, a generic class has `unknown` for its type arguments, where the parameter has their defaults.
      return [...Class, ' as ', fromTenon('Service'), '<typeof ', ...Class, '.prototype>'];
    }
    const type = this.#names.of(mention);
    if (isOpen(type)) return [{ kind: 'pattern', type }];
    const token = tokenFor(type);
    const written = this.#writtenElsewhere(token);
    return written ? this.#useWritten(written) : [token];
  }

  #useWritten(token: ts.Symbol): Code {
    this.writtenInUse.add(token);
    return this.#references.to(token, 'value');
  }

  #requestedAliasOf({ aliases }: UnfoldedType): Mention | undefined {
    return aliases.findLast(
      ({ symbol }) => this.#requested.has(this.#project.nameOf(symbol)) && !this.#types.isGeneric(symbol),
    );
  }

  /** A class whose type arguments say nothing is its own service. */
  #isPlainClass({ symbol, typeArguments }: Mention): boolean {
    const { TypeFlags } = this.#project.syntax;
    const saysNothing = ({ type }: WrittenType): boolean => !!(type.flags & (TypeFlags.Any | TypeFlags.Unknown));
    return this.isClass(symbol) && typeArguments.every(saysNothing);
  }

  #mentionsOf(unfolded: UnfoldedType): Mention[] {
    return this.#names.mentionsOf(unfolded).filter(({ symbol }) => !this.#names.isBuiltIn(symbol));
  }

  /** A token of the same name and type that the project keeps apart from the interface, as in a tokens.ts. */
  #writtenElsewhere({ type, identity }: GeneratedToken): ts.Symbol | undefined {
    const variables = this.#variablesByName.get(type.name);
    const symbols = variables?.flatMap(({ name }) => this.#project.checker.getSymbolAtLocation(name) ?? []);
    return symbols?.find((symbol) => {
      const carried = this.#isToken(symbol) && this.typeCarriedBy(symbol);
      const mentions = carried ? this.#mentionsOf(this.#types.unfold(carried)) : [];
      return mentions.some((each) => unlessUnwirable(() => identityOf(this.#names.of(each))) === identity);
    });
  }

  /** A library may declare a class as an interface and a constant that constructs it. */
  isClass(symbol: ts.Symbol): boolean {
    const { checker, syntax } = this.#project;
    if (symbol.flags & syntax.SymbolFlags.Class) return true;
    if (!(symbol.flags & syntax.SymbolFlags.Variable)) return false;
    return checker.getSignaturesOfType(checker.getTypeOfSymbol(symbol), syntax.SignatureKind.Construct).length > 0;
  }

  /** A symbol or a string is a service. Any other value of the type's name, such as a schema, is not. */
  #isToken(symbol: ts.Symbol): boolean {
    const { checker, program, syntax } = this.#project;
    const { TypeFlags } = syntax;
    if (!(symbol.flags & syntax.SymbolFlags.Variable) || typeBehindOpenToken(this.#project, symbol)) return false;
    const type = checker.getTypeOfSymbol(symbol);
    const parts = type.flags & TypeFlags.Intersection ? program.membersOf(type) : [type];
    return parts.some(({ flags }) => flags & (TypeFlags.ESSymbolLike | TypeFlags.StringLiteral));
  }

  /** The `T` of a `Token<T>`. */
  typeCarriedBy(symbol: ts.Symbol): WrittenType | undefined {
    const { checker, program, syntax } = this.#project;
    const alias = program.aliasOf(checker.getTypeOfSymbol(symbol));
    if (alias?.symbol.name !== 'Token' || !this.#project.isFromTenon(alias.symbol)) return undefined;
    const variable = program.declarationsOf(symbol).find(syntax.isVariableDeclaration);
    const written = (variable?.type ?? variable?.initializer) as ts.NodeWithTypeArguments | undefined;
    return { type: alias.typeArguments[0]!, node: written?.typeArguments?.[0], bindings: noBindings };
  }
}

export function tokenFor(type: TypeName): GeneratedToken {
  return { kind: 'token', identity: identityOf(type), type };
}
