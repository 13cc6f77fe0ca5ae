import type { Component, Definition } from '../protocol/generics.js';
import { nameOf } from '../util/names.js';
import { Bindings, normalType } from './bindings.js';
import type { Facts } from './facts.js';
import { refusal } from './refusal.js';
import { Type } from './types.js';

/** A class that needs a larger type of its own kind would otherwise be closed for ever. */
const largestType = 15;
/** One that needs two larger types would fill the memory before it reached that size. */
const mostNestedCopies = 5000;

interface Copy extends Definition {
  readonly bindings?: Bindings | undefined;
}

export function servicesOf({ kind, subject, exposures }: Definition): unknown[] {
  return kind === 'decorator' ? [subject] : exposures.map(({ service }) => service);
}

export function titleOf(definition: Definition): string {
  return nameOf(definition.implementation ?? servicesOf(definition)[0]);
}

/** How the class writes what it implements of this generic type, if its list is written in those terms. */
function ownPatternsOf({ implementation, dependencies }: Definition, type: Type, facts: Facts): Type[] | undefined {
  return dependencies ? undefined : facts.implementedBy(implementation)?.filter(({ head }) => head === type.head);
}

/** A generic class that is registered as a closed type, as in `register(Sql<Order>)`, is closed by that type. */
export function bindingsOf(definition: Copy | undefined, facts: Facts): Bindings {
  if (definition?.bindings) return definition.bindings;
  const bindings = new Bindings(facts);
  for (const type of definition ? servicesOf(definition).map(Type.of) : []) {
    const own = ownPatternsOf(definition!, type, facts) ?? [type.open];
    const pattern = own.find((each) => new Bindings(facts).bind(each, type));
    if (pattern && !bindings.bind(pattern, type)) {
      throw refusal('Its services disagree about its type arguments.\nRegister it once for each.');
    }
  }
  return bindings;
}

/** An open registration. It makes one ordinary registration for each closed type that it fits. */
export class Template {
  readonly component: Component;
  /** Its place among all registrations. */
  readonly order: number;
  readonly patterns: readonly Type[];
  readonly isDecorator: boolean;
  readonly #copies = new Map<unknown, Component | undefined>();
  /** What each copy starts from. It has all their fields, since adding one to a copy is slow. */
  readonly #blank: Copy;
  #nestedCopies = 0;

  constructor(component: Component, order: number) {
    this.component = component;
    this.order = order;
    this.#blank = { ...component.definition, template: component.definition, bindings: undefined };
    this.patterns = servicesOf(component.definition).map(Type.of);
    this.isDecorator = component.definition.kind === 'decorator';
  }

  /**
   * Its copy for a closed type, if it fits. Where that is not known it gives a copy that cannot be planned, so that
   * whatever reaches it fails with the reason, and nothing is passed over in silence.
   */
  copyFor(type: Type, facts: Facts): Component | undefined {
    const { service, head } = type;
    try {
      return this.#copies.has(service) ? this.#copies.get(service) : this.#close(type, facts);
    } catch (error) {
      const { kind, draft, module, implementation, create, exposures } = this.component.definition;
      return this.#copyWith({
        ...{
          kind,
          draft,
          module,
          create: implementation ?? create,
          implementation: undefined,
          dependencies: undefined,
        },
        subject: this.isDecorator ? service : undefined,
        exposures: exposures.flatMap((each, at) => (this.patterns[at]!.head === head ? { ...each, service } : [])),
        hookFaults: [[error]],
        template: this.component.definition,
      });
    }
  }

  #close(type: Type, facts: Facts): Component | undefined {
    const { definition } = this.component;
    const { service, size } = type;
    let bindings: Bindings | undefined;
    for (const pattern of this.patterns) bindings ??= this.#match(pattern, type, facts);
    if (!bindings) return void this.#copies.set(service, undefined);
    if (size > largestType || (size > 3 && ++this.#nestedCopies > mostNestedCopies)) {
      throw refusal(
        `Its type nests over ${largestType} generics, or is on the way there.\nLook for a class that needs a larger type of its own kind.`,
      );
    }
    const closed = { ...this.#blank };
    closed.bindings = bindings;
    const copy = this.#copyWith(closed);
    if (this.isDecorator) closed.subject = service;
    else {
      const exposures = definition.exposures.flatMap((each, at) => {
        const sibling = this.#withSameBindings(this.patterns[at]!, type, bindings);
        return sibling ? { ...each, service: sibling.service } : [];
      });
      closed.exposures = exposures;
      for (const each of exposures) this.#copies.set(each.service, copy);
    }
    this.#copies.set(service, copy);
    return copy;
  }

  #copyWith(definition: Definition): Component {
    const copy = { ...this.component, definition };
    // A decorator's layers are around the things of one closed type.
    if (copy.layers) copy.layers = undefined;
    return copy;
  }

  #match(pattern: Type, type: Type, facts: Facts): Bindings | undefined {
    const asked = new Bindings(facts, this.isDecorator);
    if (!asked.bind(pattern, type)) return undefined;
    const own = ownPatternsOf(this.component.definition, type, facts);
    if (!own) return asked.meetsConstraints() ? asked : undefined;
    if (!own.length) {
      throw refusal(
        `It does not say that it implements ${type.head.name}.\nAdd that to the class, and run tenon generate.`,
      );
    }
    for (const each of own) {
      const bindings = new Bindings(facts, this.isDecorator);
      if (bindings.bind(each, type) && bindings.meetsConstraints() && asked.meetsConstraints()) return bindings;
    }
    return undefined;
  }

  /** The closed type of this pattern that has the same bindings: `as(Reader, Writer)` is one instance for each `T`. */
  #withSameBindings(pattern: Type, type: Type, bindings: Bindings): Type | undefined {
    const { types, facts } = bindings;
    const agrees = (candidate: Type): boolean => {
      const other = candidate.isOpen ? undefined : this.#match(pattern, candidate, facts)?.types;
      return other?.length === types.length && types.every((each, position) => each === other[position]);
    };
    if (agrees(type)) return type;
    return (ownPatternsOf(this.component.definition, pattern, facts) ?? [pattern])
      .filter(({ parameters }) => parameters.every((position) => position in types))
      .map((each) => (each.isWhollyOpen ? normalType(each.head, types, facts) : bindings.fill(each)))
      .find(agrees);
  }
}
