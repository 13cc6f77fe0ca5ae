import { isTenonError } from '../../protocol/brand.js';
import { booleanOf, isScalar, numberOf, textOf } from '../conversions.js';
import { invalidSetting } from '../errors.js';
import type { Found, LayeredSettings } from '../layered-settings.js';
import { folded, isSection } from '../setting-lookup.js';
import type { Shape } from './shape.js';

const maxDepth = 100;

/** Where a value is wanted. */
interface Spot {
  readonly settings: LayeredSettings;
  readonly name: string;
  readonly shape: Shape;
  readonly depth: number;
  /** The value, if it is an item that its list has found already. */
  readonly item?: Found | undefined;
}

/** Gathers from the sources what a schema takes, with each value converted to the type that the schema wants. */
export class SchemaInput {
  /** What was read under each name. */
  readonly found = new Map<string, Found>();
  /** The error for each name whose value could not be read or converted. */
  readonly errors = new Map<string, unknown>();

  /** Gives `undefined` if the sources have nothing for it. */
  gather(settings: LayeredSettings, name: string, shape: Shape | undefined): unknown {
    if (shape) return this.#valueAt({ settings, name, shape, depth: 0 });
    const read = settings.read(name);
    if (read) this.found.set(name, { value: read.text, place: read.place! });
    return read?.text;
  }

  #valueAt(spot: Spot): unknown {
    try {
      if (spot.depth > maxDepth) throw new RangeError('The settings contain themselves.');
      return this.#read(spot);
    } catch (error) {
      if (!isTenonError(error)) throw error;
      this.errors.set(spot.name, error);
      return undefined;
    }
  }

  #read(spot: Spot): unknown {
    const { settings, name, shape } = spot;
    const { types } = shape;
    const found = spot.item ?? settings.find(name);
    const value = found?.value;
    const takesScalar = ['string', 'number', 'integer', 'boolean'].some((type) => types.has(type));
    if (!(takesScalar && isScalar(value))) {
      if (types.has('object') || (!types.size && isPlainSection(value))) {
        const isEndless = shape.isRecursive && !settings.hasAnyUnder(name);
        const section = isEndless || Array.isArray(value) ? undefined : this.#sectionAt(spot);
        if (section) return section;
      }
      if (types.has('array') || (!types.size && Array.isArray(value))) {
        const list = this.#listAt(spot);
        if (list) return list;
      }
    }
    if (!found) return undefined;
    this.found.set(name, found);
    if (takesScalar && value !== null && !(types.has('object') && isSection(value)))
      return converted(name, found, shape);
    // An empty section is a value too. The source's own object is not handed on, since it may hide its keys.
    return isPlainSection(value) ? {} : value;
  }

  /** Gives `undefined` if no key of it is set. */
  #sectionAt({ settings, name, shape, depth }: Spot): object | undefined {
    const keys = new Set(shape.keys);
    if (shape.takesOtherKeys || !shape.types.size) {
      const named = new Set([...keys].map(folded));
      for (const key of settings.keysUnder(name)) if (!named.has(folded(key))) keys.add(key);
    }
    const errorCount = this.errors.size;
    const entries = [...keys].flatMap((key) => {
      const value = this.#valueAt({
        settings,
        name: nameUnder(name, key),
        shape: shape.property(key),
        depth: depth + 1,
      });
      return value === undefined ? [] : [[key, value] as const];
    });
    if (!entries.length && this.errors.size === errorCount) return undefined;
    return { ...emptySectionOf(shape), ...Object.fromEntries(entries) };
  }

  #listAt({ settings, name, shape, depth }: Spot): unknown[] | undefined {
    const list = settings.list(name);
    if (list?.place) this.found.set(name, { value: undefined, place: list.place });
    return list?.items.map((item, position) => {
      const spot = { settings: list.settings, name: `${name}.${position}`, shape: shape.item(position), item };
      return this.#valueAt({ ...spot, depth: depth + 1 });
    });
  }
}

export function nameUnder(name: string, key: PropertyKey): string {
  return name ? `${name}.${String(key)}` : String(key);
}

/** An object with nothing but its required sections, so that their defaults apply, and each missing key is named. */
export function emptySectionOf(shape: Shape): object {
  const sections = shape.keys.flatMap((key) => {
    const inner = shape.property(key);
    const isSection = inner.types.has('object') && inner.keys.length > 0 && !inner.isRecursive;
    return isSection && shape.requires(key) ? [[key, emptySectionOf(inner)] as const] : [];
  });
  return Object.fromEntries(sections);
}

/** A `Date` or a `URL` in a source is a value, and not a section. */
function isPlainSection(value: unknown): boolean {
  return isSection(value) && Object.prototype.toString.call(value) === '[object Object]';
}

function converted(name: string, { value, place }: Found, shape: Shape): unknown {
  const { types } = shape;
  const takesNumber = types.has('number') || types.has('integer');
  if (typeof value === 'number' ? takesNumber : typeof value === 'boolean' && types.has('boolean')) return value;
  if (Array.isArray(value) && !types.has('string')) {
    throw invalidSetting(name, 'is a list', 'Give it a single value', place);
  }
  const text = textOf(name, value, place);
  if (shape.takesText(text)) return text;
  const conversions = [...(takesNumber ? [numberOf] : []), ...(types.has('boolean') ? [booleanOf] : [])];
  for (const convert of conversions) {
    try {
      return convert(name, text, place);
    } catch (error) {
      // Of a union, only the schema can say what it takes.
      if (conversions.length === 1 && !types.has('string')) throw error;
    }
  }
  return text;
}
