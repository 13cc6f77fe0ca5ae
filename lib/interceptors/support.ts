import { TenonError, type Member } from '../index.js';

/** Whether the value can be awaited. */
export function isThenable(value: unknown): value is PromiseLike<unknown> {
  return typeof (value as Partial<PromiseLike<unknown>> | null | undefined)?.then === 'function';
}

export function badOptions(what: string, advice: string): TenonError {
  return new TenonError('invalid-registration', `${what} has bad options.\n${advice}`);
}

/** A misspelt option would otherwise be passed over, and a cache without its `key` mixes up tenants. */
export function hasOnly(options: object, names: readonly string[]): boolean {
  for (const name in options) if (!names.includes(name)) return false;
  return true;
}

export function labelOf({ component, method }: Member): string {
  return `${component.name}.${String(method)}`;
}
