import type { Constructor, Service } from '../entries/index.js';
import { nameOf } from '../util/names.js';
import { isFunction } from '../util/values.js';
import { isGenerated, isNameless, isUnion, textOf } from './identity.js';
import { generateHint, refusal } from './refusal.js';
import { anyType, headOf, openTokenOf, shapeOf } from './shapes.js';
import type { TypeArgument } from './tokens.js';

/** What only a compiler knows about one type. `tenon generate` writes these, and several may be about the same type. */
export interface GenericFact {
  /** A type argument, an open token, or a generic class. */
  readonly type: Service;
  /** The class that the type argument is. */
  readonly class?: (abstract new (...args: never) => unknown) | undefined;
  /** The constraints that the type argument meets. */
  readonly is?: readonly Service[] | undefined;
  /** The constraints that it does not meet. */
  readonly isNot?: readonly Service[] | undefined;
  /** The open tokens whose index has the type argument's class as a key. */
  readonly keyOf?: readonly Service[] | undefined;
  /** For an open token: the default of each type parameter. */
  readonly defaults?: readonly (Service | undefined)[] | undefined;
  /** For a generic class: what it implements, written with its own type parameters. */
  readonly implements?: readonly Service[] | undefined;
}

/** The facts of all modules, by type. */
export class Facts {
  readonly #byType = new Map<unknown, GenericFact[]>();
  readonly #keys = new Map<unknown, Set<unknown>>();

  constructor(facts: readonly GenericFact[]) {
    for (const fact of facts) {
      if (!this.#byType.get(fact.type)?.push(fact)) this.#byType.set(fact.type, [fact]);
      for (const open of fact.keyOf ?? []) {
        const head = headOf(open);
        this.#keys.set(head, (this.#keys.get(head) ?? new Set()).add(fact.type));
      }
    }
  }

  implementedBy(Class: unknown): readonly unknown[] | undefined {
    return this.#first(Class, 'implements');
  }

  defaultsOf(head: unknown): readonly unknown[] {
    return this.#first(openTokenOf(head), 'defaults') ?? [];
  }

  /** The type arguments that an index over this generic type is meant to have. */
  keysOf(head: unknown): unknown[] {
    return [...(this.#keys.get(head) ?? [])];
  }

  /** The class that the type is. It is `undefined` if it is none, or if nobody has said. */
  classOf(type: unknown): Constructor | undefined {
    if (isFunction(type)) return type as unknown as Constructor;
    const own = this.#first(type, 'class');
    if (own || !shapeOf(type)) return own as Constructor | undefined;
    return (this.#first(openTokenOf(type), 'class') as Constructor | undefined) ?? this.classOf(headOf(type));
  }

  /** Whether the type meets the constraint; `undefined` if that is not known. */
  verdict(type: unknown, constraint: unknown): boolean | undefined {
    if (type === constraint || type === anyType) return true;
    const facts = this.#byType.get(type) ?? [];
    if (facts.some(({ is }) => is?.includes(constraint as Service))) return true;
    if (facts.some(({ isNot }) => isNot?.includes(constraint as Service))) return false;
    const Class = this.classOf(type);
    if (!Class || !isFunction(constraint)) return undefined;
    return Class === (constraint as unknown) || Class.prototype instanceof constraint;
  }

  describe(type: unknown): TypeArgument<unknown> {
    const name = isGenerated(type) ? textOf(type) : nameOf(type);
    const Class = this.classOf(type);
    if (Class || this.knows(type)) return Object.freeze({ name, class: Class });
    return Object.freeze({
      name,
      // `undefined` would say that it is an interface.
      get class(): never {
        throw refusal(`It is not known whether ${name} is a class.\n${generateHint}`);
      },
    });
  }

  knows(type: unknown): boolean {
    if (!isGenerated(type) || this.#byType.has(type) || isNameless(type) || isUnion(type)) return true;
    return !!shapeOf(type) && this.#byType.has(openTokenOf(type));
  }

  #first<Name extends keyof GenericFact>(type: unknown, name: Name): GenericFact[Name] | undefined {
    return this.#byType.get(type)?.find((fact) => fact[name])?.[name];
  }
}
