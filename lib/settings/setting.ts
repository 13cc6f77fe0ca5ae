import { brand, isBrandedClass } from '../protocol/brand.js';
import { relate, type Relationship } from '../services/dependency.js';
import { invalidRegistration, TenonError } from '../services/errors.js';
import { quote } from '../util/names.js';
import { isClass, isFunction } from '../util/values.js';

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
    const text = this.#value.trim();
    const number = Number(text);
    if (!/^[+-]?((0|[1-9]\d*)(\.\d+)?|\.\d+)(e[+-]?\d+)?$/i.test(text)) {
      throw invalidSetting(this.name, 'is not a number', 'Write it like 25 or -1.5: no commas, units or leading zeros');
    }
    // Past this size a number drops digits, which would turn one long id into another.
    if (Math.abs(number) > Number.MAX_SAFE_INTEGER) {
      throw invalidSetting(this.name, 'is too large for a number', 'Read it with String or BigInt');
    }
    return number;
  }

  /** Reads true/false, 1/0, yes/no or on/off, in any case. Anything else is an error. */
  asBoolean(): boolean {
    const match = /^(?:(true|1|yes|on)|false|0|no|off)$/i.exec(this.#value.trim());
    if (!match) throw invalidSetting(this.name, 'is not a boolean', 'Write true/false, 1/0, yes/no or on/off');
    return !!match[1];
  }

  /** Splits at commas, trims each item and drops the empty ones. */
  asList(): string[] {
    return this.#value
      .split(',')
      .map((item) => item.trim())
      .filter(Boolean);
  }
}

/** Whether it is the `AppSetting` class of any copy of Tenon. */
export function isAppSettingClass(service: unknown): boolean {
  return isBrandedClass(service, 'AppSetting');
}

/**
 * Injects a setting, converted at build. `Number` and `Boolean` are as strict as `asNumber` and `asBoolean`.
 *
 * @param convert `Number`, `BigInt`, `Boolean`, `String`, or a parser that throws when it cannot read the text.
 * @example builder.register(Server, [setting('port', Number), setting('origin', (text) => new URL(text))]);
 */
export function setting<T>(name: string, convert: (value: string) => T): Relationship<T> {
  if (typeof name !== 'string' || !isFunction(convert)) {
    throw invalidRegistration(
      'setting() needs a name and a type.\nPass a string, then Number, Boolean, String or a parser.',
    );
  }
  if (isClass(convert) && ![Number, Boolean, String, BigInt].some((known) => Object.is(known, convert))) {
    throw invalidRegistration(
      `setting() got the class ${convert.name}.\nPass a parser: (text) => new ${convert.name}(text).`,
    );
  }
  return relate('setting', name, (value: string) => {
    if (Object.is(convert, Number)) return new AppSetting(name, value).asNumber();
    if (Object.is(convert, Boolean)) return new AppSetting(name, value).asBoolean();
    // On its own, `BigInt` reads an empty text as 0 and `0x10` as 16.
    if (Object.is(convert, BigInt) && !/^[+-]?(0|[1-9]\d*)$/.test(value.trim())) {
      throw invalidSetting(name, 'is not a whole number', 'Write it like 25: no commas, units or leading zeros');
    }
    try {
      const parsed = convert(value);
      if (!Number.isNaN(parsed instanceof Date ? parsed.getTime() : parsed)) return parsed;
    } catch {
      // A parser's error often quotes its input, so it is neither shown nor kept as the cause.
    }
    throw invalidSetting(
      name,
      'was refused by its parser',
      "Check the value. The parser's error is hidden, as it may quote it",
    );
  });
}

/** The usual ways to write a setting's name, for the message that says it is missing. */
export function spellingsOf(name: string): string[] {
  const words = name.split(/[-_.:\s]+|(?<=[\p{Ll}\d])(?=\p{Lu})|(?<=\p{Lu})(?=\p{Lu}\p{Ll})/u).filter(Boolean);
  const joined = (separator: string): string => words.join(separator).toLowerCase();
  return [...new Set([name, joined('_').toUpperCase(), joined('-'), joined('.')])];
}

/** It takes no value, so that none can reach a message. */
export function invalidSetting(name: string, fault: string, remedy: string): TenonError {
  return new TenonError('invalid-setting', `The setting ${quote(name)} ${fault}.\n${remedy}.`);
}
