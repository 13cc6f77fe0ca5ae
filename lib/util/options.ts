// The checks of an object of options. Each caller words its own error.
import { isObject } from './values.js';

/** The first option that is not among these. A misspelt one would otherwise be passed over in silence. */
export function unknownOptionIn(options: object, names: readonly string[]): string | undefined {
  for (const name in options) if (!names.includes(name)) return name;
  return undefined;
}

/** Whether this is an object with no options but these. */
export function hasOnly(options: unknown, names: readonly string[]): boolean {
  return isObject(options) && unknownOptionIn(options, names) === undefined;
}

/** Whether an option was left out or has this type. */
export function isOptional(value: unknown, type: 'boolean' | 'function' | 'string'): boolean {
  return value === undefined || typeof value === type;
}
