import type { MetadataName, MetadataTag } from 'inversify';
import { TenonError } from '../../index.js';
import { literalOf } from './labels.js';

/** What `@named` and `@tagged` say about one injection. Tenon has one key in its place. */
export interface Qualifiers {
  readonly name: MetadataName | undefined;
  readonly tags: ReadonlyMap<MetadataTag, unknown>;
}

export const unqualified: Qualifiers = { name: undefined, tags: new Map() };

// Keys compare by identity, so equal tags must always give the same symbol, whatever their order.
const valueIds = new Map<unknown, number>();
const keysBySignature = new Map<string, symbol>();
const qualifiersByKey = new Map<unknown, Qualifiers>();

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
        `not ${literalOf(others ? key : and)}.`,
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
  return qualifiersByKey.get(key) ?? (isName(key) ? { name: key, tags: unqualified.tags } : undefined);
}

function taggedKey({ name, tags }: Qualifiers): symbol {
  const signature = [idOf(name), ...[...tags].map((tag) => tag.map(idOf).join('=')).sort()].join();
  let key = keysBySignature.get(signature);
  if (!key) {
    const call = [...tags].reduceRight(
      (rest, tag) => `tagged(${tag.map(literalOf).join(', ')}${rest && `, ${rest}`})`,
      name === undefined ? '' : literalOf(name),
    );
    key = Symbol(call);
    keysBySignature.set(signature, key);
    qualifiersByKey.set(key, { name, tags: new Map(tags) });
  }
  return key;
}

function idOf(value: unknown): number {
  if (!valueIds.has(value)) valueIds.set(value, valueIds.size);
  return valueIds.get(value)!;
}

function isName(value: unknown): value is MetadataName {
  return typeof value === 'string' || typeof value === 'number' || typeof value === 'symbol';
}
