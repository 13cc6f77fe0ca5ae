import { invalidRegistration, TenonError } from '../../services/errors.js';
import { quote, quoteAll } from '../../util/names.js';
import { isObject, isThenable } from '../../util/values.js';
import { invalidSetting } from '../errors.js';
import { LayeredSettings, placeOfAll } from '../layered-settings.js';
import { layersOfModules } from '../layers.js';
import { spellingsOf, type SettingConverter, type SettingRequest } from '../linking.js';
import { emptySectionOf, nameUnder, SchemaInput } from './input.js';
import { reasonOf } from './reason.js';
import { Shape } from './shape.js';
import { jsonSchemaOf, type SchemaIssue, type SchemaResult, type StandardSchema } from './standard-schema.js';

/** Reads the setting, or the section, of this name through a schema. The name is empty for all the settings. */
export function converterFor(name: string, schema: StandardSchema, json = jsonSchemaOf(schema)): SettingConverter {
  // Release 0.2 knows nothing of `read`, and calls the function itself.
  const refuse = (): never => {
    throw invalidRegistration('A setting with a schema needs the newer copy of Tenon.\nInstall only that version.');
  };
  return Object.assign(refuse, {
    read: (request: SettingRequest) => new Validation(name, schema, json, request).run(),
  });
}

/** One reading of one schema's settings. */
class Validation {
  readonly #input = new SchemaInput();
  readonly #settings: LayeredSettings;

  constructor(
    private readonly name: string,
    private readonly schema: StandardSchema,
    private readonly json: object | undefined,
    private readonly request: SettingRequest,
  ) {
    this.#settings = new LayeredSettings(layersOfModules(request.modules, new WeakMap()));
  }

  /** Gives `undefined` if the setting is missing as a whole. Any other fault is reported. */
  run(): { readonly value: unknown } | undefined {
    const { name, request } = this;
    const shape = this.json && new Shape(this.json);
    let given = this.#input.gather(this.#settings, name, shape);
    const { errors } = this.#input;
    for (const error of errors.values()) request.report(error);
    if (errors.has(name)) return { value: undefined };

    let result = this.#validate(given);
    if (given === undefined && result.issues) {
      if (!shape?.types.has('object')) return undefined;
      result = this.#validate((given = emptySectionOf(shape)));
      if (result.issues && request.mayBeAbsent()) return undefined;
    }
    const problems = (result.issues ?? []).flatMap((issue) => this.#errorFor(issue, given) ?? []);
    for (const error of new Map(problems.map((each) => [each.message, each])).values()) request.report(error);
    return { value: result.value };
  }

  #validate(given: unknown): SchemaResult {
    const remedy = "Check the value. The schema's error is hidden, as it may quote it";
    let result: unknown;
    try {
      result = this.schema['~standard'].validate(given);
    } catch {
      // With nothing to read, a transform that throws has only found the setting missing.
      if (given === undefined) return { issues: [] };
      throw invalidSetting(this.name, 'made its schema throw', remedy, placeOfAll([...this.#input.found.values()]));
    }
    if (!isThenable(result)) return result as SchemaResult;
    // zod also answers with a promise when a transform throws, and the rejection may quote a value.
    result.then(undefined, () => {});
    throw invalidRegistration(
      `The schema${this.name && ` of the setting ${quote(this.name)}`} is async, or one of its own functions threw.\n` +
        'Settings are read at build, which cannot wait. Use only sync checks, and let them report an issue and not throw.',
    );
  }

  /** Gives `undefined` if the value has been reported already. */
  #errorFor(issue: SchemaIssue, given: unknown): TenonError | undefined {
    const { found, errors } = this.#input;
    let { name } = this;
    let value = given;
    let nearest = found.get(name);
    for (const step of issue.path ?? []) {
      const key = isObject(step) ? step.key : step;
      // Beneath a single value, the path is one that a transform made from that value.
      if (value !== undefined && !isObject(value)) break;
      name = nameUnder(name, key);
      if (errors.has(name)) return undefined;
      value = isObject(value) && Object.hasOwn(value, key) ? value[key] : undefined;
      nearest = found.get(name) ?? nearest;
    }
    const own = [...found].flatMap(([each, at]) => (each === name || each.startsWith(nameUnder(name, '')) ? at : []));
    const reason = reasonOf(issue, {
      own: [value, ...own.map((each) => each.value)],
      all: [...found.values()].map((each) => each.value),
      schemaText: JSON.stringify(this.json ?? '', (key, part: unknown) => (key === 'default' ? undefined : part)),
    }).replace(/\.$/, '');

    if (value === undefined) {
      // A library's own words for a missing value add nothing, but a message that the user wrote may.
      const said = issue.message.includes('undefined') ? '' : `: ${reason}`;
      const mend = `Give AppSettingsModule one of ${quoteAll(spellingsOf(name))}. ${this.#settings.hintFor(name) ?? ''}`;
      return new TenonError('missing-setting', `The setting ${quote(name)} is missing${said}.\n${mend.trimEnd()}`);
    }
    const remedy = this.json
      ? 'Change the value, or the schema'
      : 'This schema has no JSON Schema, so it is given text: change the value, or convert it in the schema';
    return invalidSetting(name, `does not fit its schema: ${reason}`, remedy, placeOfAll(own) ?? nearest?.place);
  }
}
