import type ts from 'typescript';
import { Unwirable, type Finding } from '../errors.js';
import type { Code } from '../output/code.js';
import type { Referrer } from '../output/references.js';
import type { Entry } from '../output/wiring-file.js';
import type { Project } from '../project/project.js';
import type { Origins } from '../tokens/identity.js';
import { attemptsInto, declarationOfSignature, mayBeLeftOut, type Parameters } from './parameters.js';
import { noBindings } from './written-types.js';

/** Reads the functions that are given to `registerFactory` or `registerAsyncFactory` with no list. */
export class Factories {
  readonly #project: Project;
  readonly #origins: Origins;
  readonly #references: Referrer;
  readonly #parameters: Parameters;

  constructor(project: Project, origins: Origins, references: Referrer, parameters: Parameters) {
    this.#project = project;
    this.#origins = origins;
    this.#references = references;
    this.#parameters = parameters;
  }

  /** It is `undefined` for a function that takes the scope, and for one that adds to `faults`. */
  wire(argument: ts.Expression, faults: Finding[]): Entry | undefined {
    const project = this.#project;
    const { checker, syntax } = project;
    const isInline = syntax.isArrowFunction(argument) || syntax.isFunctionExpression(argument);
    if (isInline && argument.parameters.length < 2 && !argument.parameters[0]?.type) return undefined;
    const type = checker.getTypeAtLocation(argument);
    const isNamed = syntax.isIdentifier(argument) || syntax.isPropertyAccessExpression(argument);
    const symbol = isNamed ? project.symbolAt(argument) : undefined;
    const name = isNamed ? argument.getText() : 'the factory';
    const subject = isNamed ? name : 'The factory';
    const attempt = attemptsInto(faults, project, argument, isNamed ? name : 'it');
    if (project.isUnresolved(type, argument)) {
      return attempt(argument, subject, () => {
        throw new Unwirable('the compiler cannot find it', 'Mend the error that tsc reports there', true);
      });
    }
    const signatures = checker.getSignaturesOfType(type, syntax.SignatureKind.Call);
    const scopeTaker = signatures.find((each) => this.#canTakeScope(each));
    if (!signatures.length || (scopeTaker && scopeTaker.getParameters().length < 2)) return undefined;

    const refer = (): Code => {
      if (symbol && symbol.flags & (syntax.SymbolFlags.Function | syntax.SymbolFlags.Variable)) {
        return this.#references.to(symbol, 'value');
      }
      throw new Unwirable('it is not an exported function', 'Export it from the top level of a file');
    };
    const known = faults.length;
    const reference = attempt(argument, subject, refer);
    const callee = { name, kind: 'signature', signatures, bindings: noBindings, typeParameters: [] } as const;
    const dependencies = reference && this.#parameters.listFor(callee, attempt);
    if (faults.length > known) {
      // It works without us, as long as its other parameters keep their defaults.
      if (scopeTaker) faults.length = known;
      return undefined;
    }
    const origin = this.#origins.of(symbol!);
    return {
      symbol: symbol!,
      reference: reference!,
      dependencies,
      interfaces: [],
      factoryKey: `${origin.home}#${origin.name}`,
    };
  }

  /** Whether it can be called with the scope alone, as a factory with no list is. */
  #canTakeScope(signature: ts.Signature): boolean {
    const project = this.#project;
    const [first] = signature.getParameters();
    if (!first) return true;
    const [declaration, ...others] = declarationOfSignature(project, signature)?.parameters ?? [];
    const type = project.checker.getTypeOfSymbol(first);
    if (!others.every(mayBeLeftOut) || project.isUnresolved(type, declaration?.type)) return false;
    const scopeType = this.#scopeType();
    const item = declaration?.dotDotDotToken && project.checker.isArrayType(type);
    return (
      !scopeType ||
      project.checker.isTypeAssignableTo(
        scopeType,
        item ? project.checker.getTypeArguments(type as ts.TypeReference)[0]! : type,
      )
    );
  }

  #scopeType(): ts.Type | undefined {
    const project = this.#project;
    const tenon = project.imports.find(({ specifier }) => specifier === 'tenon-di')?.module;
    const scope = tenon && project.checker.getExportsOfModule(tenon).find(({ name }) => name === 'Scope');
    return scope && project.checker.getDeclaredTypeOfSymbol(project.resolve(scope));
  }
}
