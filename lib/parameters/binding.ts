import {
  constant,
  isNaming,
  isRelation,
  withoutName,
  optional,
  Relation,
  type Dependency,
} from '../services/dependency.js';
import { invalidRegistration, TenonError } from '../services/errors.js';
import { nameOf, quote, quoteSome, suggest } from '../util/names.js';
import { isPrimitive, isService, type Service } from '../services/service.js';
import { isObject, type Callable } from '../util/values.js';
import { hasOwnParameters, sourceParametersOf } from '../function-text/signature.js';
import { declarationOf, type Declaration, type Declaring } from './declared.js';
import type { Parameter, ParameterRule, Registry } from './rule.js';

export interface Bindable extends Declaring {
  /** From `withParameter`. */
  readonly values?: ReadonlyMap<string, unknown>;
  readonly rules?: readonly ParameterRule[];
  /** The names that its properties and hooks ask for, which a value may have too. */
  readonly laterNames?: ReadonlySet<string> | undefined;
}

/** A mistake, with the position of the parameter that it concerns, if any. */
export type Fault = readonly [error: unknown, position?: number];

/** What each parameter of one constructor or function gets. */
export interface Binding {
  readonly owner: Callable;
  readonly declaration: Declaration;
  readonly dependencies: readonly unknown[];
  readonly faults?: readonly Fault[];
  /** The parameters that a rule passed over after it had asked the source for their names. */
  readonly unmatched?: readonly { readonly position: number; readonly service: Service }[];
}

type Signature = Pick<Binding, 'owner' | 'declaration'>;

export const renamingHint = 'Bundlers rename parameters: parameter(name, …) gives one a lasting name.';

/** `canAnswer` is asked about an inferred primitive with no default, which a source may answer too. */
export function bindParameters(
  owner: Callable,
  bindable: Bindable,
  registry: Registry,
  canAnswer: (service: Service) => boolean,
): Binding {
  const declaration = declarationOf(owner, bindable);
  const { list, inferred, required } = declaration;
  const { values, rules } = bindable;
  const isComplete = inferred ? isCompleteInferred(owner, declaration) : list.length >= required;
  if (isComplete && !values && !rules) return { owner, declaration, dependencies: list };

  const signature = { owner, declaration };
  const dependencies: unknown[] = [];
  const faults: Fault[] = [];
  const unmatched: { position: number; service: Service }[] = [];
  // By the position of a parameter, or by the name of a field.
  const given = new Map<number | string, unknown>();
  values?.forEach((value, name) => {
    const position = positionOf(signature, name);
    const dependency = isRelation(value) ? value : constant(value);
    if (position >= 0) given.set(position, dependency);
    else if (fieldNamesOf(list).includes(name)) given.set(name, dependency);
    else if (!bindable.laterNames?.has(name)) faults.push([unknownParameter(signature, name)]);
  });
  const hasUnknownValue = faults.length > 0;

  // Only the source tells of parameters past the list and past `length`, and it is read only if they can matter.
  const isUnlisted = !list.length && bindable.defaults?.requiredParameters === undefined;
  let readsSource = given.size > 0 || (isUnlisted && (!!rules || hasOwnParameters(owner)));
  const count = (): number => Math.max(list.length, required, (readsSource && sourceParametersOf(owner)?.length) || 0);

  const choose = (place: number | string, parameter: Parameter): unknown => {
    let chosen = given.get(place);
    for (const rule of rules ?? []) chosen ??= checkedAnswer(rule(parameter, registry));
    return chosen;
  };

  for (let position = 0; position < count(); position++) {
    try {
      // The fields of an object are named parameters too.
      const declared = mapFields(list[position], (field, fieldName) => {
        const { name = fieldName, ...facts } = factsOf(field);
        const chosen = choose(name, { ...facts, name, position, owner });
        return chosen === undefined ? chosen : new Relation('parameter', chosen, name);
      });
      const { name: givenName, service, isDeclared, isOptional } = factsOf(declared);
      let isNamedBySource = false;
      const chosen = choose(position, {
        position,
        owner,
        service,
        isDeclared,
        get name() {
          isNamedBySource = declaredNameAt(signature, position) === undefined;
          readsSource ||= isNamedBySource;
          return nameAt(signature, position);
        },
        get isOptional() {
          return isOptional || (isDeclared ? hasWrittenDefault : hasDefault)(signature, position);
        },
      });
      if (isNamedBySource && chosen === undefined && service !== undefined) unmatched.push({ position, service });
      // An `undefined` in a written list goes on to planning, which knows it for an import cycle.
      if (chosen !== undefined || (!inferred && position < list.length)) dependencies.push(chosen ?? declared);
      else if (hasDefault(signature, position)) {
        dependencies.push(declared === undefined ? constant(undefined) : optional(declared as Dependency));
      } else if (declared !== undefined && (isOptional || !isPrimitive(service) || canAnswer(service))) {
        dependencies.push(declared);
      } else if (givenName !== undefined) {
        // A value at resolve may still supply it.
        dependencies.push(new Relation('name', undefined, givenName));
      } else {
        // A misspelt `withParameter` is the cause of this, and is reported already.
        if (!hasUnknownValue) throw unresolvedParameter(signature, !!rules);
        dependencies.push(constant(undefined));
      }
    } catch (error) {
      faults.push([error, position]);
      dependencies.push(constant(undefined));
    }
  }
  return { owner, declaration, dependencies, faults, unmatched };
}

/** Whether an inferred list leaves nothing to choose: no parameter has a default, a gap or a primitive type. */
function isCompleteInferred(owner: Callable, { list, required }: Declaration): boolean {
  if (list.length !== required) return false;
  for (const each of list) {
    const core = withoutName(each);
    if (isRelation(core) ? isNaming(core.kind) || core.kind === 'forwardRef' : !isService(core) || isPrimitive(core))
      return false;
  }
  return required > 0 || !hasOwnParameters(owner);
}

/** Left to planning, a wrong answer would be blamed on the class's own list. */
function checkedAnswer(answer: unknown): unknown {
  if (answer == null || isRelation(answer) || isService(answer)) return answer ?? undefined;
  throw invalidRegistration('A rule returned no dependency.\nReturn a service, constant(value), or undefined to pass.');
}

/** What a declared dependency says about its parameter, under the wrappers that leave its type as it is. */
function factsOf(dependency: unknown): Pick<Parameter, 'name' | 'service' | 'isDeclared' | 'isOptional'> {
  let core = dependency;
  let isDeclared = dependency !== undefined;
  let isOptional = false;
  let name;
  // A `forwardRef` may lead back to itself, which planning reports.
  for (let depth = 0; isRelation(core) && depth < 100; depth++) {
    const { kind, inner, detail } = core;
    if (kind === 'parameter' || kind === 'argument' || kind === 'name') name ??= detail as string;
    isOptional ||= kind === 'optional';
    isDeclared = kind !== 'name';
    if (kind === 'forwardRef') core = (detail as () => unknown)();
    else if (kind === 'parameter' || kind === 'optional') core = inner;
    else break;
  }
  return { name, service: isService(core) ? core : undefined, isDeclared, isOptional };
}

/** The dependency, with each field of a `fields(…)` in it replaced by what `replace` gives, if it gives anything. */
function mapFields(dependency: unknown, replace: (field: unknown, name: string) => unknown): unknown {
  if (!isRelation(dependency)) return dependency;
  const { kind, inner, detail } = dependency;
  if (kind === 'parameter' || kind === 'optional') return new Relation(kind, mapFields(inner, replace), detail);
  if (kind !== 'fields' || !isFieldList(detail)) return dependency;
  const copy = { ...detail };
  for (const [name, field] of Object.entries(copy)) copy[name] = replace(field, name) ?? mapFields(field, replace);
  return new Relation(kind, inner, copy);
}

export function isFieldList(value: unknown): value is Record<PropertyKey, unknown> {
  return typeof value === 'object' && isObject(value) && !(Symbol.iterator in value) && !isRelation(value);
}

export function fieldNamesOf(list: readonly unknown[]): string[] {
  const names: string[] = [];
  for (const each of list) mapFields(each, (field, name) => void names.push(declaredNameOf(field) ?? name));
  return names;
}

export function declaredNameOf(dependency: unknown): string | undefined {
  // A broken `forwardRef` is reported where it is planned; the report must still be able to name its parameter.
  try {
    return factsOf(dependency).name;
  } catch {
    return undefined;
  }
}

function declaredNameAt({ declaration }: Signature, position: number): string | undefined {
  return declaredNameOf(declaration.list[position]);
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

/** Whether the parameter can do without a value: it has a default, or lies past those that the function names. */
function hasDefault({ owner, declaration: { required } }: Signature, position: number): boolean {
  // The parameter at `required` is the one that `length` stopped at, or belongs to a platform base.
  const parameters = position >= required ? sourceParametersOf(owner) : undefined;
  return position >= required && (!parameters?.[required]?.hasDefault || parameters[position]?.hasDefault !== false);
}

/** Stricter than `hasDefault`: a wrapper's `...args` says nothing about what the function behind it can do without. */
export function hasWrittenDefault({ owner, declaration: { required } }: Signature, position: number): boolean {
  if (position < required) return false;
  // Where the source cannot be read, as in a bound function, `length` is all there is to go by.
  const parameters = sourceParametersOf(owner);
  return !parameters || !!parameters[position]?.hasDefault;
}

export function unknownParameter(signature: Signature, name: string): TenonError {
  const names = [...namesOf(signature), ...fieldNamesOf(signature.declaration.list)].filter(
    (each) => each !== undefined,
  );
  return new TenonError(
    'unknown-parameter',
    `${nameOf(signature.owner)} has no parameter ${quote(name)}.\n` +
      `Its names are: ${quoteSome(names) || 'none that can be read'}.${suggest(name, names)} ${renamingHint}`,
  );
}

function unresolvedParameter({ owner, declaration }: Signature, hasRules: boolean): TenonError {
  return new TenonError(
    'unresolved-parameter',
    (declaration.inferred
      ? `Nothing supplies it, since Tenon cannot see its type.\nList it, as in register(${nameOf(owner)}, [...]) or static inject; ` +
        'run tenon generate and register autowire; or give it a default value.'
      : 'Nothing supplies it.\nAdd it to the list, or give it a default value.') + (hasRules ? ` ${renamingHint}` : ''),
  );
}
