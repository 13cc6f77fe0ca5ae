import type ts from 'typescript';
import { Unwirable } from '../errors.js';
import { identifierFrom, joined, pascalCase, stringLiteral, type Code, type TypeName } from '../output/code.js';
import type { Referrer } from '../output/references.js';
import { compareText } from '../paths.js';
import { intrinsicNameOf, type Project } from '../project/project.js';
import { identityOf, type Origin, type Origins } from '../tokens/identity.js';
import { type Mention, type UnfoldedType, type WrittenType, type WrittenTypes } from './written-types.js';

/** A type that contains itself, such as `type Tree = Branch<Tree>`, would otherwise be spelt out for ever. */
const deepestArgument = 8;

/** What a type argument was, when it got its name. */
export interface NamedArgument {
  /** The class, interface, enum or alias that it is named after. */
  readonly symbol: ts.Symbol | undefined;
  /** It is `undefined` where the checker has the type only in terms of some type parameter. */
  readonly type: ts.Type | undefined;
}

/** Gives a type its name, its identity, and the code that writes it in the tokens file. */
export class TypeNames {
  readonly #project: Project;
  readonly #types: WrittenTypes;
  readonly #origins: Origins;
  readonly #references: Referrer;
  readonly #declared = new Map<ts.Symbol, TypeName>();
  readonly #symbols = new Map<TypeName, ts.Symbol>();
  readonly #arguments = new Map<string, NamedArgument>();
  #openParameters: readonly ts.Node[] = [];

  constructor(project: Project, types: WrittenTypes, origins: Origins, references: Referrer) {
    this.#project = project;
    this.#types = types;
    this.#origins = origins;
    this.#references = references;
  }

  /** Whether the language or the platform declares it, as with `Date`, `Map` and `AbortSignal`. */
  isBuiltIn(symbol: ts.Symbol): boolean {
    const project = this.#project;
    return (
      !!this.#origins.globalNameOf(symbol) &&
      !project.program.declarationsOf(symbol).every((each) => project.owns(each))
    );
  }

  /**
   * Tries the declaration itself first, so that every alias of it gives the same answer. An alias is the answer only
   * where what it stands for cannot be written. If nothing can, the first failure is thrown.
   */
  firstOf<T>(mentions: readonly Mention[], describe: (mention: Mention) => T): T | undefined {
    let failure: Unwirable | undefined;
    for (const mention of mentions) {
      try {
        return describe(mention);
      } catch (error) {
        if (!(error instanceof Unwirable) || error.isUnresolved) throw error;
        failure ??= error;
      }
    }
    if (failure) throw failure;
    return undefined;
  }

  /** Does the work with these type parameters as slots, which the container fills. At other times they have no name. */
  withSlots<T>(typeParameters: readonly ts.Node[], work: () => T): T {
    const outer = this.#openParameters;
    this.#openParameters = typeParameters;
    try {
      return work();
    } finally {
      this.#openParameters = outer;
    }
  }

  argumentNamed(name: TypeName): NamedArgument | undefined {
    return this.#arguments.get(identityOf(name));
  }

  /** The declaration behind a name that has no type arguments, such as a `head`. */
  symbolNamed(name: TypeName): ts.Symbol | undefined {
    return this.#symbols.get(name);
  }

  /** The names that a type goes by, with its declaration first and the outermost alias last. */
  mentionsOf({ nominal, aliases }: UnfoldedType): Mention[] {
    return [...(nominal ? [nominal] : []), ...aliases.toReversed()];
  }

  of({ symbol, typeArguments }: Mention, depth = 0): TypeName {
    const declared = this.#ofDeclaration(symbol);
    if (!typeArguments.length) return declared;
    return applied(
      declared,
      typeArguments.map((each) => this.ofArgument(each, depth + 1)),
    );
  }

  #ofDeclaration(symbol: ts.Symbol): TypeName {
    let known = this.#declared.get(symbol);
    if (known) return known;
    const code = this.#references.to(symbol, 'type');
    const origin = this.#origins.of(symbol);
    known = { code, name: this.#plainNameOf(symbol, origin), text: origin.name, homes: [origin.home] };
    this.#declared.set(symbol, known);
    this.#symbols.set(known, symbol);
    return known;
  }

  /** A library's type goes by its public name, since a bundler may have renamed the declaration. */
  #plainNameOf(symbol: ts.Symbol, origin: Origin): string {
    const project = this.#project;
    if (project.owns(project.declarationOf(symbol)!) && project.nameOf(symbol) !== 'default')
      return project.nameOf(symbol);
    return identifierFrom(
      origin.name === 'default' ? origin.home.split(/[:/]/).at(-1)! : origin.name.split('.').at(-1)!,
    );
  }

  ofArgument(written: WrittenType, depth = 0): TypeName {
    if (depth > deepestArgument) throw this.#nameless(written);
    const unfolded = this.#types.unfold(written);
    const defined = this.#ofDefined(unfolded, depth);
    if (!defined) throw this.#nameless(written);
    const name = unfolded.admitsUndefined ? unionOf([defined, keyword('undefined')]) : defined;
    if (!this.argumentNamed(name)?.type) {
      const { type, bindings } = unfolded.admitsUndefined ? written : unfolded;
      const symbol = this.symbolNamed(name.head ?? name);
      this.#arguments.set(identityOf(name), { symbol, type: name.parts && bindings.size ? undefined : type });
    }
    return name;
  }

  #ofDefined(unfolded: UnfoldedType, depth: number): TypeName | undefined {
    const { program, syntax } = this.#project;
    const { TypeFlags } = syntax;
    const { type, bindings } = unfolded;
    if (type.flags & TypeFlags.TypeParameter) {
      const slot = this.#openParameters.indexOf(this.#project.declarationOf(type.getSymbol()!)!);
      if (slot < 0) throw openGeneric(type);
      return { ...keyword(`?${slot}`), slot };
    }
    if (type.flags & TypeFlags.Any) return keyword('any');
    if (type.flags & TypeFlags.Boolean) return keyword('boolean');
    if (type.flags & TypeFlags.BooleanLiteral) {
      return keyword(intrinsicNameOf(type) ?? String((type as unknown as { value: boolean }).value));
    }
    const intrinsicName = intrinsicNameOf(type);
    if (intrinsicName) return keyword(intrinsicName);

    const item = this.#types.itemOf(unfolded);
    const name = this.firstOf(this.mentionsOf(unfolded), (mention) =>
      this.of(item && mention === unfolded.nominal ? { ...mention, typeArguments: [item] } : mention, depth),
    );
    if (name) return name;
    if (type.flags & TypeFlags.EnumLiteral && !(type.flags & TypeFlags.Union)) {
      return this.#ofDeclaration(type.getSymbol()!);
    }
    if (type.flags & (TypeFlags.StringLiteral | TypeFlags.NumberLiteral)) {
      const { value } = type as ts.StringLiteralType | ts.NumberLiteralType;
      const code: Code = typeof value === 'string' ? stringLiteral(value) : [String(value)];
      return { code, name: pascalCase(String(value)), text: JSON.stringify(value), homes: [] };
    }
    if (!(type.flags & TypeFlags.Union)) return undefined;
    const { node } = unfolded;
    const members =
      node && syntax.isUnionTypeNode(node)
        ? [...node.types].map((each) => this.#types.at(each, bindings))
        : program.membersOf(type).map((each) => ({ type: each, node: undefined, bindings }));
    const defined = members.filter((each) => !(each.type.flags & TypeFlags.Undefined));
    return unionOf(defined.map((each) => this.ofArgument(each, depth + 1)));
  }

  #nameless({ node }: WrittenType): Unwirable {
    const written = node ? ` ${node.getText().replace(/\s+/g, ' ')}` : '';
    return new Unwirable(`the type argument${written} has no name`, 'Export a type alias for it, and use that');
  }
}

function openGeneric(typeParameter: ts.Type): Unwirable {
  return new Unwirable(
    `the type parameter ${typeParameter.getSymbol()?.name} is open`,
    'Only a class that is registered with an open token can leave it open. Else fill it in, as with a subclass',
  );
}

/** Whether the container must fill in or match some part of the type. */
export function isOpen({ slot, text, parts = [] }: TypeName): boolean {
  return slot !== undefined || text === wildcard.text || parts.some(isOpen);
}

/** The type, and each type inside it. */
export function partsOf(type: TypeName): TypeName[] {
  return [type, ...(type.parts ?? []).flatMap(partsOf)];
}

/** `Repository<User>` for `Repository` and `User`. */
export function applied(head: TypeName, parts: readonly TypeName[]): TypeName {
  return {
    code: [...head.code, '<', ...joined(parts.map(({ code }) => code)), '>'],
    name: `${head.name}Of${parts.map(({ name }) => pascalCase(name)).join('And')}`,
    text: `${head.text}<${parts.map(({ text }) => text).join(', ')}>`,
    homes: [head, ...parts].flatMap(({ homes }) => homes),
    head,
    parts,
  };
}

/** It matches any type argument. As the only one, it makes the open type, however many that takes. */
export const wildcard = keyword('?');

export function openTypeOf(head: TypeName): TypeName {
  return applied(head, [wildcard]);
}

function keyword(text: string): TypeName {
  return { code: [text], name: text, text, homes: [] };
}

/** The members are sorted, since neither the way it was written nor the compiler's own order may matter. */
function unionOf(members: readonly TypeName[]): TypeName {
  if (members.some(isOpen)) {
    throw new Unwirable('a type parameter is part of a union', 'Give the type parameter alone as the argument');
  }
  const sorted = members.toSorted((a, b) => compareText(a.text, b.text) || compareText(a.homes.join(), b.homes.join()));
  return {
    code: joined(
      sorted.map(({ code }) => code),
      ' | ',
    ),
    name: sorted.map(({ name }) => pascalCase(name)).join('Or'),
    text: sorted.map(({ text }) => text).join(' | '),
    homes: sorted.flatMap(({ homes }) => homes),
    parts: sorted,
  };
}
