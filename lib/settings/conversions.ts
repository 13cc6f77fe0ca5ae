// How a setting's text becomes another type. `place` says where the text was found, for the error.
import { invalidSetting } from './errors.js';

export function numberOf(name: string, value: string, place?: string): number {
  const text = value.trim();
  const number = Number(text);
  if (!/^[+-]?((0|[1-9]\d*)(\.\d+)?|\.\d+)(e[+-]?\d+)?$/i.test(text)) {
    throw invalidSetting(name, 'is not a number', 'Write it like 25 or -1.5: no commas, units or leading zeros', place);
  }
  // Past this size a number drops digits, which would turn one long id into another.
  if (Math.abs(number) > Number.MAX_SAFE_INTEGER) {
    throw invalidSetting(name, 'is too large for a number', 'Read it with String or BigInt', place);
  }
  return number;
}

export function booleanOf(name: string, value: string, place?: string): boolean {
  const match = /^(?:(true|1|yes|on)|false|0|no|off)$/i.exec(value.trim());
  if (!match) throw invalidSetting(name, 'is not a boolean', 'Write true/false, 1/0, yes/no or on/off', place);
  return !!match[1];
}

/** On its own, `BigInt` reads an empty text as 0 and `0x10` as 16. */
export function bigIntOf(name: string, value: string, place?: string): bigint {
  if (/^[+-]?(0|[1-9]\d*)$/.test(value.trim())) return BigInt(value);
  throw invalidSetting(name, 'is not a whole number', 'Write it like 25: no commas, units or leading zeros', place);
}

export function itemsOf(value: string): string[] {
  return value
    .split(',')
    .map((item) => item.trim())
    .filter(Boolean);
}

export function isScalar(value: unknown): value is string | number | boolean | bigint {
  return ['string', 'number', 'boolean', 'bigint'].includes(typeof value);
}

/** An array is written as `itemsOf` reads it, provided that it would come back the same. */
export function textOf(name: string, value: unknown, place?: string): string {
  if (Array.isArray(value) && value.every((item) => isScalar(item) && !/^$|^\s|,|\s$/.test(String(item)))) {
    return value.join();
  }
  if (isScalar(value)) return String(value);
  const remedy = 'Give it a string, number or boolean, or a list of them without commas';
  throw invalidSetting(name, 'is not a single value', remedy, place);
}
