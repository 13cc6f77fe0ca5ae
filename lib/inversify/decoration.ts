import { type Lifetime, TenonError } from '../entries/index.js';
import { nameOf } from '../util/names.js';
import type { Callable } from '../util/values.js';
import type { Qualifiers } from '../protocol/inversify-bridge.js';

export type MemberName = string | symbol;

/** What the decorators of one parameter or property ask for. */
export interface Injection extends Qualifiers {
  readonly kind: 'single' | 'multiple';
  /** It may be a `LazyServiceIdentifier`, or `undefined` in an import cycle. */
  readonly service: unknown;
  readonly isOptional: boolean;
  readonly chained?: boolean;
  /** No decorator named the service: Inversify copied it from the emitted type. */
  readonly isFromType?: boolean;
  /** From `@targetName(name)` or `@tagged('name', name)`, which Inversify 5 and 6 record alike. */
  readonly targetName?: unknown;
  /** The base class whose decorators Inversify 5 and 6 apply to an undecorated subclass's own constructor. */
  readonly borrowedFrom?: Callable | undefined;
}

/**
 * A parameter or property. A `serviceless` one has only decorators such as `@named`. A `disputed` one is decorated in
 * both a class and its base, by a release of Inversify that may prefer either.
 */
export type Member = Injection | { readonly kind: 'unmanaged' | 'serviceless' | 'disputed' };

/** What a class's decorators mean, inherited ones included, in one form for every version of Inversify. */
export interface Decoration {
  readonly parameters: readonly (Member | undefined)[];
  readonly properties: ReadonlyMap<MemberName, Member>;
  readonly postConstruct: readonly MemberName[];
  readonly preDestroy: readonly MemberName[];
  /** Inversify 5 calls an async `@postConstruct` method and does not wait for it. */
  readonly ignoresPromises?: boolean;
  readonly lifetime?: Lifetime | undefined;
}

/** Refuses metadata that no known Inversify writes, since a guess at its meaning could miswire the class. */
export function expectKnown(isKnown: boolean, Class: Callable, cause: string): asserts isKnown {
  if (isKnown) return;
  const name = nameOf(Class);
  throw new TenonError(
    'invalid-registration',
    `${name} has Inversify metadata that Tenon cannot read: ${cause}.\n` +
      `Tenon reads the decorators of Inversify 5 to 8. Construct the class yourself, with registerFactory([…], (…) => new ${name}(…)).`,
  );
}

export function isMemberName(value: unknown): value is MemberName {
  return typeof value === 'string' || typeof value === 'symbol';
}

export function isFromType(member: Member): member is Injection & { isFromType: true } {
  return 'isFromType' in member && !!member.isFromType;
}
