import { quoteAll } from '../util/names.js';
import { invalidSetting, spellingsOf } from './setting.js';

type Match = [path: string, value: unknown];

/** A section's keys, by what their spellings have in common. */
type Keys = Map<string, Set<string>>;

/** The keys of each section that was searched. With them, a lookup costs the length of its name and not of the source. */
export type KnownKeys = WeakMap<object, Keys>;

/** The text of a setting in one source: under its exact name, else under any spelling of it. */
export function findSetting(source: object, name: string, known: KnownKeys): string | undefined {
  const matches: Match[] = [];

  // Each level uses up some of the name, so a source that contains itself cannot loop, and no other value is read.
  function search(section: object, wanted: string, prefix: string): void {
    const keys = keysOf(section, name, known);
    for (let end = wanted.length; end > 0; end--) {
      for (const key of keys.get(wanted.slice(0, end)) ?? []) {
        if (Array.isArray(section) && !hasPositionAt(name, key, wanted)) continue;
        const value: unknown = Reflect.get(section, key);
        if (value === undefined || value === null) continue;
        if (end === wanted.length) matches.push([prefix + key, value]);
        else if (typeof value === 'object') search(value, wanted.slice(end), `${prefix}${key}.`);
      }
    }
  }

  search(source, folded(name), '');
  const exact = matches.filter(([path]) => path === name);
  const best = exact.length ? exact : matches;
  const [text, ...others] = best.map(([, value]) => textOf(name, value));
  if (others.some((other) => other !== text)) {
    const paths = quoteAll(best.map(([path]) => path));
    throw invalidSetting(name, `has different values under ${paths}`, 'Keep one of them');
  }
  return text;
}

/** What all spellings of a name have in common. Upper case, because `ß` and `SS` meet only there. */
function folded(name: string): string {
  return name
    .normalize()
    .replace(/[-_.:\s]/g, '')
    .toUpperCase();
}

/** Lists a section's keys once. Later it looks only for the usual spellings of `name`, which may have been added since. */
function keysOf(section: object, name: string, known: KnownKeys): Keys {
  const listed = known.get(section);
  const keys = listed ?? new Map<string, Set<string>>();
  known.set(section, keys);
  for (const key of listed ? spellingsOf(name) : Object.getOwnPropertyNames(section)) {
    if (Object.hasOwn(section, key)) keys.set(folded(key), new Set(keys.get(folded(key))).add(key));
  }
  return keys;
}

/** A position in an array must be a whole number in the name, or `rows:10` would find `rows[1][0]`. */
function hasPositionAt(name: string, position: string, rest: string): boolean {
  return [...name.matchAll(/\d+/g)].some((match) => match[0] === position && folded(name.slice(match.index)) === rest);
}

export function isSection(value: unknown): value is object {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

function textOf(name: string, value: unknown): string {
  // An array is written as `asList` reads it, provided that it would come back the same.
  if (Array.isArray(value) && value.every((item) => isScalar(item) && !/^$|^\s|,|\s$/.test(String(item)))) {
    return value.join();
  }
  if (isScalar(value)) return String(value);
  throw invalidSetting(
    name,
    'is not a single value',
    'Give it a string, number or boolean, or a list of them without commas',
  );
}

function isScalar(value: unknown): boolean {
  return ['string', 'number', 'boolean', 'bigint'].includes(typeof value);
}
