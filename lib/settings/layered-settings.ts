import type { SettingsReader, SettingText } from '../protocol/settings.js';
import { quote, quoteAll, suggest } from '../util/names.js';
import { isScalar, itemsOf, textOf } from './conversions.js';
import { invalidSetting } from './errors.js';
import type { Layer } from './layers.js';
import { folded, isSection, type Match } from './setting-lookup.js';

/** A value as its source has it. */
export interface Found {
  readonly value: unknown;
  readonly place: string;
}

interface Latest extends Found {
  /** How many layers are later than the one that has it. */
  readonly depth: number;
}

export interface List {
  /** An item that is given only field by field is `undefined`. */
  readonly items: readonly (Found | undefined)[];
  /** The layers that the list does not hide, in which the fields of its items are found. */
  readonly settings: LayeredSettings;
  readonly place: string | undefined;
}

/**
 * Settings in layers, of which a later one wins. A later list hides the whole of an earlier one, and a name with a
 * position, such as `ORIGINS__0`, changes that item alone.
 */
export class LayeredSettings implements SettingsReader {
  readonly #latestFirst: readonly Layer[];

  constructor(latestFirst: readonly Layer[]) {
    this.#latestFirst = latestFirst;
  }

  read(name: string): SettingText | undefined {
    const found = this.find(name);
    const list = this.#listOf(name, found, Array.isArray(found?.value));
    if (!list) return found && { text: textOf(name, found.value, found.place), place: found.place };
    const values = list.items.map((item) => item?.value);
    return { text: textOf(name, values, list.place), place: list.place };
  }

  /** The latest value under the name. */
  find(name: string): Latest | undefined {
    for (const [depth, layer] of this.#latestFirst.entries()) {
      const matches = layer.search(name).matches.filter(({ path }) => !this.#hiderOf(path, depth));
      const match = chosenMatch(name, matches);
      if (match) return { value: match.value, place: layer.placeOf(match.path), depth };
    }
    return undefined;
  }

  /** Reads a setting that is known to be a list. */
  list(name: string): List | undefined {
    return this.#listOf(name, this.find(name), true);
  }

  /** The keys of a section. Each is spelt as in the earliest source that has it, since variables are in upper case. */
  keysUnder(name: string): string[] {
    const keys = new Set<string>();
    for (const layer of this.#latestFirst.toReversed()) {
      const earlier = new Set([...keys].map(folded));
      for (const { key, isNested } of layer.search(name).subkeys) {
        if (isNested && !earlier.has(folded(key))) keys.add(key);
      }
    }
    return [...keys];
  }

  /** Whether any key begins with the name, and goes on. */
  hasAnyUnder(name: string): boolean {
    return this.#latestFirst.some((layer) => layer.search(name).subkeys.length > 0);
  }

  hintFor(name: string): string | undefined {
    const wanted = folded(name);
    for (const [depth, layer] of this.#latestFirst.entries()) {
      const [hidden] = layer.search(name).matches;
      const hider = hidden && this.#hiderOf(hidden.path, depth);
      if (hider) return `An earlier source has it, but the list from ${hider} hides the whole earlier list.`;
    }
    for (const layer of this.#latestFirst) {
      const keys = layer.search('').subkeys.map(({ key }) => key);
      const longer = keys.find((key) => isWithPrefix(key, wanted));
      if (longer) return `There is ${layer.placeOf(longer)}: ask for ${quote(longer)}, or cut the prefix off.`;
      const misspelt = keys.find((key) => isMisspelling(folded(key), wanted));
      if (misspelt) return `There is ${layer.placeOf(misspelt)}: is one of the two misspelt?`;
    }
    return undefined;
  }

  /** If the path leads into a list that a later layer replaces, the place of that later list. */
  #hiderOf(path: string, depth: number): string | undefined {
    for (const { index } of path.matchAll(/[-_.:]+\d+(?=$|[-_.:])/g)) {
      const list = path.slice(0, index);
      // `LIMIT_1` is no item of `LIMIT`, unless one of the two layers has an array.
      const isArray = this.#latestFirst[depth]!.search(list).matches.some(({ value }) => Array.isArray(value));
      for (const layer of this.#latestFirst.slice(0, depth)) {
        const later = layer
          .search(list)
          .matches.find(({ value }) => Array.isArray(value) || (isArray && isScalar(value)));
        if (later) return layer.placeOf(later.path);
      }
    }
    return undefined;
  }

  /** Unless it is known to be a list, only an unbroken run of nested positions makes it one. */
  #listOf(name: string, found: Latest | undefined, isKnown: boolean): List | undefined {
    if (found && isSection(found.value)) {
      // A section such as `{ 1: 'shop' }` changes items, as variables do, so the list itself is further down.
      const earlier = settingsIn(this.#latestFirst.slice(found.depth + 1)).find(name);
      const hasPositions = Object.keys(found.value).some((key) => /^\d+$/.test(key));
      if (!hasPositions) return undefined;
      const deeper = earlier && { ...earlier, depth: earlier.depth + found.depth + 1 };
      return this.#listOf(name, deeper, isKnown || Array.isArray(earlier?.value));
    }
    const layers = this.#latestFirst.slice(0, found && found.depth + 1);
    const positions = new Set<number>();
    for (const { key, isNested, isLast } of layers.flatMap((layer) => layer.search(name).subkeys)) {
      const position = (isKnown ? /^\d+(?=$|[-_])/ : /^\d+$/).exec(key);
      if (position && (isKnown || (isNested && isLast))) positions.add(Number(position[0]));
    }
    if (!positions.size && !(found && isKnown)) return undefined;

    const settings = settingsIn(layers);
    const values: unknown[] = !found ? [] : Array.isArray(found.value) ? found.value : itemsOf(String(found.value));
    const items: (Found | undefined)[] = [];
    for (let next = 0; next < values.length || positions.has(next); next++) {
      const changed = positions.delete(next) ? settings.find(`${name}.${next}`) : undefined;
      items.push(changed ?? (next < values.length ? { value: values[next], place: found!.place } : undefined));
    }
    if (!positions.size) return { items, settings, place: placeOfAll(items) ?? found?.place };
    if (!isKnown) return undefined;
    throw invalidSetting(
      name,
      `has an item at position ${Math.min(...positions)}, but none at ${items.length}`,
      'Number the items from 0, without gaps',
    );
  }
}

/** Within one source the exact name wins, and other spellings must agree. */
function chosenMatch(name: string, matches: readonly Match[]): Match | undefined {
  const exact = matches.filter(({ path }) => path === name);
  const best = exact.length ? exact : matches;
  const values = best.filter(({ value }) => !isSection(value));
  if (values.length > 1 && new Set(values.map(({ value }) => textOf(name, value))).size > 1) {
    throw invalidSetting(
      name,
      `has different values under ${quoteAll(values.map(({ path }) => path))}`,
      'Keep one of them',
    );
  }
  return values[0] ?? best[0];
}

/** Words for where some values are, which name the first few places. */
export function placeOfAll(values: readonly (Found | undefined)[]): string | undefined {
  const places = [...new Set(values.flatMap((value) => value?.place ?? []))];
  return (places.length > 3 ? [...places.slice(0, 2), `${places.length - 2} more`] : places).join(' and ') || undefined;
}

/** Two other letters in the same places are no typo, since they make `DB_PORT` of `DB_HOST`. */
function isMisspelling(key: string, name: string): boolean {
  if (key === name || !suggest(name, [key])) return false;
  return key.length !== name.length || [...key].filter((letter) => !name.includes(letter)).length < 2;
}

/** Whether the key is the name with words before it, as `VITE_API_URL` is for `apiUrl`. */
function isWithPrefix(key: string, foldedName: string): boolean {
  return [...key.matchAll(/(?<=[^-_.:])[-_.:]/g)].some(({ index }) => folded(key.slice(index)) === foldedName);
}

// A class with private members that named itself in its own body would be compiled so that no bundler could drop it.
function settingsIn(latestFirst: readonly Layer[]): LayeredSettings {
  return new LayeredSettings(latestFirst);
}
