import { constant } from '../entries/index.js';
import { factsKey } from '../protocol/generics.js';
import type { Catalog, Closer, Component, Definition, Entry, Offer } from '../protocol/generics.js';
import { nameOf } from '../util/names.js';
import { Collection } from './collections.js';
import { mapServices } from './dependencies.js';
import { Facts, type GenericFact } from './facts.js';
import { isGenerated } from './identity.js';
import { merged } from './open-entries.js';
import { refusal } from './refusal.js';
import { headOf, isOpen, isWhollyOpen, openTokenOf, positionOf, shapeOf } from './shapes.js';
import { closingOf, servicesOf, Template, titleOf } from './template.js';

export interface FactSource {
  readonly [factsKey]?: () => readonly GenericFact[];
}

/** Open registrations follow all closed ones. */
const afterAllOffers = 2 ** 40;

/** The open registrations of one catalog, on top of its parent's. */
export class CatalogCloser implements Closer {
  readonly #catalog: Catalog;
  readonly #parent: CatalogCloser | undefined;
  readonly #unkeyed: symbol;
  /** Its own open registrations and decorators, by the head of their service. */
  readonly #templates = new Map<unknown, Template[]>();
  /** The place of each of its own decorators and open registrations among all registrations. */
  readonly #places = new Map<Definition, number>();
  /** The copies that its catalog has as offers, each with its services. */
  readonly #reached = new Map<Component, Set<unknown>>();
  #taken = 0;
  #facts: { readonly value: Facts; readonly sources: number; modules: number } | undefined;
  /** What has been worked out since the last registration came. */
  #known = this.#nothingKnown(0);

  constructor(catalog: Catalog, unkeyed: symbol) {
    this.#catalog = catalog;
    this.#unkeyed = unkeyed;
    // A child has its parent's modules first, so the same copy of Tenon has made both closers.
    this.#parent = catalog.parent?.closer as CatalogCloser | undefined;
  }

  take(component: Component): boolean {
    const { definition } = component;
    const isDecorator = definition.kind === 'decorator';
    const services = servicesOf(definition);
    const order = this.#count();
    this.#taken++;
    const isTemplate = services.some(isOpen);
    if (isDecorator || isTemplate) this.#places.set(definition, order);
    if (!isTemplate) return false;
    const fault = faultOf(definition, services);
    if (fault) this.#catalog.faults.push(refusal(`${titleOf(definition)} ${fault}`));
    else {
      const template = new Template(component, order);
      for (const { service, key, replaces } of definition.exposures) {
        const isIdle = replaces && !this.#templatesOf(service, false).length;
        if (isIdle) this.#catalog.idleReplacements.push({ component, service, key, order, isDefault: false });
      }
      for (const head of new Set(services.map(headOf))) {
        if (!this.#templates.get(head)?.push(template)) this.#templates.set(head, [template]);
      }
    }
    // The catalog keeps an open decorator too, so that one that wraps nothing is reported like any other.
    return !isDecorator;
  }

  /** The catalog takes a replacement or a decorator for idle if it sees no registration that it is meant for. */
  settle(): void {
    const { idleReplacements, decorators } = this.#catalog;
    for (const offer of idleReplacements.splice(0)) {
      const dropped = isOpen(offer.service) ? [] : this.#openOffersOf(offer.service);
      if (!dropped.some(({ key }) => Object.is(key, offer.key))) idleReplacements.push(offer);
    }
    for (const [service, components] of decorators) {
      if (!this.#templatesOf(service, false).length) continue;
      // What it wraps may be asked for only at run time.
      if (isOpen(service) || this.#openOffersOf(service).length) for (const each of components) markAsUsed(each);
    }
  }

  entryOf(service: unknown): Entry | undefined {
    if (isOpen(service)) return this.#collectionOf(service).entry;
    const written = this.#catalog.written(service);
    if (!this.#hasTemplates(headOf(service))) return written;
    return remembered(this.#current().entries, service, () =>
      merged(written, this.#openOffersOf(service), this.#unkeyed),
    );
  }

  decoratorsOf(offer: Offer): readonly Component[] | undefined {
    const { component, service } = offer;
    if (component.definition.template && !component.definition.hookFaults) this.#reach(offer);
    const closed = this.#catalog.decorators.get(service);
    if (!this.#hasTemplates(headOf(service))) return closed;
    return remembered(this.#current().decorators, service, () => {
      const copies = this.#templatesOf(service, true).flatMap((template) => {
        const copy = template.copyFor(service, this.#currentFacts());
        if (copy) markAsUsed(template.component);
        return copy ?? [];
      });
      return closed
        ? [...closed, ...copies].sort((first, second) => this.#placeOf(first) - this.#placeOf(second))
        : copies;
    });
  }

  openTokenOf(service: unknown): unknown {
    // A generated type whose arguments are all defaults has no shape.
    return shapeOf(service) || isGenerated(service) ? openTokenOf(service) : undefined;
  }

  fill(dependency: unknown, consumer: Definition | undefined): unknown {
    return mapServices(dependency, (service, via) => {
      if (!isOpen(service)) return service;
      const { bindings, wrapped } = closingOf(consumer, this.#currentFacts());
      const filled = bindings.fill(service);
      if (positionOf(service) !== undefined) return constant(bindings.facts.describe(filled));
      const isCollection = via.includes('all') || via.includes('index') || via.includes('keyed');
      if (consumer?.kind === 'decorator' && headOf(service) === headOf(consumer.subject)) {
        const isInner = isWhollyOpen(service) ? !isCollection : wrapped && filled === bindings.fill(wrapped);
        if (isInner) return consumer.subject;
      }
      if (!isOpen(filled)) return filled;
      if (!isCollection) {
        throw refusal(
          `${nameOf(filled)} is open, and names no one registration.\nGive it its type arguments, or put all() or index() around it.`,
        );
      }
      if (via.includes('index')) this.#collectionOf(filled).checkIndex(via.lastIndexOf('all') > via.indexOf('index'));
      return filled;
    });
  }

  #collectionOf(pattern: unknown): Collection {
    return remembered(
      this.#current().collections,
      pattern,
      () =>
        new Collection(pattern, {
          facts: this.#currentFacts(),
          offers: this.#catalog.allOffers().filter(({ component }) => !component.definition.template),
          hasTemplates: this.#templatesOf(pattern, false).length > 0,
          entryOf: (service) => this.entryOf(service),
        }),
    );
  }

  #openOffersOf(service: unknown): Offer[] {
    return this.#templatesOf(service, false).flatMap((template) => {
      const component = template.copyFor(service, this.#currentFacts());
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

  #hasTemplates(head: unknown): boolean {
    return this.#templates.has(head) || (!!this.#parent && this.#parent.#hasTemplates(head));
  }

  /** Those with the same head as the type, inherited ones first. */
  #templatesOf(type: unknown, areDecorators: boolean): Template[] {
    const own = this.#templates.get(headOf(type)) ?? [];
    return [
      ...(this.#parent ? this.#parent.#templatesOf(type, areDecorators) : []),
      ...own.filter(({ component }) => (component.definition.kind === 'decorator') === areDecorators),
    ];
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

  #current() {
    const count = this.#count();
    return this.#known.count === count ? this.#known : (this.#known = this.#nothingKnown(count));
  }

  #nothingKnown(count: number) {
    return {
      count,
      entries: new Map<unknown, Entry | undefined>(),
      decorators: new Map<unknown, readonly Component[]>(),
      collections: new Map<unknown, Collection>(),
    };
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
function faultOf({ kind }: Definition, services: readonly unknown[]): string | undefined {
  const open = nameOf(services.find(isOpen));
  if (services.some((each) => isOpen(headOf(each))))
    return 'is exposed as a type argument.\nPut generic() around that.';
  if (!['class', 'factory', 'decorator'].includes(kind)) {
    return `is open, which a registered ${kind} cannot be.\nRegister it for each closed type, or use a class or a factory.`;
  }
  if (services.every(isOpen)) return undefined;
  return `is exposed as ${open}, which is open, and as ${nameOf(services.find((each) => !isOpen(each)))}, which is not.\nRegister it once for each.`;
}

function markAsUsed(decorator: Component): void {
  decorator.layers ??= new WeakMap();
}

function remembered<Key, Value>(known: Map<Key, Value>, key: Key, make: () => Value): Value {
  if (!known.has(key)) known.set(key, make());
  return known.get(key)!;
}
