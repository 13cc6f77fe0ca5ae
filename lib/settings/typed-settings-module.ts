import { Module, type ContainerBuilder } from '../container/contracts.js';
import { relate, type Relationship } from '../services/dependency.js';
import { invalidRegistration } from '../services/errors.js';
import { isService, type Service } from '../services/service.js';
import { hasOnly, isOptional } from '../util/options.js';
import { Shape } from './schemas/shape.js';
import { isSchema, jsonSchemaOf, type StandardSchema } from './schemas/standard-schema.js';
import { converterFor } from './schemas/validation.js';

/**
 * Registers an object of settings that a schema has checked at build. Each is read from the usual sources, and
 * converted to the type that the schema wants: `{ db: { port: z.number() } }` finds `DB_PORT=5432`.
 *
 * @example builder.registerModule(new TypedSettingsModule(Config, z.object({ db: z.object({ port: z.number() }) })));
 */
export class TypedSettingsModule<T = unknown> extends Module {
  readonly #service: Service<T>;
  readonly #settings: Relationship<T>;

  /**
   * @param schema A Standard Schema of an object, which has a Standard JSON Schema too.
   * @param options With `prefix: 'mail'`, the key `host` is the setting `mail.host`.
   */
  constructor(service: Service<T>, schema: StandardSchema<NoInfer<T>>, options: { prefix?: string | undefined } = {}) {
    super();
    if (!isService(service) || !isSchema(schema)) {
      refuse('needs a service and a schema', "Pass a token, then a Standard Schema such as zod's z.object({ … })");
    }
    if (!hasOnly(options, ['prefix']) || !isOptional(options.prefix, 'string')) {
      refuse('has bad options', 'Give prefix as a string, and nothing else');
    }
    const json = jsonSchemaOf(schema);
    if (!json) {
      refuse(
        'cannot learn the names of the settings, as the schema gives no Standard JSON Schema',
        "Use zod 4.2 or later, or wrap valibot's schema in toStandardJsonSchema() from @valibot/to-json-schema",
      );
    }
    if (!new Shape(json).types.has('object')) {
      refuse('needs the schema of an object', 'For a single value, use setting(name, schema)');
    }
    this.#service = service;
    // The relationship has no name, since it stands for no one setting.
    this.#settings = relate('setting', '', converterFor(options.prefix?.replace(/[-_.:]+$/, '') ?? '', schema, json));
  }

  override load(builder: ContainerBuilder): void {
    builder
      .registerFactory([this.#settings], (settings) => settings)
      .as(this.#service as Service)
      .singleton()
      .externallyOwned();
  }
}

function refuse(fault: string, remedy: string): never {
  throw invalidRegistration(`TypedSettingsModule ${fault}.\n${remedy}.`);
}
