import { relate, type Relationship } from '../services/dependency.js';
import { invalidRegistration } from '../services/errors.js';
import { isClass, isFunction } from '../util/values.js';
import { bigIntOf, booleanOf, numberOf } from './conversions.js';
import { invalidSetting } from './errors.js';
import { isSchema, type StandardSchema } from './schemas/standard-schema.js';
import { converterFor } from './schemas/validation.js';

/**
 * Injects a setting that a Standard Schema, such as zod's or valibot's, has checked at build.
 *
 * @example builder.register(Server, [setting('port', z.number().int().max(65535).default(8080))]);
 */
export function setting<T>(name: string, schema: StandardSchema<T>): Relationship<T>;
/**
 * Injects a setting, converted at build. `Number` and `Boolean` are as strict as `asNumber` and `asBoolean`.
 *
 * @param convert `Number`, `BigInt`, `Boolean`, `String`, or a parser that throws when it cannot read the text.
 * @example builder.register(Server, [setting('port', Number), setting('origin', (text) => new URL(text))]);
 */
export function setting<T>(name: string, convert: (value: string) => T): Relationship<T>;
export function setting(name: string, type: unknown): Relationship<unknown> {
  if (typeof name !== 'string' || !(isSchema(type) || isFunction(type))) {
    throw invalidRegistration(
      'setting() needs a name and a type.\nPass a string, then Number, Boolean, String, a parser or a schema.',
    );
  }
  // Some libraries' schemas are functions, which return their errors.
  if (isSchema(type)) return relate('setting', name, converterFor(name, type));
  const convert = strictConversionOf(type);
  if (convert) return relate('setting', name, (text: string, place?: string) => convert(name, text, place));
  if (isClass(type) && !Object.is(type, String)) {
    throw invalidRegistration(
      `setting() got the class ${type.name}.\nPass a parser: (text) => new ${type.name}(text).`,
    );
  }
  return relate('setting', name, (text: string, place?: string) => {
    try {
      const parsed = type(text);
      if (!Number.isNaN(parsed instanceof Date ? parsed.getTime() : parsed)) return parsed;
    } catch {
      // A parser's error often quotes its input, so it is neither shown nor kept as the cause.
    }
    const remedy = "Check the value. The parser's error is hidden, as it may quote it";
    throw invalidSetting(name, 'was refused by its parser', remedy, place);
  });
}

function strictConversionOf(type: unknown): ((name: string, text: string, place?: string) => unknown) | undefined {
  return type === Number ? numberOf : type === Boolean ? booleanOf : type === BigInt ? bigIntOf : undefined;
}
