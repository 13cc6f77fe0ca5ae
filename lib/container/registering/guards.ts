// Callers in plain JavaScript, and import cycles, get past the compiler. These errors name the call and the mend.
import { invalidRegistration } from '../../services/errors.js';
import { quote, quoteAll } from '../../util/names.js';
import { unknownOptionIn } from '../../util/options.js';
import { isService } from '../../services/service.js';
import { isFunction, isObject } from '../../util/values.js';
import type { Draft } from './definition.js';

export const cycleHint = 'An import cycle may have left it undefined';

/** A misplaced string or number may be a setting's value, so only its type shows. */
export function sortOf(value: unknown): string {
  if (Array.isArray(value)) return 'an array';
  return isFunction(value) || value == null || typeof value === 'symbol'
    ? quote(value)
    : `a value of type ${typeof value}`;
}

export function refuse(call: string, wanted: string, value: unknown): never {
  throw invalidRegistration(
    `${call}() needs ${wanted}, but got ${sortOf(value)}.${value === undefined ? `\n${cycleHint}.` : ''}`,
  );
}

export function needService(call: string, value: unknown): void {
  if (!isService(value)) refuse(call, 'a service: a token, class, string or symbol', value);
}

export function needFunction(call: string, value: unknown): void {
  if (!isFunction(value)) refuse(call, 'a function', value);
}

export function needClass(call: string, value: unknown): void {
  if (typeof value !== 'function' || !('prototype' in value)) {
    refuse(
      call,
      'a class (name its service with as(); for other things, use registerFactory or registerInstance)',
      value,
    );
  }
}

export function needOneOf(call: string, choices: readonly unknown[], value: unknown): void {
  if (!choices.includes(value)) refuse(call, `one of ${quoteAll(choices)}`, value);
}

export function needOptions(call: string, options: unknown, names: readonly string[]): void {
  if (!isObject(options)) refuse(call, 'an object of options', options);
  const unknown = unknownOptionIn(options, names);
  if (unknown !== undefined) needOneOf(call, names, unknown);
}

export function needList(call: string, value: unknown): void {
  if (Array.isArray(value)) return;
  const isByName = isObject(value) && Object.getPrototypeOf(value) === Object.prototype;
  refuse(call, `an array of dependencies${isByName ? ' (for an object of them, write [fields({ … })])' : ''}`, value);
}

export function beginChange(draft: Draft, call: string): void {
  if (draft.isSealed) {
    throw invalidRegistration(`${call}() came after the build.\nUse a new builder, or beginScope(configure).`);
  }
  draft.hasChanged = true;
}
