import { isFunction, isObject } from './values.js';

const declaredNames = new WeakMap<object, string>();

/** Records what a class or function is called in its declaration, which a minifier changes. The first name stays. */
export function rememberName(fn: object, name: string): void {
  if (!declaredNames.has(fn)) declaredNames.set(fn, name);
}

/** How a service, class, key or member is called in messages and drawings. It never runs a user's `toString`. */
export function nameOf(value: unknown): string {
  if (isFunction(value))
    return declaredNames.get(value) ?? ((typeof value.name === 'string' && value.name) || '(anonymous)');
  // A token from `tenon generate` is described by the place of its declaration, and then its name.
  if (typeof value === 'symbol') return value.description?.replace(/^tenon:.*#/s, '') ?? '(symbol)';
  if (!isObject(value)) return String(value);
  const Class = (Object.getPrototypeOf(value) as object | null)?.constructor;
  return isFunction(Class) && Class.name !== 'Object' ? `an instance of ${nameOf(Class)}` : 'an object';
}

/** Like `nameOf`, with strings in quotes, so that `1` and `"1"` read differently. */
export function quote(value: unknown): string {
  return typeof value === 'string' ? JSON.stringify(value) : nameOf(value);
}

export function quoteAll(values: readonly unknown[]): string {
  return values.map(quote).join(', ');
}

/** The first ten names, and how many more there are, so that no program is large enough to flood a message. */
export function listSome(names: readonly string[]): string {
  return names.slice(0, 10).join(', ') + (names.length > 10 ? ` and ${names.length - 10} more` : '');
}

export function quoteSome(values: readonly unknown[]): string {
  return listSome(values.map(quote));
}

/** A sentence that suggests the candidate within a typo's reach of `name`, with a leading space; else nothing. */
export function suggest(name: string, candidates: readonly string[]): string {
  let reach = name.length > 5 ? 3 : 2;
  let nearest: string | undefined;
  for (const candidate of candidates) {
    if (Math.abs(candidate.length - name.length) >= reach) continue;
    const distance = editDistance(name.toLowerCase(), candidate.toLowerCase(), reach);
    if (distance < reach && distance < name.length) [reach, nearest] = [distance, candidate];
  }
  return nearest ? ` Did you mean ${quote(nearest)}?` : '';
}

/** It gives up at `limit`, which most candidates reach within a few letters. */
function editDistance(from: string, to: string, limit: number): number {
  let row = Array.from({ length: to.length + 1 }, (_, column) => column);
  for (const letter of from) {
    const above = row;
    let left = Infinity;
    row = above.map(
      (cost, column) =>
        (left = Math.min(left + 1, cost + 1, (above[column - 1] ?? Infinity) + (letter === to[column - 1] ? 0 : 1))),
    );
    if (row.every((cost) => cost >= limit)) return limit;
  }
  return row[to.length]!;
}
