import { brand } from '../protocol/brand.js';
import { booleanOf, itemsOf, numberOf } from './conversions.js';
import { invalidSetting } from './errors.js';

const places = new WeakMap<AppSetting, string | undefined>();

/**
 * One setting. With an `AppSettingsModule`, a parameter of this type gets the setting of the parameter's name.
 * `console.log` and `JSON.stringify` show the name alone, since values are often secrets.
 */
export class AppSetting {
  /** The name that was asked for, however the source spells it. */
  readonly name: string;
  readonly #value: string;

  static {
    brand(this, 'AppSetting');
  }

  /** Makes a setting by hand, for tests. */
  constructor(name: string, value: string) {
    if (typeof value !== 'string') throw invalidSetting(name, 'is not a string', 'Pass its value as text');
    this.name = name;
    this.#value = value;
  }

  /** The text as the source has it. It may be empty. */
  get value(): string {
    return this.#value;
  }

  /** Reads a decimal number such as `25`, `-1.5` or `1e6`. `1,5`, `0x10`, `010`, `12px` and `''` are errors. */
  asNumber(): number {
    return numberOf(this.name, this.#value, places.get(this));
  }

  /** Reads true/false, 1/0, yes/no or on/off, in any case. Anything else is an error. */
  asBoolean(): boolean {
    return booleanOf(this.name, this.#value, places.get(this));
  }

  /** Splits at commas, trims each item and drops the empty ones. */
  asList(): string[] {
    return itemsOf(this.#value);
  }
}

/** A setting whose errors say where it was found. */
export function appSettingFrom(name: string, text: string, place?: string): AppSetting {
  const setting = new AppSetting(name, text);
  places.set(setting, place);
  return setting;
}
