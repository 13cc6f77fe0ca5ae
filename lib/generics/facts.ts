import type { Constructor, Service } from '../entries/index.js';
import { isFunction } from '../util/values.js';
import { writtenAs } from './identity.js';
import { generateHint, refusal } from './refusal.js';
import type { TypeArgument } from './tokens.js';
import { Type } from './types.js';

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

const nothing: readonly never[] = [];

/** The facts of all modules, by type. */
export class Facts {
  readonly #byService = new Map<unknown, GenericFact[]>();
  readonly #implemented = new Map<unknown, readonly Type[]>();
  /** These two are by head. */
  readonly #defaults = new Map<Type, readonly (Type | undefined)[]>();
  readonly #keys = new Map<Type, Set<unknown>>();

  constructor(facts: readonly GenericFact[]) {
    for (const fact of facts) {
      const { type, defaults, keyOf = nothing } = fact;
      if (!this.#byService.get(type)?.push(fact)) this.#byService.set(type, [fact]);
      if (fact.implements) this.#implemented.set(type, fact.implements.map(Type.of));
      if (defaults)
        this.#defaults.set(
          Type.of(type).head,
          Array.from(defaults, (each) => (each === undefined ? each : Type.of(each))),
        );
      for (const open of keyOf) {
        const { head } = Type.of(open);
        if (!this.#keys.get(head)?.add(type)) this.#keys.set(head, new Set([type]));
      }
    }
  }

  implementedBy(Class: unknown): readonly Type[] | undefined {
    return this.#implemented.get(Class);
  }

  defaultsOf({ head }: Type): readonly (Type | undefined)[] {
    return this.#defaults.get(head) ?? nothing;
  }

  /** The type's arguments, with the defaults that it leaves out. A default may name an earlier parameter. */
  argumentsOf(type: Type): readonly Type[] {
    const defaults = this.defaultsOf(type);
    let { args } = type;
    for (let next; (next = defaults[args.length]);) args = [...args, args[next.position ?? -1] ?? next];
    return args;
  }

  /** The type arguments that an index over this generic type is meant to have. */
  keysOf({ head }: Type): Type[] {
    return [...(this.#keys.get(head) ?? [])].map(Type.of);
  }

  /** The class that the type is. It is `undefined` if it is none, or if nobody has said. */
  classOf(type: Type): Constructor | undefined {
    const { service, head } = type;
    const own = isFunction(service) ? service : this.#about(type).find((fact) => fact.class)?.class;
    if (own || head === type) return own as Constructor | undefined;
    return (type.isWhollyOpen ? undefined : this.classOf(type.open)) ?? this.classOf(head);
  }

  /** Whether the type meets the constraint; `undefined` if that is not known. */
  verdict(type: Type, constraint: Type): boolean | undefined {
    if (type === constraint || type.isAny) return true;
    const wanted = constraint.service as Service;
    const facts = this.#about(type);
    if (facts.some(({ is }) => is?.includes(wanted))) return true;
    if (facts.some(({ isNot }) => isNot?.includes(wanted))) return false;
    const Class = this.classOf(type);
    if (!Class || !isFunction(wanted)) return undefined;
    return Class === (wanted as unknown) || Class.prototype instanceof wanted;
  }

  /** Whether it is known if the type is a class. */
  knows(type: Type): boolean {
    const { spelling } = type;
    if (!spelling?.homes.length || spelling.isUnion || this.#about(type).length) return true;
    return type.head !== type && this.#about(type.open).length > 0;
  }

  describe(type: Type): TypeArgument<unknown> {
    const name = type.spelling ? writtenAs(type.spelling) : type.name;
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

  #about({ service }: Type): readonly GenericFact[] {
    return this.#byService.get(service) ?? nothing;
  }
}
