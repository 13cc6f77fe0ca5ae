import type ts from 'typescript';
import { callOf, fromTenon, isIdentifier, joined, stringLiteral, type Code } from '../output/code.js';
import type { Project } from '../project/project.js';
import type { Services } from './services.js';
import { openGeneric, type TypeNames } from './type-names.js';
import type { UnfoldedType, WrittenType, WrittenTypes } from './written-types.js';

interface Dependency {
  readonly code: Code;
  /** Data has a service too, but an array or object of nothing else is a value to pass, not a set of services. */
  readonly kind: 'service' | 'data' | 'setting' | 'collection' | 'fields';
}

const relationships = new Map([
  ['Lazy', 'lazy'],
  ['Factory', 'factory'],
  ['Owned', 'owned'],
  ['Index', 'index'],
  ['Meta', 'meta'],
]);

/** A type that contains itself, such as `type Tree = Tree[]`, would otherwise be followed for ever. */
const deepestNesting = 16;

/** Decides what a parameter of each type is injected with. */
export class Dependencies {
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
    const dependency = this.#for(written, 0, isOptional);
    if (!dependency || !defaultValue) return dependency?.code;
    // `all` and `fields` always give something, so the default would never apply.
    const isEmpty = this.#project.syntax.isObjectLiteralExpression(defaultValue) && !defaultValue.properties.length;
    return dependency.kind === 'collection' || (dependency.kind === 'fields' && !isEmpty) ? undefined : dependency.code;
  }

  #for(written: WrittenType, depth: number, isOptional = false): Dependency | undefined {
    if (depth > deepestNesting) return undefined;
    // `log: Log | null = null` is just another way to write an optional parameter.
    const unfolded = this.#types.unfold(isOptional ? this.#types.withoutNull(written) : written);
    const dependency = this.#forDefined(unfolded, depth + 1);
    if (!dependency || dependency.kind === 'collection' || !(isOptional || unfolded.admitsUndefined)) return dependency;
    return { ...dependency, code: callOf('optional', dependency.code) };
  }

  #forDefined(unfolded: UnfoldedType, depth: number): Dependency | undefined {
    const { TypeFlags } = this.#project.syntax;
    const { type } = unfolded;
    if (type.flags & TypeFlags.TypeParameter) throw openGeneric(type);
    const token = this.#services.writtenTokenOf(unfolded);
    if (token) return { code: token, kind: this.#isData(type) ? 'data' : 'service' };
    for (const name of ['String', 'Number', 'Boolean'] as const) {
      if (type.flags & TypeFlags[name]) return { code: [{ kind: 'global', name }], kind: 'data' };
    }
    if (type.flags & (TypeFlags.Any | TypeFlags.Unknown | TypeFlags.Never | TypeFlags.Void)) return undefined;

    const { symbol, typeArguments: [inner] = [] } = this.#names.mentionsOf(unfolded)[0] ?? {};
    const tenonName = symbol && this.#project.isFromTenon(symbol) ? symbol.name : '';
    if (tenonName === 'AppSetting') return { code: [fromTenon(tenonName)], kind: 'setting' };
    if (tenonName === 'Scope') return { code: [fromTenon(tenonName)], kind: 'service' };
    const relationship = relationships.get(tenonName);
    if (relationship) {
      const dependency = inner && this.#for(inner, depth);
      return dependency && { code: callOf(relationship, dependency.code), kind: 'service' };
    }
    if (inner && symbol?.name === 'Readonly' && this.#names.isBuiltIn(symbol)) return this.#for(inner, depth);

    const itemType = this.#types.itemOf(unfolded);
    const item = itemType && this.#for(itemType, depth);
    if (item?.kind === 'service') return { code: callOf('all', item.code), kind: 'collection' };
    const service = this.#services.of(unfolded);
    if (service) return { code: service, kind: this.#isData(type) ? 'data' : 'service' };
    return this.#forInlineType(unfolded, depth);
  }

  /** `() => T` and `{ a: A, b: B }`. */
  #forInlineType({ type, node, bindings, aliases }: UnfoldedType, depth: number): Dependency | undefined {
    const { checker, syntax } = this.#project;
    const symbol = type.flags & syntax.TypeFlags.Object && !aliases.length ? type.getSymbol() : undefined;
    const declaration = symbol && this.#project.declarationOf(symbol);
    if (!declaration) return undefined;
    // The type of `now = () => new Clock()` is inferred, and says less about what its author wants.
    if (node && syntax.isFunctionTypeNode(declaration) && !declaration.parameters.length) {
      const [signature] = checker.getSignaturesOfType(type, syntax.SignatureKind.Call);
      if (declaration.typeParameters) return undefined;
      const result = this.#for(
        { type: checker.getReturnTypeOfSignature(signature!), node: declaration.type, bindings },
        depth,
      );
      const isService = result?.kind === 'service' || result?.kind === 'collection';
      return isService ? { code: callOf('factory', result.code), kind: 'service' } : undefined;
    }
    const isPlain = ({ kind, name }: ts.TypeElement): boolean =>
      kind === syntax.SyntaxKind.PropertySignature && name?.kind !== syntax.SyntaxKind.ComputedPropertyName;
    if (!syntax.isTypeLiteralNode(declaration) || !declaration.members.every(isPlain)) return undefined;
    return this.#forFields({ type, node, bindings }, depth);
  }

  #forFields({ type, bindings }: WrittenType, depth: number): Dependency | undefined {
    const { checker, syntax } = this.#project;
    const fields: Code[] = [];
    let hasService = false;
    for (const property of checker.getPropertiesOfType(type)) {
      const isOptional = !!(property.flags & syntax.SymbolFlags.Optional);
      const { type: node } = this.#project.declarationOf(property) as ts.PropertySignature;
      const written = { type: checker.getTypeOfSymbol(property), node, bindings };
      const dependency = this.#for(written, depth, isOptional);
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

function keyFor(name: string): Code {
  // Unless it is computed, this key would set the object's prototype.
  if (name === '__proto__') return ['[', ...stringLiteral(name), ']'];
  return isIdentifier(name) ? [name] : stringLiteral(name);
}
