import { constant } from '../entries/index.js';
import { factsKey } from '../protocol/generics.js';
import type { Catalog, Closer, Component, Definition, Entry, Offer } from '../protocol/generics.js';
import { Collection } from './collections.js';
import { mapServices, type Demand } from './dependencies.js';
import { Facts, type GenericFact } from './facts.js';
import { merged } from './open-entries.js';
import { refusal } from './refusal.js';
import { bindingsOf, servicesOf, Template, titleOf } from './template.js';
import { Type } from './types.js';

export interface FactSource {
  readonly [factsKey]?: () => readonly GenericFact[];
}

interface Known {
  /** How many registrations there were when it was worked out. */
  readonly count: number;
  readonly entries: Map<Type, Entry | undefined>;
  readonly decorators: Map<Type, readonly Component[]>;
  readonly collections: Map<Type, Collection>;
}

function nothingKnown(count: number): Known {
  return { count, entries: new Map(), decorators: new Map(), collections: new Map() };
}

/** Open registrations follow all closed ones. */
const afterAllOffers = 2 ** 40;

const none: readonly never[] = [];

/** The open registrations of one catalog, on top of its parent's. */
export class CatalogCloser implements Closer {
  readonly #catalog: Catalog;
  readonly #parent: CatalogCloser | undefined;
  readonly #unkeyed: symbol;
  /** Its own open registrations, and its own open decorators, by the head of their service. */
  readonly #registrations = new Map<Type, Template[]>();
  readonly #decorators = new Map<Type, Template[]>();
  /** The place of each of its own decorators and open registrations among all registrations. */
  readonly #places = new Map<Definition, number>();
  /** The copies that its catalog has as offers, each with its services. */
  readonly #reached = new Map<Component, Set<unknown>>();
  #taken = 0;
  #facts: { readonly value: Facts; readonly sources: number; modules: number } | undefined;
  /** What has been worked out since the last registration came. */
  #known = nothingKnown(0);

  constructor(catalog: Catalog, unkeyed: symbol) {
    this.#catalog = catalog;
    this.#unkeyed = unkeyed;
    // A child has its parent's modules first, so the same copy of Tenon has made both closers.
    this.#parent = catalog.parent?.closer as CatalogCloser | undefined;
  }

  take(component: Component): boolean {
    const { definition } = component;
    const isDecorator = definition.kind === 'decorator';
    const isTemplate = servicesOf(definition).some((service) => Type.ifGeneric(service)?.isOpen);
    const order = this.#count();
    this.#taken++;
    if (isDecorator || isTemplate) this.#places.set(definition, order);
    if (isTemplate) this.#add(new Template(component, order));
    // The catalog keeps an open decorator too, so that one that wraps nothing is reported like any other.
    return isTemplate && !isDecorator;
  }

  #add(template: Template): void {
    const { component, patterns, order } = template;
    const fault = faultOf(template);
    if (fault) return void this.#catalog.faults.push(refusal(`${titleOf(component.definition)} ${fault}`));
    for (const { service, key, replaces } of component.definition.exposures) {
      const isIdle = replaces && !this.#templatesOf(Type.of(service), false).length;
      if (isIdle) this.#catalog.idleReplacements.push({ component, service, key, order, isDefault: false });
    }
    const templates = template.isDecorator ? this.#decorators : this.#registrations;
    for (const head of new Set(patterns.map((each) => each.head))) {
      if (!templates.get(head)?.push(template)) templates.set(head, [template]);
    }
  }

  /** The catalog takes a replacement or a decorator for idle if it sees no registration that it is meant for. */
  settle(): void {
    const { idleReplacements, decorators } = this.#catalog;
    for (const offer of idleReplacements.splice(0)) {
      const type = Type.ifGeneric(offer.service);
      const dropped = !type || type.isOpen ? [] : this.#openOffersOf(type);
      if (!dropped.some(({ key }) => Object.is(key, offer.key))) idleReplacements.push(offer);
    }
    for (const [service, components] of decorators) {
      const type = Type.ifGeneric(service);
      if (!type || !this.#templatesOf(type, false).length) continue;
      // What it wraps may be asked for only at run time.
      if (type.isOpen || this.#openOffersOf(type).length) for (const each of components) markAsUsed(each);
    }
  }

  entryOf(service: unknown): Entry | undefined {
    const type = Type.ifGeneric(service);
    if (type?.isOpen) return this.#collectionOf(type).entry;
    const written = this.#catalog.written(service);
    if (!type || !this.#templatesOf(type, false).length) return written;
    return remembered(this.#current().entries, type, () => merged(written, this.#openOffersOf(type), this.#unkeyed));
  }

  decoratorsOf(offer: Offer): readonly Component[] | undefined {
    const { component, service } = offer;
    if (component.definition.template && !component.definition.hookFaults) this.#reach(offer);
    const closed = this.#catalog.decorators.get(service);
    const type = Type.ifGeneric(service);
    const templates = type && this.#templatesOf(type, true);
    if (!templates?.length) return closed;
    return remembered(this.#current().decorators, type!, () => {
      const copies: Component[] = [];
      for (const template of templates) {
        const copy = template.copyFor(type!, this.#currentFacts());
        if (!copy) continue;
        markAsUsed(template.component);
        copies.push(copy);
      }
      return closed
        ? [...closed, ...copies].sort((first, second) => this.#placeOf(first) - this.#placeOf(second))
        : copies;
    });
  }

  openTokenOf(service: unknown): unknown {
    const type = Type.ifGeneric(service);
    // A generated type whose arguments are all defaults is written without any.
    return type?.args.length || type?.spelling ? type.open.service : undefined;
  }

  fill(dependency: unknown, consumer: Definition | undefined): unknown {
    return mapServices(dependency, (service, demand) => {
      const pattern = Type.ifGeneric(service);
      return pattern?.isOpen ? this.#fillOne(pattern, demand, consumer) : service;
    });
  }

  #fillOne(pattern: Type, demand: Demand, consumer: Definition | undefined): unknown {
    const bindings = bindingsOf(consumer, this.#currentFacts());
    const type = bindings.fill(pattern);
    if (pattern.position !== undefined) return constant(bindings.facts.describe(type));
    if (consumer?.kind === 'decorator' && type.service !== consumer.subject && type.head === bindings.pattern?.head) {
      // It may write what it wraps as the open token, or, around a type with `any`, more narrowly than that is.
      if (pattern.isWhollyOpen ? demand === 'one' : type === bindings.fill(bindings.pattern)) return consumer.subject;
    }
    if (!type.isOpen) return type.service;
    if (demand === 'one') {
      throw refusal(
        `${type.name} is open, and names no one registration.\nGive it its type arguments, or put all() or index() around it.`,
      );
    }
    if (demand !== 'many') this.#collectionOf(type).checkIndex(demand === 'index of arrays');
    return type.service;
  }

  #collectionOf(pattern: Type): Collection {
    return remembered(this.#current().collections, pattern, () => {
      return new Collection(pattern, {
        facts: this.#currentFacts(),
        offers: this.#catalog.allOffers().filter(({ component }) => !component.definition.template),
        hasTemplates: this.#templatesOf(pattern, false).length > 0,
        entryOf: (service) => this.entryOf(service),
      });
    });
  }

  #openOffersOf(type: Type): Offer[] {
    const { service } = type;
    return this.#templatesOf(type, false).flatMap((template) => {
      const component = template.copyFor(type, this.#currentFacts());
      const order = afterAllOffers + template.order;
      const exposures = component?.definition.exposures.filter((each) => each.service === service) ?? [];
      return exposures.map(({ key }) => ({ component: component!, service, key, order, isDefault: false }));
    });
  }

  /** A copy that something needs becomes a registration like any other, which `start()` builds if it is a singleton. */
  #reach(offer: Offer): void {
    const { component, service } = offer;
    const parent = this.#parent;
    if (parent && component.lifetime === 'singleton' && parent.#placeOf(component) >= 0) return parent.#reach(offer);
    const services = remembered(this.#reached, component, () => new Set());
    if (services.size < services.add(service).size) this.#catalog.offers.push(offer);
  }

  /** Those with the same head as the type, inherited ones first. */
  #templatesOf(type: Type, areDecorators: boolean): readonly Template[] {
    const own = (areDecorators ? this.#decorators : this.#registrations).get(type.head) ?? none;
    return this.#parent ? this.#parent.#templatesOf(type, areDecorators).concat(own) : own;
  }

  /** It is -1 for what was registered above the first `GenericsModule`. */
  #placeOf(component: Component): number {
    const { definition } = component;
    return (
      this.#places.get(definition.template ?? definition) ?? (this.#parent ? this.#parent.#placeOf(component) : -1)
    );
  }

  /** How many registrations it and its ancestors have seen. */
  #count(): number {
    return this.#taken + (this.#parent ? this.#parent.#count() : 0);
  }

  #current(): Known {
    const count = this.#count();
    return this.#known.count === count ? this.#known : (this.#known = nothingKnown(count));
  }

  /** A child scope or a source may load more modules, and with them more facts. */
  #currentFacts(): Facts {
    const { modules } = this.#catalog;
    if (this.#facts?.modules === modules.length) return this.#facts.value;
    const sources = (modules as FactSource[]).flatMap((module) => module[factsKey] ?? []);
    if (this.#parent) this.#parent.#currentFacts();
    const earlier = this.#facts ?? (this.#parent && this.#parent.#facts);
    const value = earlier?.sources === sources.length ? earlier.value : new Facts(sources.flatMap((facts) => facts()));
    this.#facts = { value, sources: sources.length, modules: modules.length };
    return value;
  }
}

/** Why the registration cannot be an open one, if it cannot. */
function faultOf({ component, patterns }: Template): string | undefined {
  const { kind } = component.definition;
  if (patterns.some(({ head }) => head.isOpen)) return 'is exposed as a type argument.\nPut generic() around that.';
  if (!['class', 'factory', 'decorator'].includes(kind)) {
    return `is open, which a registered ${kind} cannot be.\nRegister it for each closed type, or use a class or a factory.`;
  }
  const [open, closed] = [true, false].map((isOpen) => patterns.find((each) => each.isOpen === isOpen));
  return (
    closed &&
    `is exposed as ${open!.name}, which is open, and as ${closed.name}, which is not.\nRegister it once for each.`
  );
}

function markAsUsed(decorator: Component): void {
  decorator.layers ??= new WeakMap();
}

function remembered<Key, Value>(known: Map<Key, Value>, key: Key, make: () => Value): Value {
  if (!known.has(key)) known.set(key, make());
  return known.get(key)!;
}
