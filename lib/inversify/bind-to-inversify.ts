import type { Container } from 'inversify';
import { all, type Dependency, index, keyed, lazy, type Scope, type Service, TenonError } from '../entries/index.js';
import { isTenonError } from '../protocol/brand.js';
import { nameOf, quote } from '../util/names.js';
import { checkContainer } from './container-check.js';
import { importMarker } from './imports.js';
import { keyOf, qualifiersOf } from './keys.js';
import { splitIntoMembers } from './members.js';

/**
 * Lets an Inversify container inject Tenon's services: one binding for each registration, with its name or tags.
 * They are resolved from `scope` under their Tenon lifetimes, and Tenon disposes them.
 *
 * @example bindToInversify(existingContainer, container, IClock, IOrders);
 */
export function bindToInversify(inversifyContainer: Container, scope: Scope, ...services: Service[]): void {
  checkContainer(inversifyContainer, 'the first argument of bindToInversify');
  if (typeof (scope as Partial<Scope> | undefined)?.beginScope !== 'function') {
    throw new TenonError(
      'invalid-registration',
      `Pass the result of build() or beginScope() as the second argument of bindToInversify, not ${quote(scope)}.`,
    );
  }
  // Every service is checked before any is bound, so that a refusal leaves the container as it was.
  const exports = [...new Set(services)].map(
    (service) => [service, keysToBind(inversifyContainer, scope, service)] as const,
  );

  for (const [service, keys] of exports) {
    for (const key of keys) {
      for (const resolve of resolversOf(scope, key === undefined ? service : keyed(service, key))) {
        inversifyContainer
          .bind(service)
          .toDynamicValue(resolve)
          // Whatever the container's default scope is, Inversify must neither keep nor deactivate the instance.
          .inTransientScope()
          .when((request) => Object.is(keyOf(request), key));
      }
    }
  }
}

/** The service's keys that Inversify can ask for, with `undefined` for its unkeyed registrations. */
function keysToBind(inversifyContainer: Container, scope: Scope, service: Service): unknown[] {
  if (!['function', 'string', 'symbol'].includes(typeof service)) {
    throw new TenonError(
      'invalid-registration',
      `Pass bindToInversify each token, class, string or symbol as an argument of its own, not ${quote(service)}.`,
    );
  }
  const keys = scope.resolve(index(service)).keys().filter(qualifiersOf);
  if (scope.isRegistered(service)) keys.unshift(undefined);
  if (scope.isRegistered(importMarker(inversifyContainer, service))) {
    throw new TenonError(
      'invalid-registration',
      `Leave ${nameOf(service)} out of bindToInversify, or register it in Tenon: Tenon gets it from that same container.`,
    );
  }
  if (keys.length === 0) {
    throw new TenonError(
      'missing-service',
      `Register ${nameOf(service)} in Tenon before bindToInversify: with no key, a name or a tagged(…) key.`,
    );
  }
  return keys;
}

function resolversOf(scope: Scope, dependency: Dependency): (() => unknown)[] {
  const count = scope.resolve(all(lazy(dependency))).length;
  if (count < 2) return [() => resolveOrPromise(scope, dependency)];
  const collection = all(dependency);
  return splitIntoMembers(count, () => resolveOrPromise(scope, collection));
}

/** Inversify has one kind of binding for `get` and `getAsync`, and tells them apart by the value. */
function resolveOrPromise(scope: Scope, dependency: Dependency): unknown {
  try {
    return scope.resolve(dependency);
  } catch (error) {
    if (isTenonError<TenonError>(error) && error.code === 'async-required') return scope.resolveAsync(dependency);
    throw error;
  }
}
