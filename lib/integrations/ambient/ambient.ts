import { AsyncLocalStorage } from 'node:async_hooks';
import { factory, TenonError, type Dependency, type Factory, type Relationship, type Scope } from '../../index.js';

const current = new AsyncLocalStorage<Scope>();

/**
 * Calls `work` with `scope` as the current scope, which follows it through `await`, timers and callbacks.
 * It returns what `work` returns, and does not dispose the scope.
 */
export function runInScope<T>(scope: Scope, work: () => T): T {
  if (typeof scope?.resolve !== 'function' || typeof work !== 'function') {
    throw new TenonError(
      'no-scope',
      'runInScope() needs a scope and a function.\nCall it as runInScope(container.beginScope(), () => ...).',
    );
  }
  return current.run(scope, work);
}

/** The scope of the nearest `runInScope`, or of the web request being served; `undefined` outside both. */
export function currentScope(): Scope | undefined {
  return current.getStore();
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
      'Call it inside runInScope(scope, ...), or in a request that has passed requestScope() or tenonPlugin.',
  );
}
