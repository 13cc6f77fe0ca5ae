import 'reflect-metadata';
import { all, constant, forwardRef, keyed, optional, parameter, TenonError } from '../entries/index.js';
import type { Dependency, ErrorCode, Registration, RegistrationDefaults, Service } from '../entries/index.js';
import { overlayKey, type ParameterOverlay } from '../protocol/class-metadata.js';
import { emittedTypesOf, mayHaveMetadata } from '../util/reflect-metadata.js';
import { nameOf } from '../util/names.js';
import { constructorChain } from '../function-text/signature.js';
import { type Callable, isFunction, isObject } from '../util/values.js';
import { type Decoration, type Injection, isFromType, type Member } from './decoration.js';
import type { Imports } from './imports.js';
import { readInversify5 } from './inversify5-reader.js';
import { readInversify7 } from './inversify7-reader.js';
import { keyOf } from './keys.js';
import { applyLifecycle } from './lifecycle.js';

/** Turns a class's Inversify decorators into defaults, which what the registration says itself outranks. */
export function applyDecorators(registration: Registration, imports: Imports | undefined): void {
  const Class = registration.implementation;
  if (!Class || !mayHaveMetadata(Class)) return;
  const chain = constructorChain(Class);
  let decoration;
  try {
    decoration = decorationOf(chain);
  } catch (error) {
    // The build reports this error. It must not also ask for the module, or for each parameter.
    const { length } = chain.at(-1)!;
    overlayParameters(registration, () => Array.from({ length }, () => constant(undefined)));
    throw error;
  }
  if (!decoration) return;

  applyParameters(registration, chain, decoration.parameters, imports);
  if (decoration.lifetime) registration.withDefaults({ lifetime: decoration.lifetime });
  applyLifecycle(registration, Class, decoration);
  for (const [name, member] of decoration.properties) {
    if (member.kind === 'unmanaged') continue;
    registration.withProperty(name, dependencyOf(member, `${nameOf(Class)}.${nameOf(name)}`, imports));
  }
}

/** A class and its base may come from packages on different versions. Each is read by its own rules. */
function decorationOf(chain: readonly Callable[]): Decoration | undefined {
  const [older, newer] = [readInversify5(chain), readInversify7(chain)];
  if (!older || !newer) return older ?? newer;
  const length = Math.max(older.parameters.length, newer.parameters.length);
  return {
    parameters: Array.from({ length }, (_, position) => {
      const member = newer.parameters[position];
      return !member || isFromType(member) ? (older.parameters[position] ?? member) : member;
    }),
    properties: new Map([...older.properties, ...newer.properties]),
    postConstruct: [...new Set([...older.postConstruct, ...newer.postConstruct])],
    preDestroy: [...new Set([...older.preDestroy, ...newer.preDestroy])],
    lifetime: newer.lifetime,
  };
}

function applyParameters(
  registration: Registration,
  chain: readonly Callable[],
  members: Decoration['parameters'],
  imports: Imports | undefined,
): void {
  const Class = chain[0];
  const placeOf = (position: number): string => `parameter ${position + 1} of ${nameOf(Class)}`;
  const types = emittedTypesOf(chain);
  const dependencies = Array.from(members, (member, at) => member && dependencyOf(member, placeOf(at), imports));

  function choose(position: number, inferred: unknown): unknown {
    const member = members[position];
    if (!member || inferred === undefined) return dependencies[position] ?? inferred;
    // Generated wiring knows more about a type than the compiler emits.
    if (isFromType(member) && member.service === types?.[position]) return inferred;
    if (!('borrowedFrom' in member && member.borrowedFrom)) return namedLike(inferred, dependencies[position]!);
    return refusal(
      'invalid-registration',
      `List the dependencies of ${nameOf(Class)}, or give it @injectable(): Inversify would wire ${placeOf(position)} ` +
        `by the decorators of its base ${nameOf(member.borrowedFrom)}, and another module wires it by its type.`,
    );
  }

  let hasNoWrittenList = false;
  overlayParameters(registration, (inferred) => {
    hasNoWrittenList = true;
    const length = Math.max(inferred.length, members.length);
    return Array.from({ length }, (_, position) => choose(position, inferred[position]));
  });

  // A target name matters only to a binding that asks for it, so it is a key only where one is registered.
  members.forEach((member, position) => {
    if (!member || !('targetName' in member) || member.targetName === undefined) return;
    const tags = new Map([...member.tags, ['name', member.targetName]]);
    const wanted = dependencyOf({ ...member, tags, kind: 'single', isOptional: false }, placeOf(position), undefined);
    registration.withParameterRule((asked, registry) => {
      if (!hasNoWrittenList || asked.position !== position || !registry.isRegistered(wanted)) return undefined;
      return member.kind === 'multiple' ? all(wanted) : wanted;
    });
  });
}

/** Keeps the name that generated wiring gave a parameter, since a minifier leaves it no other. */
function namedLike(inferred: unknown, dependency: Dependency): Dependency {
  const { kind, inner, detail } = (isFunction(inferred) ? {} : Object(inferred)) as Record<string, unknown>;
  if (kind === 'optional') return namedLike(inner, dependency);
  return kind === 'parameter' || kind === 'name' ? parameter(detail as string, dependency) : dependency;
}

function overlayParameters(registration: Registration, overlay: ParameterOverlay): void {
  registration.withDefaults({ [overlayKey]: overlay } as RegistrationDefaults);
}

function dependencyOf(member: Member, place: string, imports: Imports | undefined): Dependency {
  switch (member.kind) {
    case 'unmanaged':
      return constant(undefined);
    case 'serviceless':
      return refusal(
        'unresolved-parameter',
        `Add @inject or @multiInject to ${place}: @named, @tagged and @optional do not say which service it needs.`,
      );
    case 'disputed':
      return refusal(
        'invalid-registration',
        `Choose the service for ${place} with withProperty(): a class and its base decorate it differently. ` +
          'Inversify 6.0 follows the base and 6.1 the subclass, and Tenon cannot tell which of them you have.',
      );
    default:
      return injectedBy(member, place, imports);
  }
}

function injectedBy(injection: Injection, place: string, imports: Imports | undefined): Dependency {
  const { name, tags, chained, isOptional } = injection;
  const service = unwrapped(injection.service) as Service | undefined;
  if (service === undefined) {
    return refusal(
      'invalid-registration',
      `Write @inject(new LazyServiceIdentifier(() => TheService)) on ${place}: its service is undefined, ` +
        'as happens in an import cycle.',
    );
  }
  const isMultiple = injection.kind === 'multiple';
  const request = { service, name, tags, chained: isMultiple && chained };
  const key = keyOf(request);
  const usual = key === undefined ? service : keyed(service, key);
  const dependency = imports?.route(request, usual, isMultiple || isOptional ? undefined : place) ?? usual;
  if (isMultiple) return all(dependency);
  return isOptional ? optional(dependency) : dependency;
}

/** A `LazyServiceIdentifier` is known by its method, since those of Inversify 5 and early 6 carry no brand. */
function unwrapped(service: unknown): unknown {
  return isObject(service) && !isFunction(service) && isFunction(service.unwrap) ? service.unwrap() : service;
}

/** A dependency that fails the build only if it is used: what the registration says itself makes the mistake harmless. */
function refusal(code: ErrorCode, message: string): Dependency {
  return forwardRef(() => {
    throw new TenonError(code, message);
  });
}
