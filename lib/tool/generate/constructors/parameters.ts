import type ts from 'typescript';
import { unlessUnwirable, Unwirable, type Finding } from '../errors.js';
import { callOf, stringLiteral, type Code } from '../output/code.js';
import { hasModifier, writtenNameOf } from '../project/outline.js';
import type { Project } from '../project/project.js';
import type { Dependencies } from './dependencies.js';
import type { TypeNames } from './type-names.js';
import type { Bindings, WrittenTypes } from './written-types.js';

/** Does the work, or records at the node why the subject cannot be wired. */
export type Attempt = <T>(node: ts.Node | undefined, subject: string, work: () => T) => T | undefined;

/**
 * @param call Takes the blame for what lies in a library.
 * @param listed What the user could give a list instead, if a list would help.
 */
export function attemptsInto(faults: Finding[], project: Project, call: ts.Node, listed: string | undefined): Attempt {
  return (node, subject, work) => {
    try {
      return work();
    } catch (error) {
      if (!(error instanceof Unwirable)) throw error;
      const otherMend = error.isUnresolved || !listed ? '' : `, or give ${listed} a list of dependencies`;
      const message = `${subject} cannot be wired: ${error.message}.\n${error.mend}${otherMend}.`;
      faults.push(project.findingAt(node && project.owns(node) ? node : call, message));
      return undefined;
    }
  };
}

/** A constructor or a factory function. */
export interface Callee {
  readonly name: string;
  readonly kind: 'constructor' | 'signature';
  /** There are several if it has overloads. */
  readonly signatures: readonly ts.Signature[];
  readonly bindings: Bindings;
  /** Those of a generic class, which the container fills in. */
  readonly typeParameters: readonly ts.Node[];
}

/** Writes the list of a constructor or function. */
export class Parameters {
  readonly #project: Project;
  readonly #types: WrittenTypes;
  readonly #names: TypeNames;
  readonly #dependencies: Dependencies;

  constructor(project: Project, types: WrittenTypes, names: TypeNames, dependencies: Dependencies) {
    this.#project = project;
    this.#types = types;
    this.#names = names;
    this.#dependencies = dependencies;
  }

  listFor({ name, kind, signatures, bindings, typeParameters }: Callee, attempt: Attempt): Code[] | undefined {
    const { checker, syntax } = this.#project;
    const declaration = declarationOfSignature(this.#project, signatures[0]!);
    const parameters = [...(declaration?.parameters ?? [])];
    const rest = parameters.find(({ dotDotDotToken }) => dotDotDotToken);
    if (signatures.length > 1 || rest) {
      return attempt(rest ?? declaration, name, () => {
        throw rest
          ? new Unwirable(`its ${kind} has a rest parameter`, 'Take an array instead')
          : new Unwirable(`its ${kind} has overloads`, 'Keep one signature');
      });
    }
    const isOwn = !!declaration && this.#project.owns(declaration);
    const isInstalled = !isOwn && (!declaration || declaration.getSourceFile().fileName.includes('/node_modules/'));
    return signatures[0]!.getParameters().map((symbol, position) => {
      const parameter = parameters[position];
      const parameterName = parameter ? writtenNameOf(syntax, parameter) : symbol.name;
      const isOptional = !!parameter && mayBeLeftOut(parameter);
      const written = { type: checker.getTypeOfSymbol(symbol), node: parameter?.type, bindings };
      const find = (): Code | undefined => this.#dependencies.forParameter(written, isOptional, parameter?.initializer);
      const subject = `Parameter ${position + 1}${parameterName ? ` ("${parameterName}")` : ''} of ${name}`;
      // The user cannot export an installed class's options type, and need not export one that `@inject` overrides.
      const isLenient =
        (isOptional && isInstalled) || (!!parameter && hasModifier(parameter, syntax.SyntaxKind.Decorator));
      const dependency = attempt(parameter, subject, () =>
        isLenient ? unlessUnwirable(find) : this.#names.withSlots(typeParameters, find),
      );
      if (dependency) return parameterName ? callOf('parameter', stringLiteral(parameterName), dependency) : dependency;
      const nameOnly = callOf('parameter', stringLiteral(parameterName ?? `parameter${position + 1}`));
      // The container can see a default value at run time, but neither a `?` nor `| undefined`.
      const mayBeUndefined = !!parameter?.questionToken || this.#types.admitsUndefined(written);
      return mayBeUndefined && !parameter?.initializer ? callOf('optional', nameOnly) : nameOnly;
    });
  }
}

export function declarationOfSignature(
  { program }: Project,
  signature: ts.Signature,
): ts.SignatureDeclaration | undefined {
  return program.declarationOfSignature(signature) as ts.SignatureDeclaration | undefined;
}

export function mayBeLeftOut({ questionToken, initializer, dotDotDotToken }: ts.ParameterDeclaration): boolean {
  return !!(questionToken ?? initializer ?? dotDotDotToken);
}
