import type { MetadataName } from 'inversify';
import { TenonError } from '../entries/index.js';
import { quote } from '../util/names.js';
import { type Qualifiers, taggedKeys } from '../protocol/inversify-bridge.js';

export const unqualified: Qualifiers = { name: undefined, tags: new Map() };

/**
 * Makes the key that Inversify's `@tagged(key, value)` asks for. Equal arguments give the same key.
 *
 * @param and The name, or another `tagged(…)` key, of an injection that has `@named` or a second `@tagged` too.
 * @example builder.register(Shuriken).keyed(IWeapon, tagged('throwable', true));
 */
export function tagged(key: string | number | symbol, value: unknown, and?: string | number | symbol): symbol {
  const others = qualifiersOf(and);
  if (!isName(key) || !others) {
    throw new TenonError(
      'invalid-registration',
      `Pass tagged() a string, number or symbol as its ${others ? 'first' : 'third'} argument, ` +
        `not ${quote(others ? key : and)}.`,
    );
  }
  return taggedKey({ name: others.name, tags: new Map([[key, value], ...others.tags]) });
}

/** The Tenon key for a name and tags; `undefined` if there are none. */
export function keyOf(qualifiers: Qualifiers): unknown {
  return qualifiers.tags.size === 0 ? qualifiers.name : taggedKey(qualifiers);
}

/** The name and tags for a Tenon key, or `undefined` if Inversify has no way to ask for it. */
export function qualifiersOf(key: unknown): Qualifiers | undefined {
  if (key === undefined) return unqualified;
  return taggedKeys().meaningOf(key) ?? (isName(key) ? { name: key, tags: unqualified.tags } : undefined);
}

function taggedKey({ name, tags }: Qualifiers): symbol {
  const textOf = (value: unknown): string => taggedKeys().textOf(value);
  const signature = [textOf(name), ...[...tags].map((tag) => tag.map(textOf).join('=')).sort()].join();
  const known = taggedKeys().find(signature);
  if (known) return known;
  const call = [...tags].reduceRight(
    (rest, tag) => `tagged(${tag.map(quote).join(', ')}${rest && `, ${rest}`})`,
    name === undefined ? '' : quote(name),
  );
  return taggedKeys().add(signature, call, { name, tags: new Map(tags) });
}

function isName(value: unknown): value is MetadataName {
  return typeof value === 'string' || typeof value === 'number' || typeof value === 'symbol';
}
