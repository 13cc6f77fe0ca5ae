import {
  factory,
  TenonError,
  type Dependency,
  type Factory,
  type Relationship,
  type Scope,
  type Service,
} from '../entries/index.js';
import { resolveAmbientKey, type AmbientScope } from '../protocol/current-scope.js';
import { currentScope, withCurrentScope } from './current.js';

export { currentScope };

/** What `ambient` injects. `tenon generate` gives `ambient(T)` to a parameter of this type. */
export type Ambient<T> = (...parameters: Parameters<Factory<T>>) => T;

/**
 * The value that was provided to the current scope or an ancestor. It is `undefined` if there is no such value, no
 * current scope, or the scope has ended. It never throws, so a logger may call it.
 */
export function currentValue<T>(service: Service<T>): T | undefined {
  try {
    return (currentScope() as AmbientScope | undefined)?.[resolveAmbientKey]?.(service, undefined, true) as T;
  } catch {
    return undefined;
  }
}

/**
 * Calls `work` with `scope` as the current scope, which follows it through `await`, timers and callbacks.
 * It returns what `work` returns, and does not dispose the scope. Await a lazy query, such as one of knex or Prisma,
 * inside `work`: if `work` only returns it, it runs in the scope of whoever awaits it.
 */
export function runInScope<T>(scope: Scope, work: () => T): T {
  if (typeof scope?.resolve !== 'function' || typeof work !== 'function') {
    throw new TenonError(
      'no-scope',
      'runInScope() needs a scope and a function.\nCall it as runInScope(container.beginScope(), () => ...).',
    );
  }
  return withCurrentScope(scope, work);
}

/**
 * Injects a function that resolves the dependency from the current scope at each call. A singleton may have it.
 *
 * @example builder.register(AuditLog, [ambient(CurrentUser)]).singleton();
 */
export function ambient<T>(dependency: Dependency<T>): Relationship<Factory<T>> {
  return factory(dependency, requireCurrentScope);
}

function requireCurrentScope(): Scope {
  const scope = currentScope();
  if (scope) return scope;
  throw new TenonError(
    'no-scope',
    'An ambient() dependency was called with no current scope.\n' +
      'Call it inside runInScope(scope, ...), or in a request whose adapter does not have ambient: false. ' +
      'A singleton has no current scope in its constructor, or in timers started there: call it from a method.',
  );
}
