import { type ClassElementMetadata, ClassElementMetadataKind } from '@inversifyjs/core';
import { bindingScopeValues, LazyServiceIdentifier } from 'inversify';
import { all, constant, type Dependency, type ErrorCode, forwardRef, keyed, optional } from '../../index.js';
import { type Registration, TenonError } from '../../index.js';
import { constructorChainOf, ownMetadataOf, parametersOf } from './class-metadata.js';
import type { Imports } from './imports.js';
import { keyOf } from './keys.js';
import { labelOf } from './labels.js';
import { applyLifecycle } from './lifecycle.js';

const lifetimes = {
  [bindingScopeValues.Request]: 'scoped',
  [bindingScopeValues.Singleton]: 'singleton',
  [bindingScopeValues.Transient]: 'transient',
} as const;

/** Turns a class's Inversify decorators into defaults, which what the registration says itself outranks. */
export function applyDecorators(registration: Registration, imports: Imports | undefined): void {
  const Class = registration.implementation;
  const chain = Class ? constructorChainOf(Class) : [];
  if (!Class || !chain.some(ownMetadataOf)) return;
  registration.withDefaults({
    dependencies: parametersOf(chain).map((each, position) =>
      typeof each === 'object' ? dependencyOf(each, `parameter ${position + 1} of ${labelOf(Class)}`, imports) : each,
    ),
  });

  // As in Inversify, the rest is inherited only through @injectFromBase or @injectFromHierarchy, which copy it.
  const metadata = ownMetadataOf(Class);
  if (!metadata) return;
  const { properties, lifecycle, scope } = metadata;
  if (scope) registration.withDefaults({ lifetime: lifetimes[scope] });
  applyLifecycle(registration, Class, lifecycle);
  for (const [name, element] of properties) {
    if (element.kind === ClassElementMetadataKind.unmanaged) continue;
    registration.withProperty(name, dependencyOf(element, `${labelOf(Class)}.${labelOf(name)}`, imports));
  }
}

function dependencyOf(element: ClassElementMetadata, member: string, imports: Imports | undefined): Dependency {
  if (element.kind === ClassElementMetadataKind.unmanaged) return constant(undefined);
  if (!('value' in element)) {
    return refusal(
      'unresolved-parameter',
      `Add @inject or @multiInject to ${member}: @named, @tagged and @optional do not say which service it needs.`,
    );
  }
  const service = LazyServiceIdentifier.is(element.value) ? element.value.unwrap() : element.value;
  if (service === undefined) {
    return refusal(
      'invalid-registration',
      `Write @inject(new LazyServiceIdentifier(() => TheService)) on ${member}: its service is undefined, ` +
        'as happens in an import cycle.',
    );
  }

  const isMultiple = element.kind === ClassElementMetadataKind.multipleInjection;
  const request = { service, name: element.name, tags: element.tags, chained: isMultiple && element.chained };
  const key = keyOf(request);
  const usual = key === undefined ? service : keyed(service, key);
  const dependency = imports?.route(request, usual, isMultiple || element.optional ? undefined : member) ?? usual;
  if (isMultiple) return all(dependency);
  return element.optional ? optional(dependency) : dependency;
}

/** A dependency that fails the build only if it is used: a list given to `register` makes the mistake harmless. */
function refusal(code: ErrorCode, message: string): Dependency {
  return forwardRef(() => {
    throw new TenonError(code, message);
  });
}
