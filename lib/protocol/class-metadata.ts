/**
 * The key under which `InversifyModule` puts a `ParameterOverlay` into a registration's defaults. It also tells the
 * core that the class's decorators were read, which defaults from any other module do not.
 */
export const overlayKey: unique symbol = /* @__PURE__ */ Symbol.for('tenon-di.parameterOverlay');

/** Lays what decorators say over the list that another module or the compiler gave. */
export type ParameterOverlay = (inferred: readonly unknown[]) => readonly unknown[];

/** Where Inversify 7 and later keep all that they know about a class. */
export const inversifyKey = '@inversifyjs/core/classMetadataReflectKey';

/** Where Inversify 5 and 6 keep the decorators of constructor parameters, by position. */
export const parameterTagsKey = 'inversify:tagged';

/** Where Inversify 5 and 6 keep the decorators of properties, by name. */
export const propertyTagsKey = 'inversify:tagged_props';

/** How Inversify 5 and 6 record one decorator. */
export interface Tag {
  readonly key: string | number | symbol;
  readonly value: unknown;
}
