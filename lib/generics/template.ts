import type { Component, Definition } from '../protocol/generics.js';
import { nameOf } from '../util/names.js';
import { Bindings, normalType, substitute } from './bindings.js';
import type { Facts } from './facts.js';
import { refusal } from './refusal.js';
import { headOf, isOpen, isWhollyOpen, openTokenOf, parametersIn, sizeOf } from './shapes.js';

/** A class that needs a larger type of its own kind would otherwise be closed for ever. */
const largestType = 15;
/** One that needs two larger types would fill the memory before it reached that size. */
const mostNestedCopies = 5000;

/** What the type parameters of a registration stand for. */
export interface Closing {
  readonly bindings: Bindings;
  /** For a decorator: how its class writes the type that it wraps. */
  readonly wrapped?: unknown;
}

const closings = new WeakMap<Definition, Closing>();

export function servicesOf({ kind, subject, exposures }: Definition): unknown[] {
  return kind === 'decorator' ? [subject] : exposures.map(({ service }) => service);
}

export function titleOf(definition: Definition): string {
  return nameOf(definition.implementation ?? servicesOf(definition)[0]);
}

/** How the class writes what it implements of this generic type, if its list is written in those terms. */
function ownPatternsOf(
  { implementation, dependencies }: Definition,
  type: unknown,
  facts: Facts,
): unknown[] | undefined {
  const implemented = dependencies ? undefined : facts.implementedBy(implementation);
  return implemented?.filter((each) => headOf(each) === headOf(type));
}

/** A generic class that is registered as a closed type, as in `register(Sql<Order>)`, is closed by that type. */
export function closingOf(definition: Definition | undefined, facts: Facts): Closing {
  const known = definition && closings.get(definition);
  if (known) return known;
  const bindings = new Bindings(facts);
  for (const service of definition ? servicesOf(definition) : []) {
    const own = ownPatternsOf(definition!, service, facts) ?? [openTokenOf(service)];
    const pattern = own.find((each) => new Bindings(facts).bind(each, service));
    if (pattern !== undefined && !bindings.bind(pattern, service)) {
      throw refusal('Its services disagree about its type arguments.\nRegister it once for each.');
    }
  }
  return { bindings };
}

/** An open registration. It makes one ordinary registration for each closed type that it fits. */
export class Template {
  readonly component: Component;
  /** Its place among all registrations. */
  readonly order: number;
  readonly #copies = new Map<unknown, Component | undefined>();
  #nestedCopies = 0;

  constructor(component: Component, order: number) {
    this.component = component;
    this.order = order;
  }

  /**
   * Its copy for a closed service, if it fits. Where that is not known it gives a copy that cannot be planned, so that
   * whatever reaches it fails with the reason, and nothing is passed over in silence.
   */
  copyFor(service: unknown, facts: Facts): Component | undefined {
    try {
      if (!this.#copies.has(service)) this.#close(service, facts);
      return this.#copies.get(service);
    } catch (error) {
      const { definition } = this.component;
      const { kind, implementation, create, exposures } = definition;
      const { draft, module } = definition as { draft?: unknown; module?: unknown };
      return this.#copyWith({
        ...{
          kind,
          draft,
          module,
          create: implementation ?? create,
          implementation: undefined,
          dependencies: undefined,
        },
        subject: definition.subject && service,
        exposures: exposures
          .filter((each) => headOf(each.service) === headOf(service))
          .map((each) => ({ ...each, service })),
        hookFaults: [[error]],
        template: definition,
      });
    }
  }

  #close(service: unknown, facts: Facts): void {
    const { definition } = this.component;
    const patterns = servicesOf(definition);
    let closing: Closing | undefined;
    for (const pattern of patterns) closing ??= this.#match(pattern, service, facts);
    if (!closing) return void this.#copies.set(service, undefined);
    const size = sizeOf(service);
    if (size > largestType || (size > 3 && ++this.#nestedCopies > mostNestedCopies)) {
      throw refusal(
        `Its type nests over ${largestType} generics, or is on the way there.\nLook for a class that needs a larger type of its own kind.`,
      );
    }
    const { bindings } = closing;
    const exposures = definition.exposures.flatMap((each) => {
      const closed = this.#sameInstanceAs(each.service, service, bindings);
      return closed === undefined ? [] : { ...each, service: closed };
    });
    const copy = this.#copyWith({
      ...definition,
      template: definition,
      subject: definition.subject && service,
      exposures,
    });
    closings.set(copy.definition, closing);
    for (const each of servicesOf(copy.definition)) this.#copies.set(each, copy);
  }

  #copyWith(definition: Definition): Component {
    return { ...this.component, definition, layers: undefined };
  }

  #match(pattern: unknown, service: unknown, facts: Facts): Closing | undefined {
    const { definition } = this.component;
    const isDecorator = definition.kind === 'decorator';
    const asked = new Bindings(facts, isDecorator);
    if (!asked.bind(pattern, service)) return undefined;
    const own = ownPatternsOf(definition, service, facts);
    if (!own) return asked.meetsConstraints() ? { bindings: asked, wrapped: pattern } : undefined;
    if (!own.length) {
      const name = nameOf(headOf(service));
      throw refusal(`It does not say that it implements ${name}.\nAdd that to the class, and run tenon generate.`);
    }
    for (const wrapped of own) {
      const bindings = new Bindings(facts, isDecorator);
      if (bindings.bind(wrapped, service) && bindings.meetsConstraints() && asked.meetsConstraints())
        return { bindings, wrapped };
    }
    return undefined;
  }

  /** The closed type of this pattern that has the same bindings: `as(Reader, Writer)` is one instance for each `T`. */
  #sameInstanceAs(pattern: unknown, service: unknown, { types, facts }: Bindings): unknown {
    const agrees = (type: unknown): boolean => {
      const other = isOpen(type) ? undefined : this.#match(pattern, type, facts)?.bindings.types;
      return other?.length === types.length && types.every((each, position) => each === other[position]);
    };
    if (headOf(pattern) === headOf(service) && agrees(service)) return service;
    return (ownPatternsOf(this.component.definition, pattern, facts) ?? [pattern])
      .filter((each) => parametersIn(each).every((position) => position in types))
      .map((each) => (isWhollyOpen(each) ? normalType(headOf(each), types, facts) : substitute(each, types, facts)))
      .find(agrees);
  }
}
