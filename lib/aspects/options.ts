import { isObject } from '../util/values.js';
import { TenonError, type Member } from '../entries/index.js';

export function badOptions(what: string, advice: string): TenonError {
  return new TenonError('invalid-registration', `${what} has bad options.\n${advice}`);
}

/**
 * Whether this is an object with no options but these. A misspelt option would otherwise be passed over, and a cache
 * without its `tags` is never evicted.
 */
export function hasOnly(options: unknown, names: readonly string[]): boolean {
  if (!isObject(options)) return false;
  for (const name in options) if (!names.includes(name)) return false;
  return true;
}

/** Whether an option was left out or has this type. */
export function isOptional(value: unknown, type: 'boolean' | 'function' | 'string'): boolean {
  return value === undefined || typeof value === type;
}

/** How a method is called in messages and spans, such as `Orders.find`. */
export function labelOf({ component, method }: Member): string {
  return `${component.name}.${String(method)}`;
}
