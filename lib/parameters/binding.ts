import { constant, optional, Relation, type Dependency } from '../services/dependency.js';
import { invalidRegistration, TenonError } from '../services/errors.js';
import { nameOf, quote, quoteAll, suggest } from '../common/names.js';
import { isService } from '../services/service.js';
import type { Callable } from '../common/values.js';
import { declarationOf, sourceParametersOf, type Declaration, type Declaring } from './declared.js';
import type { Parameter, ParameterRule, Registry } from './rule.js';

export interface Bindable extends Declaring {
  /** From `withParameter`. */
  readonly values?: ReadonlyMap<string, unknown>;
  readonly rules?: readonly ParameterRule[];
}

/** A mistake, with the position of the parameter that it concerns, if any. */
export type Fault = readonly [error: unknown, position?: number];

/** What each parameter of one constructor or function gets. */
export interface Binding {
  readonly owner: Callable;
  readonly declaration: Declaration;
  readonly dependencies: readonly unknown[];
  readonly faults?: readonly Fault[];
}

type Signature = Pick<Binding, 'owner' | 'declaration'>;

export const renamingHint = 'Bundlers rename parameters: parameter(name, …) gives one a lasting name.';

const primitives: unknown[] = [Number, String, Boolean];

export function bindParameters(owner: Callable, bindable: Bindable, registry: Registry): Binding {
  const declaration = declarationOf(owner, bindable);
  const { list, inferred, required } = declaration;
  const { values, rules } = bindable;
  if (!values && !rules && !inferred && list.length >= required) return { owner, declaration, dependencies: list };

  const signature = { owner, declaration };
  const dependencies: unknown[] = [];
  const faults: Fault[] = [];
  const given = new Map<number, unknown>();
  values?.forEach((value, name) => {
    const position = positionOf(signature, name);
    if (position < 0) faults.push([unknownParameter(signature, name)]);
    else given.set(position, value instanceof Relation ? value : constant(value));
  });

  // Only the source tells of parameters past the list and past `length`, and it is read only if they can matter.
  let readsSource = given.size > 0 || (!list.length && (!!rules || mayHideParameters(owner)));
  const count = (): number => Math.max(list.length, required, (readsSource && sourceParametersOf(owner)?.length) || 0);

  for (let position = 0; position < count(); position++) {
    try {
      const declared = list[position];
      const { core, isOptional } = peel(declared);
      const parameter: Parameter = {
        position,
        owner,
        service: isService(core) ? core : undefined,
        isDeclared: declared !== undefined,
        get name() {
          const name = declaredNameAt(signature, position);
          readsSource ||= name === undefined;
          return nameAt(signature, position);
        },
        get isOptional() {
          return isOptional || hasDefault(signature, position);
        },
      };
      let chosen = given.get(position);
      for (const rule of rules ?? []) chosen ??= checkedAnswer(rule(parameter, registry));
      // An `undefined` in a written list goes on to planning, which knows it for an import cycle.
      if (chosen !== undefined || (!inferred && position < list.length)) dependencies.push(chosen ?? declared);
      else if (hasDefault(signature, position)) {
        dependencies.push(declared === undefined ? constant(undefined) : optional(declared as Dependency));
      } else if (
        declared === undefined ||
        (primitives.includes(declared) && !registry.isRegistered(declared as Dependency))
      ) {
        // A misspelt `withParameter` is the cause of this, and is reported already.
        if (given.size === (values?.size ?? 0)) throw unresolvedParameter(!!rules);
        dependencies.push(constant(undefined));
      } else dependencies.push(declared);
    } catch (error) {
      faults.push([error, position]);
      dependencies.push(constant(undefined));
    }
  }
  return { owner, declaration, dependencies, faults };
}

/** Left to planning, a wrong answer would be blamed on the class's own list. */
function checkedAnswer(answer: unknown): unknown {
  if (answer == null || answer instanceof Relation || isService(answer)) return answer ?? undefined;
  throw invalidRegistration('A rule returned no dependency.\nReturn a service, constant(value), or undefined to pass.');
}

/** `length` stops at the first default value, so `(a = 1, b)` looks as if it needs nothing. */
function mayHideParameters(owner: Callable): boolean {
  return /constructor(?!\(\))/.test(Function.prototype.toString.call(owner));
}

/** Takes off the wrappers that leave a dependency's type as it is. */
function peel(dependency: unknown): { core: unknown; isOptional: boolean; name?: string } {
  let core = dependency;
  let isOptional = false;
  let name;
  // A `forwardRef` may lead back to itself, which planning reports.
  for (let depth = 0; core instanceof Relation && depth < 100; depth++) {
    const { kind, inner, detail } = core;
    if (kind === 'parameter' || kind === 'argument') name ??= detail as string;
    isOptional ||= kind === 'optional';
    if (kind === 'forwardRef') core = (detail as () => unknown)();
    else if (kind === 'parameter' || kind === 'optional') core = inner;
    else break;
  }
  return { core, isOptional, name };
}

function declaredNameAt({ declaration }: Signature, position: number): string | undefined {
  const declared = declaration.list[position];
  // A broken `forwardRef` is reported where it is planned; the report must still be able to name its parameter.
  try {
    return peel(declared).name;
  } catch {
    return undefined;
  }
}

export function nameAt(signature: Signature, position: number): string | undefined {
  return declaredNameAt(signature, position) ?? sourceParametersOf(signature.owner)?.[position]?.name;
}

function namesOf(signature: Signature): (string | undefined)[] {
  const length = Math.max(signature.declaration.list.length, sourceParametersOf(signature.owner)?.length ?? 0);
  return Array.from({ length }, (_, position) => nameAt(signature, position));
}

/** -1 if no parameter has the name. */
export function positionOf(signature: Signature, name: string): number {
  const declared = signature.declaration.list.findIndex((_, position) => declaredNameAt(signature, position) === name);
  return declared < 0 ? namesOf(signature).indexOf(name) : declared;
}

export function hasDefault({ owner, declaration: { required } }: Signature, position: number): boolean {
  // The parameter at `required` is the one that `length` stopped at, or belongs to a platform base.
  const parameters = position >= required ? sourceParametersOf(owner) : undefined;
  return position >= required && (!parameters?.[required]?.hasDefault || parameters[position]?.hasDefault !== false);
}

export function unknownParameter(signature: Signature, name: string): TenonError {
  const names = namesOf(signature).filter((each) => each !== undefined);
  return new TenonError(
    'unknown-parameter',
    `${nameOf(signature.owner)} has no parameter ${quote(name)}.\n` +
      `Its names are: ${quoteAll(names) || 'none that can be read'}.${suggest(name, names)} ${renamingHint}`,
  );
}

function unresolvedParameter(hasRules: boolean): TenonError {
  return new TenonError(
    'unresolved-parameter',
    'Nothing supplies it.\nList its dependency in register(Class, [...]) or static inject, or give it a default value. ' +
      'Types serve only with emitDecoratorMetadata (esbuild has none) and reflect-metadata, and never interfaces.' +
      (hasRules ? ` ${renamingHint}` : ''),
  );
}
