import type ts from 'typescript';
import { unlessUnwirable, Unwirable, type Finding } from '../errors.js';
import { callOf, stringLiteral, type Code } from '../output/code.js';
import type { References } from '../output/references.js';
import { hasModifier, writtenNameOf } from '../project/outline.js';
import type { Project } from '../project/project.js';
import type { RegisteredClass } from '../registrations/registrations.js';
import type { Dependencies } from './dependencies.js';
import type { Services } from './services.js';
import { noBindings, type Bindings, type WrittenTypes } from './written-types.js';

/** What the wiring file says about one class. */
export interface WiredClass {
  readonly registered: RegisteredClass;
  readonly reference: Code;
  /** It is `undefined` where the class gets its list from somewhere else. */
  readonly dependencies: readonly Code[] | undefined;
  readonly interfaces: readonly Code[];
}

/** A class or one of its bases, with what its type parameters stand for. */
interface Ancestor {
  readonly declaration: ts.ClassLikeDeclaration;
  readonly bindings: Bindings;
}

/** Reads the constructor and the `implements` clauses of a class. */
export class Classes {
  readonly #project: Project;
  readonly #types: WrittenTypes;
  readonly #references: References;
  readonly #services: Services;
  readonly #dependencies: Dependencies;

  constructor(
    project: Project,
    types: WrittenTypes,
    references: References,
    services: Services,
    dependencies: Dependencies,
  ) {
    this.#project = project;
    this.#types = types;
    this.#references = references;
    this.#services = services;
    this.#dependencies = dependencies;
  }

  /** Adds to `faults` all that stands in the way. The result is `undefined` then, and if there is nothing to say. */
  wire(registered: RegisteredClass, faults: Finding[]): WiredClass | undefined {
    const { symbol, call, needsList, needsInterfaces } = registered;
    const project = this.#project;
    const name = project.nameOf(symbol);
    const attempt: Attempt = (node, subject, work) => {
      try {
        return work();
      } catch (error) {
        if (!(error instanceof Unwirable)) throw error;
        const otherMend = error.isUnresolved || !needsList ? '' : `, or give ${name} a list of dependencies`;
        const message = `${subject} cannot be wired: ${error.message}.\n${error.mend}${otherMend}.`;
        faults.push(project.findingAt(node && project.owns(node) ? node : call, message));
        return undefined;
      }
    };
    const type = project.checker.getTypeOfSymbol(symbol);
    const signatures = project.checker.getSignaturesOfType(type, project.syntax.SignatureKind.Construct);
    if (!signatures.length) return undefined;
    const lineage = this.#lineageOf(project.checker.getReturnTypeOfSignature(signatures[0]!), noBindings);
    const dependencies = needsList ? this.#dependenciesOf(name, type, signatures, lineage, attempt) : undefined;
    const interfaces = this.#interfacesOf(name, lineage, attempt);
    // An empty list is worth writing, since it stops compiling once the constructor gains a parameter.
    const hasList = !!dependencies?.length || (!!dependencies && project.owns(project.declarationOf(symbol)!));
    if (!hasList && !interfaces.length) return undefined;

    const refer = (): Code => this.#references.to(symbol, 'value');
    // A class that needs nothing from us need not be exported.
    const isNeeded = !!dependencies?.length || needsInterfaces;
    const reference = isNeeded ? attempt(project.declarationOf(symbol), name, refer) : unlessUnwirable(refer);
    return reference && !faults.length ? { registered, reference, dependencies, interfaces } : undefined;
  }

  #dependenciesOf(
    name: string,
    classType: ts.Type,
    signatures: readonly ts.Signature[],
    lineage: readonly Ancestor[],
    attempt: Attempt,
  ): Code[] | undefined {
    const { program, syntax } = this.#project;
    const { Decorator, PrivateKeyword, ProtectedKeyword } = syntax.SyntaxKind;
    const constructors = signatures.map(
      (each) => program.declarationOfSignature(each) as ts.SignatureDeclaration | undefined,
    );
    const [constructor] = constructors;
    const depth = lineage.findIndex(({ declaration }) => declaration === constructor?.parent);
    if (this.#hasStaticInject(classType, depth < 0 ? lineage : lineage.slice(0, depth + 1))) return undefined;
    // A scan may find a class that cannot be constructed from outside.
    if (constructor && [PrivateKeyword, ProtectedKeyword].some((kind) => hasModifier(constructor, kind)))
      return undefined;
    const lostBase = constructor ? undefined : this.#unresolvedBaseIn(lineage);
    if (lostBase) {
      return attempt(lostBase, name, () => {
        const fault = `the compiler cannot find its base class ${lostBase.getText()}`;
        throw new Unwirable(fault, 'Mend the error that tsc reports there');
      });
    }
    const parameters = [...(constructor?.parameters ?? [])];

    const isOwn = !!constructor && this.#project.owns(constructor);
    const isInstalled = !isOwn && (!constructor || constructor.getSourceFile().fileName.includes('/node_modules/'));
    const rest = parameters.find(({ dotDotDotToken }) => dotDotDotToken);
    if (signatures.length > 1 || rest) {
      // The user cannot mend a base such as `Error` or `Map`, and it does well without arguments.
      if (!isOwn && constructors.some((each) => each?.parameters.every(mayBeLeftOut))) return undefined;
      return attempt(rest ?? constructor, name, () => {
        throw rest
          ? new Unwirable('its constructor has a rest parameter', 'Take an array instead')
          : new Unwirable('its constructor has overloads', 'Keep one signature');
      });
    }
    const bindings = lineage[depth]?.bindings ?? noBindings;
    return signatures[0]!.getParameters().map((symbol, position) => {
      const parameter = parameters[position];
      const parameterName = parameter ? writtenNameOf(syntax, parameter) : symbol.name;
      const isOptional = !!parameter && mayBeLeftOut(parameter);
      const written = { type: this.#project.checker.getTypeOfSymbol(symbol), node: parameter?.type, bindings };
      const find = (): Code | undefined => this.#dependencies.forParameter(written, isOptional, parameter?.initializer);
      const subject = `Parameter ${position + 1}${parameterName ? ` ("${parameterName}")` : ''} of ${name}`;
      // The user cannot export an installed class's options type, and need not export one that `@inject` overrides.
      const isLenient = (isOptional && isInstalled) || (!!parameter && hasModifier(parameter, Decorator));
      const dependency = attempt(parameter, subject, () => (isLenient ? unlessUnwirable(find) : find()));
      if (dependency) return parameterName ? callOf('parameter', stringLiteral(parameterName), dependency) : dependency;
      const nameOnly = callOf('parameter', stringLiteral(parameterName ?? `parameter${position + 1}`));
      // The container can see a default value at run time, but neither a `?` nor `| undefined`.
      const mayBeUndefined = !!parameter?.questionToken || this.#types.admitsUndefined(written);
      return mayBeUndefined && !parameter?.initializer ? callOf('optional', nameOnly) : nameOnly;
    });
  }

  /** A class whose base cannot be found seems to need nothing. */
  #unresolvedBaseIn(lineage: readonly Ancestor[]): ts.Node | undefined {
    const { checker, syntax } = this.#project;
    return lineage
      .flatMap(({ declaration }) => clauseOf(declaration, syntax.SyntaxKind.ExtendsKeyword))
      .map(({ expression }) => expression)
      .find((base) => this.#project.isUnresolved(checker.getTypeAtLocation(base)));
  }

  /** A base's list counts only as far down as its constructor is inherited. */
  #hasStaticInject(classType: ts.Type, lineage: readonly Ancestor[]): boolean {
    const { checker, syntax } = this.#project;
    const inject = checker.getPropertyOfType(classType, 'inject');
    if (!inject || inject.flags & syntax.SymbolFlags.Method) return false;
    const owner = this.#project.declarationOf(inject)?.parent;
    return lineage.some(({ declaration }) => declaration === owner);
  }

  /** An interface that nothing else could ask for, such as `Disposable` or one that is not exported, is left out. */
  #interfacesOf(name: string, lineage: readonly Ancestor[], attempt: Attempt): Code[] {
    const { ImplementsKeyword } = this.#project.syntax.SyntaxKind;
    const services = lineage.flatMap(({ declaration, bindings }) =>
      clauseOf(declaration, ImplementsKeyword).map((node) => {
        const written = { type: this.#project.checker.getTypeAtLocation(node), node, bindings };
        return attempt(node, name, () => unlessUnwirable(() => this.#services.of(this.#types.unfold(written))));
      }),
    );
    return [...new Map(services.flatMap((code) => (code ? [[JSON.stringify(code), code] as const] : []))).values()];
  }

  /** The class of this instance type, then its bases. A mixin makes a base of several parts. */
  #lineageOf(type: ts.Type, outer: Bindings, clause?: ts.Node): Ancestor[] {
    const { checker, program, syntax } = this.#project;
    if (type.flags & syntax.TypeFlags.Intersection) {
      return program.membersOf(type).flatMap((part) => this.#lineageOf(part, outer, clause));
    }
    const symbol = type.getSymbol();
    const declaration = (symbol ? program.declarationsOf(symbol) : []).find(
      (each) => syntax.isClassDeclaration(each) || syntax.isClassExpression(each),
    );
    if (!symbol || !declaration) return [];
    const bindings = clause ? this.#types.bindingsOfBase(type, clause, outer) : outer;
    const [extended] = clauseOf(declaration, syntax.SyntaxKind.ExtendsKeyword);
    const bases = extended ? checker.getBaseTypes(checker.getDeclaredTypeOfSymbol(symbol) as ts.InterfaceType) : [];
    return [{ declaration, bindings }, ...bases.flatMap((base) => this.#lineageOf(base, bindings, extended))];
  }
}

/** Does the work, or records at the node why the subject cannot be wired. */
type Attempt = <T>(node: ts.Node | undefined, subject: string, work: () => T) => T | undefined;

function mayBeLeftOut({ questionToken, initializer, dotDotDotToken }: ts.ParameterDeclaration): boolean {
  return !!(questionToken ?? initializer ?? dotDotDotToken);
}

function clauseOf(
  { heritageClauses }: ts.ClassLikeDeclaration,
  keyword: ts.SyntaxKind,
): ts.ExpressionWithTypeArguments[] {
  return [...(heritageClauses?.find(({ token }) => token === keyword)?.types ?? [])];
}
