import type { Callable } from '../util/values.js';
import { sourceOf } from './source.js';

/** The names in a first parameter such as `{ db, log: logger }`. A pattern that is any harder to read gives none. */
export function destructuredNamesOf(fn: Callable): string[] {
  const pattern = /^[\w\s$*]*\(\s*{([\w\s$,:]*)}/.exec(sourceOf(fn))?.[1] ?? '';
  return pattern.replace(/:[^,]*/g, '').match(/[\w$]+/g) ?? [];
}
