import { quoteAll } from '../common/names.js';
import { invalidSetting } from './setting.js';

type Match = [path: string, value: unknown];

/** The text of a setting in one source: under its exact name, else under any spelling of it. */
export function findSetting(source: object, name: string): string | undefined {
  const matches = matchesIn(source, folded(name), '');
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

/** Each level uses up some of the name, so a source that contains itself cannot loop, and no other value is read. */
function matchesIn(section: object, wanted: string, prefix: string): Match[] {
  return Object.getOwnPropertyNames(section).flatMap((key): Match[] => {
    const part = folded(key);
    if (!part || !wanted.startsWith(part)) return [];
    const value: unknown = Reflect.get(section, key);
    if (part === wanted) return value === undefined || value === null ? [] : [[prefix + key, value]];
    return isSection(value) ? matchesIn(value, wanted.slice(part.length), `${prefix}${key}.`) : [];
  });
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
