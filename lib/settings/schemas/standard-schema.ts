// The parts of Standard Schema and Standard JSON Schema (standardschema.dev) that Tenon uses.
import { isFunction, isObject } from '../../util/values.js';

/** A schema of zod, valibot or another library that implements Standard Schema. */
export interface StandardSchema<Output = unknown> {
  readonly '~standard': {
    readonly vendor: string;
    readonly validate: (value: unknown) => unknown;
    readonly types?: { readonly output: Output } | undefined;
  };
}

export interface SchemaIssue {
  readonly message: string;
  readonly path?: readonly (PropertyKey | { readonly key: PropertyKey })[];
  /** valibot's own field: the text that it put into the message for the value. */
  readonly received?: unknown;
}

export interface SchemaResult {
  readonly value?: unknown;
  readonly issues?: readonly SchemaIssue[];
}

export function isSchema(value: unknown): value is StandardSchema {
  return isObject(value) && isObject(value['~standard']) && isFunction(value['~standard'].validate);
}

// Without these, a custom check or a `bigint` anywhere in a schema makes the library refuse to describe any of it.
const lenientOptions: Record<string, object | undefined> = {
  zod: { unrepresentable: 'any' },
  valibot: { errorMode: 'ignore' },
};

/** The JSON Schema of what the schema takes, if it can tell. */
export function jsonSchemaOf({ '~standard': standard }: StandardSchema): object | undefined {
  const { jsonSchema } = standard as { jsonSchema?: { input(options: object): object } };
  try {
    return jsonSchema?.input({ target: 'draft-2020-12', libraryOptions: lenientOptions[standard.vendor] });
  } catch {
    return undefined;
  }
}
