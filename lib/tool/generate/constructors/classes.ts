import type ts from 'typescript';
import { unlessUnwirable, Unwirable, type Finding } from '../errors.js';
import { distinctCode, type Code } from '../output/code.js';
import type { Referrer } from '../output/references.js';
import type { Entry } from '../output/wiring-file.js';
import { hasModifier } from '../project/outline.js';
import type { Project } from '../project/project.js';
import type { RegisteredClass } from '../registrations/registrations.js';
import { extendedBy, implementedBy, lineageOf, type Ancestor } from './lineage.js';
import { attemptsInto, declarationOfSignature, mayBeLeftOut, type Attempt, type Parameters } from './parameters.js';
import type { Services } from './services.js';
import { noBindings, type WrittenTypes } from './written-types.js';

/** What the compiler says of a class. */
export interface ClassShape {
  readonly signatures: readonly ts.Signature[];
  /** The declaration of the first signature, which may be a base's. */
  readonly declaration: ts.SignatureDeclaration | undefined;
  readonly instanceType: ts.Type;
  readonly lineage: readonly Ancestor[];
}

/** Reads the constructor and the `implements` clauses of a class. */
export class Classes {
  readonly #project: Project;
  readonly #types: WrittenTypes;
  readonly #references: Referrer;
  readonly #services: Services;
  readonly #parameters: Parameters;
  readonly #shapes = new Map<ts.Symbol, ClassShape | undefined>();

  constructor(project: Project, types: WrittenTypes, references: Referrer, services: Services, parameters: Parameters) {
    this.#project = project;
    this.#types = types;
    this.#references = references;
    this.#services = services;
    this.#parameters = parameters;
  }

  /** It is `undefined` for what cannot be constructed. */
  shapeOf(symbol: ts.Symbol): ClassShape | undefined {
    if (this.#shapes.has(symbol)) return this.#shapes.get(symbol);
    const { checker, syntax } = this.#project;
    const signatures = checker.getSignaturesOfType(checker.getTypeOfSymbol(symbol), syntax.SignatureKind.Construct);
    const instanceType = signatures[0] && checker.getReturnTypeOfSignature(signatures[0]);
    const shape = instanceType && {
      signatures,
      declaration: declarationOfSignature(this.#project, signatures[0]!),
      instanceType,
      lineage: lineageOf(this.#project, this.#types, instanceType),
    };
    this.#shapes.set(symbol, shape);
    return shape;
  }

  /** Adds to `faults` all that stands in the way. The result is `undefined` then, and if there is nothing to say. */
  wire({ symbol, call, needsList, needsInterfaces }: RegisteredClass, faults: Finding[]): Entry | undefined {
    const project = this.#project;
    const name = project.nameOf(symbol);
    const attempt = attemptsInto(faults, project, call, needsList ? name : undefined);
    const shape = this.shapeOf(symbol);
    if (!shape) return undefined;
    // The user cannot mend the overloads of a base such as `Error` or `Map`, and it does well without arguments.
    const needsNoArguments = needsList && this.#isVariadic(shape) && this.#needsNoArguments(shape);
    const dependencies = needsList && !needsNoArguments ? this.dependenciesOf(symbol, shape, attempt) : undefined;
    const interfaces = this.interfacesOf(symbol, shape, attempt);
    // An empty list is worth writing, since it stops compiling once the constructor gains a parameter.
    const hasList = !!dependencies?.length || (!!dependencies && project.owns(project.declarationOf(symbol)!));
    if (!hasList && !interfaces.length) return undefined;

    const refer = (): Code => this.#references.to(symbol, 'value');
    // A class that needs nothing from us need not be exported.
    const isNeeded = !!dependencies?.length || needsInterfaces;
    const reference = isNeeded ? attempt(project.declarationOf(symbol), name, refer) : unlessUnwirable(refer);
    if (!reference || faults.length) return undefined;
    return { symbol, reference, dependencies, interfaces, needsNoArguments };
  }

  /** The entry of a class that gets no list from us. It can still be named, and said to do without arguments. */
  describe(symbol: ts.Symbol, isGivenNothing: boolean): Entry | undefined {
    const shape = this.shapeOf(symbol);
    if (!shape || this.#isHidden(shape)) return undefined;
    const needsNoArguments = isGivenNothing && this.#needsNoArguments(shape);
    const isOwn = this.#project.owns(this.#project.declarationOf(symbol)!);
    const reference = (isOwn || needsNoArguments) && unlessUnwirable(() => this.#references.to(symbol, 'value'));
    return reference ? { symbol, reference, dependencies: undefined, interfaces: [], needsNoArguments } : undefined;
  }

  dependenciesOf(symbol: ts.Symbol, shape: ClassShape, attempt: Attempt): Code[] | undefined {
    const project = this.#project;
    const { signatures, declaration, lineage } = shape;
    const name = project.nameOf(symbol);
    const depth = lineage.findIndex((ancestor) => ancestor.declaration === declaration?.parent);
    if (this.#hasStaticInject(symbol, depth < 0 ? lineage : lineage.slice(0, depth + 1))) return undefined;
    if (this.#isHidden(shape)) return undefined;
    const bases = declaration ? [] : extendedBy(project, lineage).map(({ node }) => node.expression);
    // A class whose base has no type seems to need nothing.
    for (const base of bases) {
      const type = project.checker.getTypeAtLocation(base);
      if (!project.isUnresolved(type, undefined)) continue;
      if (!project.isUnresolved(type, base)) return undefined;
      return attempt(base, name, () => {
        const fault = `the compiler cannot find its base class ${base.getText()}`;
        throw new Unwirable(fault, 'Mend the error that tsc reports there');
      });
    }
    const bindings = lineage[depth]?.bindings ?? noBindings;
    const typeParameters = this.#types.typeParameterNodesOf(symbol);
    return this.#parameters.listFor({ name, kind: 'constructor', signatures, bindings, typeParameters }, attempt);
  }

  /** An interface that nothing else could ask for, such as `Disposable` or one that is not exported, is left out. */
  interfacesOf(symbol: ts.Symbol, { lineage }: ClassShape, attempt: Attempt): Code[] {
    const services = implementedBy(this.#project, lineage).map((written) =>
      attempt(written.node, this.#project.nameOf(symbol), () =>
        unlessUnwirable(() => this.#services.of(this.#types.unfold(written))),
      ),
    );
    return distinctCode(services.filter((code) => code !== undefined));
  }

  /** A scan may find a class that cannot be constructed from outside. */
  #isHidden({ declaration }: ClassShape): boolean {
    const { PrivateKeyword, ProtectedKeyword } = this.#project.syntax.SyntaxKind;
    return !!declaration && [PrivateKeyword, ProtectedKeyword].some((kind) => hasModifier(declaration, kind));
  }

  #isVariadic({ signatures, declaration }: ClassShape): boolean {
    return signatures.length > 1 || !!declaration?.parameters.some(({ dotDotDotToken }) => dotDotDotToken);
  }

  /** Whether a library's constructor may be called with nothing, which its `length` does not show. */
  #needsNoArguments({ signatures, declaration }: ClassShape): boolean {
    if (!declaration || this.#project.owns(declaration)) return false;
    return signatures.some((each) => declarationOfSignature(this.#project, each)?.parameters.every(mayBeLeftOut));
  }

  /** A base's list counts only as far down as its constructor is inherited. */
  #hasStaticInject(symbol: ts.Symbol, lineage: readonly Ancestor[]): boolean {
    const { checker, syntax } = this.#project;
    const inject = checker.getPropertyOfType(checker.getTypeOfSymbol(symbol), 'inject');
    if (!inject || inject.flags & syntax.SymbolFlags.Method) return false;
    const owner = this.#project.declarationOf(inject)?.parent;
    return lineage.some(({ declaration }) => declaration === owner);
  }
}
