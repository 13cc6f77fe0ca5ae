import type ts from 'typescript';
import { Unwirable } from '../errors.js';
import {
  callOf,
  fromTenon,
  joined,
  keyFor,
  stringLiteral,
  tokenIn,
  type Code,
  type Piece,
  type TypeName,
} from '../output/code.js';
import { typeDefaultOf } from '../project/outline.js';
import type { Project } from '../project/project.js';
import type { Services } from './services.js';
import { applied, isOpen, openTypeOf, wildcard, type TypeNames } from './type-names.js';
import { noBindings, type Mention, type UnfoldedType, type WrittenType, type WrittenTypes } from './written-types.js';

interface Dependency {
  readonly code: Code;
  /** Data has a service too, but an array or object of nothing else is a value to pass, not a set of services. */
  readonly kind: 'service' | 'data' | 'setting' | 'collection' | 'fields';
  /** The one service beneath the relationships. */
  readonly core?: TypedService;
}

interface TypedService {
  readonly code: Code;
  readonly type: ts.Type;
}

/** Where in a parameter's type we are. */
interface Place {
  readonly depth: number;
  /** What `Handler<any>` means here: every handler, as in an array; or its own token, as beneath an index by keys. */
  readonly any?: 'every' | 'own';
}

/** Tenon's types that hold a dependency, each with the function that injects it. */
const relationships = new Map([
  ['Ambient', fromTenon('ambient', 'tenon-di/ambient')],
  ['AsyncIndex', fromTenon('index')],
  ['Factory', fromTenon('factory')],
  ['Index', fromTenon('index')],
  ['Lazy', fromTenon('lazy')],
  ['Meta', fromTenon('meta')],
  ['Owned', fromTenon('owned')],
]);

const injectedTypes = new Set([...relationships.keys(), 'AppSetting', 'Scope', 'TypeArgument']);

/** A type that contains itself, such as `type Tree = Tree[]`, would otherwise be followed for ever. */
const deepestNesting = 16;

/** Decides what a parameter of each type is injected with. */
export class Dependencies {
  /** The service in each array, by the piece of code that begins the array. */
  readonly arrayItems = new Map<Piece, TypedService>();
  /** The declarations of the generic types that have an index by class. */
  readonly indexedByClass = new Set<ts.Symbol>();
  readonly #project: Project;
  readonly #types: WrittenTypes;
  readonly #names: TypeNames;
  readonly #services: Services;

  constructor(project: Project, types: WrittenTypes, names: TypeNames, services: Services) {
    this.#project = project;
    this.#types = types;
    this.#names = names;
    this.#services = services;
  }

  /** It is `undefined` where the type names no service, so that the parameter gets only its name. */
  forParameter(written: WrittenType, isOptional: boolean, defaultValue: ts.Expression | undefined): Code | undefined {
    const dependency = this.#for(written, { depth: 0 }, isOptional);
    if (!dependency || !defaultValue) return dependency?.code;
    // `all` and `fields` always give something, so the default would never apply.
    const isEmpty = this.#project.syntax.isObjectLiteralExpression(defaultValue) && !defaultValue.properties.length;
    return dependency.kind === 'collection' || (dependency.kind === 'fields' && !isEmpty) ? undefined : dependency.code;
  }

  #for(written: WrittenType, place: Place, isOptional = false): Dependency | undefined {
    if (place.depth > deepestNesting) return undefined;
    // `log: Log | null = null` is just another way to write an optional parameter.
    const unfolded = this.#types.unfold(isOptional ? this.#types.withoutNull(written) : written);
    const dependency = this.#forDefined(unfolded, { ...place, depth: place.depth + 1 });
    if (!dependency || dependency.kind === 'collection' || !(isOptional || unfolded.admitsUndefined)) return dependency;
    return { ...dependency, code: callOf('optional', dependency.code) };
  }

  #forDefined(unfolded: UnfoldedType, place: Place): Dependency | undefined {
    const { TypeFlags } = this.#project.syntax;
    const { type } = unfolded;
    if (type.flags & TypeFlags.TypeParameter) throw bareTypeParameter(type);
    const token = this.#services.writtenTokenOf(unfolded);
    if (token) return this.#forService(token, type);
    for (const name of ['String', 'Number', 'Boolean'] as const) {
      if (type.flags & TypeFlags[name]) return { code: [{ kind: 'global', name }], kind: 'data' };
    }
    if (type.flags & (TypeFlags.Any | TypeFlags.Unknown | TypeFlags.Never | TypeFlags.Void)) return undefined;

    const mentions = this.#names.mentionsOf(unfolded);
    const { symbol, typeArguments: [inner] = [] } = mentions[0] ?? {};
    // The outermost of Tenon's names counts, since one of them may be an alias of another.
    const ofTenon = mentions.findLast((each) => this.#project.isFromTenon(each.symbol));
    if (ofTenon && injectedTypes.has(ofTenon.symbol.name)) return this.#forTenonType(ofTenon, place);
    if (inner && symbol?.name === 'Readonly' && this.#names.isBuiltIn(symbol)) return this.#for(inner, place);

    const itemType = this.#types.itemOf(unfolded);
    const item = itemType && this.#for(itemType, { ...place, any: place.any ?? 'every' });
    if (item?.kind === 'service') {
      const code = callOf('all', item.code);
      if (!place.any && item.core) this.arrayItems.set(code[0]!, item.core);
      return { code, kind: 'collection' };
    }
    const service = this.#services.of(unfolded);
    if (!service) return this.#forInlineType(unfolded, place);
    const pattern = place.any === 'every' ? this.#patternFor(service, mentions) : undefined;
    return this.#forService(pattern ?? service, type);
  }

  #forService(code: Code, type: ts.Type): Dependency {
    return { code, kind: this.#isData(type) ? 'data' : 'service', core: { code, type } };
  }

  #forTenonType(
    { symbol: { name }, typeArguments, writtenArguments = [] }: Mention,
    place: Place,
  ): Dependency | undefined {
    if (name === 'AppSetting') return { code: [fromTenon(name)], kind: 'setting' };
    if (name === 'Scope') return { code: [fromTenon(name)], kind: 'service' };
    const [inner = writtenArguments[0], key] = typeArguments;
    if (!inner) return undefined;
    if (name === 'TypeArgument') return { code: this.#forTypeArgument(inner), kind: 'service' };
    const relationship = relationships.get(name)!;
    const isIndex = relationship.name === 'index';
    const isByClass = isIndex && !!key && this.#isFunction(key);
    const dependency = this.#for(inner, isIndex ? { ...place, any: isByClass ? 'every' : 'own' } : place);
    for (const piece of (isByClass && dependency?.code) || []) {
      if (typeof piece !== 'object' || piece.kind !== 'pattern') continue;
      this.indexedByClass.add(this.#names.symbolNamed(piece.type.head!)!);
    }
    return dependency && { ...dependency, code: [relationship, '(', ...dependency.code, ')'], kind: 'service' };
  }

  /** A subclass may have filled it in, and then the container has nothing to work out. */
  #forTypeArgument(written: WrittenType): Code {
    const type = this.#names.ofArgument(written);
    if (type.slot !== undefined) return [{ kind: 'pattern', type }];
    if (isOpen(type)) {
      throw new Unwirable(
        'a TypeArgument holds more than a type parameter',
        'Take the TypeArgument of the type parameter',
      );
    }
    const symbol = this.#names.argumentNamed(type)?.symbol;
    const Class = (symbol && this.#services.classOf(symbol)) ?? ['undefined'];
    const value = ['{ ', 'name: ', ...stringLiteral(type.text), ', ', 'class: ', ...Class, ' }'];
    return [...callOf('constant', value), ' as ', fromTenon('Dependency'), '<never>'];
  }

  /** What matches every closed type, where a generated token's type has `any` among its arguments. */
  #patternFor(service: Code, mentions: readonly Mention[]): Code | undefined {
    const [piece] = service;
    const type = typeof piece === 'object' && piece.kind === 'pattern' ? piece.type : tokenIn(service)?.type;
    const head = type?.head ?? type;
    const mention = head && mentions.find(({ symbol }) => symbol === this.#names.symbolNamed(head));
    if (!mention) return undefined;
    const defaults = this.#types.typeParameterNodesOf(mention.symbol).map((node) => typeDefaultOf(node));
    const given = mention.writtenArguments?.length
      ? mention.writtenArguments
      : defaults.flatMap((node) => (node ? this.#types.at(node, noBindings) : []));
    const isAny = (each: WrittenType): boolean =>
      !!(this.#types.unfold(each).type.flags & this.#project.syntax.TypeFlags.Any);
    if (!given.some(isAny)) return undefined;
    const parts = given.map((each): TypeName => (isAny(each) ? wildcard : this.#names.ofArgument(each)));
    return [{ kind: 'pattern', type: given.every(isAny) ? openTypeOf(head) : applied(head, parts) }];
  }

  #isFunction(written: WrittenType): boolean {
    const symbol = this.#types.unfold(written).nominal?.symbol;
    return symbol?.name === 'Function' && this.#names.isBuiltIn(symbol);
  }

  /** `() => T` and `{ a: A, b: B }`. */
  #forInlineType({ type, node, bindings, aliases }: UnfoldedType, place: Place): Dependency | undefined {
    const { checker, syntax } = this.#project;
    const symbol = type.flags & syntax.TypeFlags.Object && !aliases.length ? type.getSymbol() : undefined;
    const declaration = symbol && this.#project.declarationOf(symbol);
    if (!declaration) return undefined;
    // The type of `now = () => new Clock()` is inferred, and says less about what its author wants.
    if (node && syntax.isFunctionTypeNode(declaration) && !declaration.parameters.length) {
      const [signature] = checker.getSignaturesOfType(type, syntax.SignatureKind.Call);
      if (declaration.typeParameters) return undefined;
      const written = { type: checker.getReturnTypeOfSignature(signature!), node: declaration.type, bindings };
      const result = this.#for(written, place);
      // A function that gives data is a value to pass, unless the project has made that data a service.
      const isService =
        result?.kind === 'data'
          ? this.#services.hasToken(this.#types.unfold(written))
          : result?.kind === 'service' || result?.kind === 'collection';
      return result && isService ? { ...result, code: callOf('factory', result.code), kind: 'service' } : undefined;
    }
    const isPlain = ({ kind, name }: ts.TypeElement): boolean =>
      kind === syntax.SyntaxKind.PropertySignature && name?.kind !== syntax.SyntaxKind.ComputedPropertyName;
    if (!syntax.isTypeLiteralNode(declaration) || !declaration.members.every(isPlain)) return undefined;
    return this.#forFields({ type, node, bindings }, { depth: place.depth });
  }

  #forFields({ type, bindings }: WrittenType, place: Place): Dependency | undefined {
    const { checker, syntax } = this.#project;
    const fields: Code[] = [];
    let hasService = false;
    for (const property of checker.getPropertiesOfType(type)) {
      const isOptional = !!(property.flags & syntax.SymbolFlags.Optional);
      const { type: node } = this.#project.declarationOf(property) as ts.PropertySignature;
      const written = { type: checker.getTypeOfSymbol(property), node, bindings };
      const dependency = this.#for(written, place, isOptional);
      hasService ||= !!dependency && dependency.kind !== 'data';
      const nameOnly = callOf('parameter', stringLiteral(property.name));
      const mayBeUndefined = isOptional || this.#types.admitsUndefined(written);
      const code = dependency?.code ?? (mayBeUndefined ? callOf('optional', nameOnly) : nameOnly);
      // With this option, `log?: Log` does not admit the `undefined` that `optional` may give.
      const needsCast = isOptional && this.#project.config.options.exactOptionalPropertyTypes;
      const cast = needsCast ? [' as ', fromTenon('Dependency'), '<never>'] : [];
      fields.push([...keyFor(property.name), ': ', ...code, ...cast]);
    }
    return hasService ? { code: callOf('fields', ['{ ', ...joined(fields), ' }']), kind: 'fields' } : undefined;
  }

  /** An enum, a union of literals, a branded string and their like. */
  #isData(type: ts.Type): boolean {
    const { program, syntax } = this.#project;
    const { TypeFlags } = syntax;
    if (type.flags & TypeFlags.Union) return program.membersOf(type).every((member) => this.#isData(member));
    if (type.flags & TypeFlags.Intersection) return program.membersOf(type).some((member) => this.#isData(member));
    return !(type.flags & (TypeFlags.Object | TypeFlags.NonPrimitive));
  }
}

function bareTypeParameter(type: ts.Type): Unwirable {
  const name = type.getSymbol()?.name;
  return new Unwirable(
    `the type parameter ${name} is open, and names no service by itself`,
    `Take a service of it, such as Repository<${name}>, or a TypeArgument<${name}>; or register a subclass that fills it in`,
  );
}
