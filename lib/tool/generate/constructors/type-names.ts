import type ts from 'typescript';
import { Unwirable } from '../errors.js';
import { identifierFrom, joined, pascalCase, stringLiteral, type Code, type TypeName } from '../output/code.js';
import type { References } from '../output/references.js';
import { compareText } from '../paths.js';
import { intrinsicNameOf, type Project } from '../project/project.js';
import type { Origin, Origins } from '../tokens/identity.js';
import { type Mention, type UnfoldedType, type WrittenType, type WrittenTypes } from './written-types.js';

/** A type that contains itself, such as `type Tree = Branch<Tree>`, would otherwise be spelt out for ever. */
const deepestArgument = 8;

/** Gives a type its name, its identity, and the code that writes it in the tokens file. */
export class TypeNames {
  readonly #project: Project;
  readonly #types: WrittenTypes;
  readonly #origins: Origins;
  readonly #references: References;
  readonly #declared = new Map<ts.Symbol, TypeName>();

  constructor(project: Project, types: WrittenTypes, origins: Origins, references: References) {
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

  /** The names that a type goes by, with its declaration first and the outermost alias last. */
  mentionsOf({ nominal, aliases }: UnfoldedType): Mention[] {
    return [...(nominal ? [nominal] : []), ...aliases.toReversed()];
  }

  of({ symbol, typeArguments }: Mention, depth = 0): TypeName {
    const declared = this.#ofDeclaration(symbol);
    if (!typeArguments.length) return declared;
    const names = typeArguments.map((each) => this.#ofArgument(each, depth + 1));
    return {
      code: [...declared.code, '<', ...joined(names.map(({ code }) => code)), '>'],
      name: `${declared.name}Of${names.map(({ name }) => pascalCase(name)).join('And')}`,
      text: `${declared.text}<${names.map(({ text }) => text).join(', ')}>`,
      homes: [declared, ...names].flatMap(({ homes }) => homes),
    };
  }

  #ofDeclaration(symbol: ts.Symbol): TypeName {
    let known = this.#declared.get(symbol);
    if (known) return known;
    const code = this.#references.to(symbol, 'type');
    const origin = this.#origins.of(symbol);
    known = { code, name: this.#plainNameOf(symbol, origin), text: origin.name, homes: [origin.home] };
    this.#declared.set(symbol, known);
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

  #ofArgument(written: WrittenType, depth: number): TypeName {
    if (depth > deepestArgument) throw this.#nameless(written);
    const unfolded = this.#types.unfold(written);
    const name = this.#ofDefined(unfolded, depth);
    if (!name) throw this.#nameless(written);
    return unfolded.admitsUndefined ? unionOf([name, keyword('undefined')]) : name;
  }

  #ofDefined(unfolded: UnfoldedType, depth: number): TypeName | undefined {
    const { program, syntax } = this.#project;
    const { TypeFlags } = syntax;
    const { type, bindings } = unfolded;
    if (type.flags & TypeFlags.TypeParameter) throw openGeneric(type);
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
    return unionOf(defined.map((each) => this.#ofArgument(each, depth + 1)));
  }

  #nameless({ node }: WrittenType): Unwirable {
    const written = node ? ` ${node.getText().replace(/\s+/g, ' ')}` : '';
    return new Unwirable(`the type argument${written} has no name`, 'Export a type alias for it, and use that');
  }
}

export function openGeneric(typeParameter: ts.Type): Unwirable {
  return new Unwirable(
    `the type parameter ${typeParameter.getSymbol()?.name} is open`,
    'Register a subclass that fills it in',
  );
}

function keyword(text: string): TypeName {
  return { code: [text], name: text, text, homes: [] };
}

/** The members are sorted, since neither the way it was written nor the compiler's own order may matter. */
function unionOf(members: readonly TypeName[]): TypeName {
  const sorted = members.toSorted((a, b) => compareText(a.text, b.text) || compareText(a.homes.join(), b.homes.join()));
  return {
    code: joined(
      sorted.map(({ code }) => code),
      ' | ',
    ),
    name: sorted.map(({ name }) => pascalCase(name)).join('Or'),
    text: sorted.map(({ text }) => text).join(' | '),
    homes: sorted.flatMap(({ homes }) => homes),
  };
}
