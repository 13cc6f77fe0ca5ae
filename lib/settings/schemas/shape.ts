// Reads names and types from a JSON Schema. All else, such as bounds, is left to the schema's own validation.
import { isObject } from '../../util/values.js';

interface JsonSchema {
  readonly $ref?: string;
  readonly type?: string | readonly string[];
  readonly const?: unknown;
  readonly enum?: readonly unknown[];
  readonly anyOf?: readonly unknown[];
  readonly oneOf?: readonly unknown[];
  readonly allOf?: readonly unknown[];
  readonly properties?: Readonly<Record<string, unknown>>;
  readonly required?: readonly string[];
  readonly propertyNames?: JsonSchema;
  readonly additionalProperties?: unknown;
  readonly prefixItems?: readonly unknown[];
  readonly items?: unknown;
}

/** What may stand at one place in a schema, over all branches of its unions and intersections. */
export class Shape {
  readonly #root: object;
  readonly #branches: readonly JsonSchema[];
  /** The branches of the places that enclose this one. */
  readonly #above: readonly JsonSchema[];

  constructor(root: object, schemas: readonly unknown[] = [root], above: readonly JsonSchema[] = []) {
    const branches = new Set<JsonSchema>(schemas.filter(isObject));
    for (const { $ref, anyOf = [], oneOf = [], allOf = [] } of branches) {
      for (const each of [$ref && referredTo(root, $ref), ...anyOf, ...oneOf, ...allOf]) {
        if (isObject(each)) branches.add(each);
      }
    }
    this.#root = root;
    this.#branches = [...branches];
    this.#above = above;
  }

  /** The JSON types that are allowed. There are none if the schema does not say. */
  get types(): Set<string> {
    return new Set(this.#branches.flatMap((branch) => branch.type ?? listedIn(branch)?.map(typeOf) ?? []));
  }

  /** Whether the schema contains itself here, so that following it alone would never end. */
  get isRecursive(): boolean {
    return this.#branches.some((branch) => this.#above.includes(branch));
  }

  /** Whether it takes keys other than those that it names, as a record does. */
  get takesOtherKeys(): boolean {
    return this.#branches.some(({ additionalProperties }) => !!additionalProperties);
  }

  get keys(): string[] {
    return this.#branches.flatMap(({ properties = {}, propertyNames = {} }) => [
      ...Object.keys(properties),
      ...(listedIn(propertyNames) ?? []).map(String),
    ]);
  }

  takesText(text: string): boolean {
    return this.#branches.some((branch) => listedIn(branch)?.includes(text) ?? [branch.type].flat().includes('string'));
  }

  /** Whether every branch that is an object requires the key. */
  requires(key: string): boolean {
    return this.#branches.every(({ type, required }) => type !== 'object' || required?.includes(key));
  }

  property(key: string): Shape {
    return this.#inner(({ properties = {}, additionalProperties }) =>
      Object.hasOwn(properties, key) ? properties[key] : additionalProperties,
    );
  }

  item(position: number): Shape {
    return this.#inner(({ prefixItems, items }) => prefixItems?.[position] ?? items);
  }

  #inner(pick: (branch: JsonSchema) => unknown): Shape {
    return shapeOf(this.#root, this.#branches.map(pick), [...this.#above, ...this.#branches]);
  }
}

// A class with private members that named itself in its own body would be compiled so that no bundler could drop it.
function shapeOf(root: object, schemas: readonly unknown[], above: readonly JsonSchema[]): Shape {
  return new Shape(root, schemas, above);
}

function listedIn(schema: JsonSchema): readonly unknown[] | undefined {
  return 'const' in schema ? [schema.const] : schema.enum;
}

function typeOf(value: unknown): string {
  return value === null ? 'null' : typeof value;
}

/** Follows a JSON Pointer such as `#/$defs/User`. */
function referredTo(root: unknown, reference: string): unknown {
  return reference
    .split('/')
    .slice(1)
    .reduce((at, key) => (isObject(at) ? at[key.replaceAll('~1', '/').replaceAll('~0', '~')] : undefined), root);
}
