import { TenonError, type Member } from '../index.js';

/** Whether the value can be awaited. */
export function isThenable(value: unknown): value is PromiseLike<unknown> {
  return typeof (value as Partial<PromiseLike<unknown>> | null | undefined)?.then === 'function';
}

export function badOptions(what: string, advice: string): TenonError {
  return new TenonError('invalid-registration', `${what} has bad options.\n${advice}`);
}

export function labelOf({ component, method }: Member): string {
  return `${component.name}.${String(method)}`;
}
