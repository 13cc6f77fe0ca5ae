// Finds a name in one source, under any spelling.
import { spellingsOf } from './linking.js';

export interface Match {
  /** The keys that lead to the value, as the source spells them, joined by dots. */
  readonly path: string;
  readonly value: unknown;
}

/** What follows a name in a key that goes on beyond it. */
export interface Subkey {
  readonly key: string;
  /** It is set off by nesting, `__`, `:` or `.`. After a single `_` or `-`, it may as well be another setting's name. */
  readonly isNested: boolean;
  /** Nothing follows it. */
  readonly isLast: boolean;
}

/** A section's keys, by what their spellings have in common. */
interface Keys {
  readonly whole: Map<string, Set<string>>;
  /** What follows each run of leading words in a key of several. */
  readonly beyond: Map<string, Subkey[]>;
}

/** The keys of each section that was searched. With them, a lookup costs the length of its name and not of the source. */
export type KnownKeys = WeakMap<object, Keys>;

const nesting = /__|[:.]/;

/** The values that a source has under the name, and the keys that it has beneath the name. */
export function search(source: object, name: string, known: KnownKeys): { matches: Match[]; subkeys: Subkey[] } {
  const matches: Match[] = [];
  let subkeys: Subkey[] = [];

  // Each level uses up some of the name, so a source that contains itself cannot loop, and no other value is read.
  function visit(section: object, wanted: string, prefix: string): void {
    const { whole, beyond } = keysOf(section, name, known);
    subkeys = subkeys.concat(beyond.get(wanted) ?? []);
    for (let end = wanted.length; end > 0; end--) {
      for (const key of whole.get(wanted.slice(0, end)) ?? []) {
        if (Array.isArray(section) && !hasPositionAt(name, key, wanted)) continue;
        const value: unknown = Reflect.get(section, key);
        if (value === undefined || value === null) continue;
        if (end === wanted.length) matches.push({ path: prefix + key, value });
        else if (typeof value === 'object') visit(value, wanted.slice(end), `${prefix}${key}.`);
      }
    }
  }

  if (name) visit(source, folded(name), '');
  for (const section of name ? matches.map(({ value }) => value).filter(isSection) : [source]) {
    for (const key of Object.getOwnPropertyNames(section)) subkeys.push({ key, isNested: true, isLast: true });
  }
  return { matches, subkeys };
}

/** What all spellings of a name have in common. Upper case, because `ß` and `SS` meet only there. */
export function folded(name: string): string {
  return name
    .normalize()
    .replace(/[-_.:\s]/g, '')
    .toUpperCase();
}

/** Lists a section's keys once. Later it looks only for the usual spellings of `name`, which may have been added since. */
function keysOf(section: object, name: string, known: KnownKeys): Keys {
  const listed = known.get(section);
  const keys: Keys = listed ?? { whole: new Map(), beyond: new Map() };
  known.set(section, keys);
  for (const key of listed ? spellingsOf(name) : Object.getOwnPropertyNames(section)) {
    if (Object.hasOwn(section, key)) addKey(keys, key);
  }
  return keys;
}

function addKey({ whole, beyond }: Keys, key: string): void {
  const spellings = whole.get(folded(key)) ?? new Set();
  if (spellings.has(key)) return;
  whole.set(folded(key), spellings.add(key));
  for (const { 0: separator, index } of key.matchAll(/[-_.:]+/g)) {
    const [next, ...further] = key.slice(index + separator.length).split(nesting);
    if (!next) continue;
    const start = folded(key.slice(0, index));
    if (!beyond.has(start)) beyond.set(start, []);
    beyond.get(start)!.push({ key: next, isNested: nesting.test(separator), isLast: !further.length });
  }
}

/** A position in an array must be a whole number in the name, or `rows:10` would find `rows[1][0]`. */
function hasPositionAt(name: string, position: string, rest: string): boolean {
  return [...name.matchAll(/\d+/g)].some((match) => match[0] === position && folded(name.slice(match.index)) === rest);
}

export function isSection(value: unknown): value is object {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}
