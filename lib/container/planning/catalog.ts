import { isBrandedClass } from '../../protocol/brand.js';
import { closerKey, isOpenToken, type Closer, type CloserMaker } from '../../protocol/generics.js';
import { nameOf } from '../../util/names.js';
import { isThenable } from '../../util/values.js';
import { isFieldList } from '../../parameters/binding.js';
import type { Registry } from '../../parameters/rule.js';
import { isRelation } from '../../services/dependency.js';
import { callUserCode, invalidRegistration } from '../../services/errors.js';
import { anyKey, isPrimitive, isService, type Constructor, type Service } from '../../services/service.js';
import { hasSetting, type SettingConverter } from '../../settings/linking.js';
import type { ModuleLike } from '../contracts.js';
import { exposuresOf, servicesOf, titleOf, unkeyed } from '../registering/definition.js';
import type {
  Collect,
  DeclaredScope,
  Definition,
  Draft,
  Exposure,
  RegisteredInterceptor,
  Scan,
  Source,
} from '../registering/definition.js';
import { showToModules } from '../registering/module-hooks.js';
import { createComponent, layerAround, type Component, type Offer } from './component.js';

/** The registrations of one service, or of one of its keys. */
export interface Entry {
  /** In registration order, without a composite. */
  members: Offer[];
  /** The default. */
  chosen: Offer | undefined;
  keyed: Map<unknown, Entry> | undefined;
  /** Keys that are not listed may have members too, so an index must not answer them with an empty array. */
  isPartial?: boolean;
}

/** These relationships are registered if what they wrap is. */
const transparentKinds: unknown[] = ['lazy', 'factory', 'owned', 'parameter', 'meta'];

/** Finds the registration for a service. A configured scope has a catalog of its own, on top of its parent's. */
export class Catalog {
  readonly level: number;
  /** Its own offers, in registration order. */
  readonly offers: Offer[] = [];
  /** Its own decorators and the inherited ones, by service. */
  readonly decorators: Map<Service, Component[]>;
  /** What its builder collected. */
  readonly definitions: readonly Definition[];
  /** Its own calls of `registerTypes`. */
  readonly scans: readonly Scan[];
  /** The calls of `registerInterceptor`, outermost first: the inherited ones, and then its own. */
  readonly interceptors: readonly RegisteredInterceptor[];
  /** The calls of `registerScope`: the inherited ones, and then its own. */
  readonly scopes: readonly DeclaredScope[];
  /** The offers made with `replacing` that found nothing to replace. */
  readonly idleReplacements: Offer[] = [];
  /** What is wrong with registrations that did not get as far as an offer. */
  readonly faults: unknown[] = [];
  /** What parameter rules and conditions may ask. */
  readonly registry: Registry = { isRegistered: (dependency) => this.isRegistered(dependency) };
  modules: readonly ModuleLike[] = [];
  /** From `GenericsModule`: it makes closed registrations out of open ones. */
  closer: Closer | undefined;
  hasOwnDecorators = false;
  /** The node that is being linked. It learns which services it hangs on, also those that are not there. */
  asker: { lookups: Service[] | undefined } | undefined;
  readonly #entries = new Map<Service, Entry>();
  /** Each source, with the services that it was asked about and what it threw. */
  readonly #sources = new Map<Source, Map<Service, { error: unknown } | undefined>>();
  readonly #helpers = new Map<object, Component>();
  /** The offers of each registered instance that `#onInstance` has not heard of. */
  readonly #instances: Offer[][] = [];
  /** The registrations whose `onlyIf` did not hold. */
  readonly #dropped: Definition[] = [];
  #count: number;
  #onInstance: ((definition: Definition) => void) | undefined;

  constructor(
    readonly parent: Catalog | undefined,
    readonly collect: Collect,
    draft: Draft,
  ) {
    this.level = parent ? parent.level + 1 : 0;
    this.#count = parent ? parent.#count : 0;
    this.decorators = new Map(parent?.decorators);
    this.definitions = draft.definitions;
    this.scans = draft.scans;
    this.#add(draft);
    this.interceptors = [...(parent?.interceptors ?? []), ...draft.interceptors];
    this.scopes = [...(parent?.scopes ?? []), ...draft.scopes];
  }

  /** Whether a service that nobody has registered may still turn up. */
  get hasSources(): boolean {
    return this.hasOwnSources || !!this.parent?.hasSources;
  }

  get hasOwnSources(): boolean {
    return this.#sources.size > 0;
  }

  /** Asks the sources if nobody registered the service, and throws what a source threw. */
  find(service: Service): Entry | undefined {
    const entry = this.registered(service);
    if (!entry && isOpenToken(service)) throw needsGenerics(service);
    return entry ?? this.#askSources(service);
  }

  /** Unlike `find`, this asks no source. */
  registered(service: Service): Entry | undefined {
    const { asker } = this;
    if (asker && asker.lookups?.at(-1) !== service) (asker.lookups ??= []).push(service);
    return this.closer ? (this.closer.entryOf(service) as Entry | undefined) : this.written(service);
  }

  /** The registrations that name this very service, without those that an open one would give. */
  written(service: Service): Entry | undefined {
    return this.#entries.get(service) ?? this.parent?.written(service);
  }

  /** What the parameter rules of a registration may ask. They speak of a generic class's dependencies as it does. */
  registryFor(definition: Definition): Registry {
    const { closer } = this;
    return closer ? { isRegistered: (each) => this.isRegistered(closer.fill(each, definition)) } : this.registry;
  }

  /** Where marks for the registration may stand: on its services, and on the open tokens of those. */
  markedServicesOf(definition: Definition): Service[] {
    const services = servicesOf(definition);
    return services.concat(services.flatMap((each) => (this.closer?.openTokenOf(each) as Service) ?? []));
  }

  match(service: Service, key: unknown): Entry | undefined {
    return under(this.find(service), key);
  }

  isRegistered(dependency: unknown, key: unknown = unkeyed): boolean {
    if (!isRelation(dependency)) {
      // A source that answers whatever it is asked must not take the place of a default such as `retries = 3`.
      if (isPrimitive(dependency) && key === unkeyed)
        return this.registered(dependency)?.chosen?.component.definition.draft.isLate === false;
      return isScopeClass(dependency) || (isService(dependency) && !!this.match(dependency, key)?.chosen);
    }
    const { kind, inner, detail } = dependency;
    if (kind === 'keyed') return detail !== undefined && this.isRegistered(inner, detail);
    if (kind === 'forwardRef') return this.isRegistered((detail as () => unknown)(), key);
    if (kind === 'setting') return hasSetting(this.modules, inner as string, detail as SettingConverter);
    if (kind === 'fields') {
      // A list or a field that is no dependency is a mistake, which the linker must get to see.
      const members = isFieldList(detail) ? Reflect.ownKeys({ ...detail }).map((field) => detail[field]) : [];
      return members.every((each) => !(isRelation(each) || isService(each)) || this.isRegistered(each, key));
    }
    return !transparentKinds.includes(kind) || this.isRegistered(inner, key);
  }

  /** Whether `onlyIf` dropped a registration that would have answered. */
  hasDropped(service: Service, key: unknown): boolean {
    const answers = (each: Exposure): boolean => each.service === service && each.key === key;
    return this.#dropped.some((each) => exposuresOf(each).some(answers)) || !!this.parent?.hasDropped(service, key);
  }

  /** Inherited offers too. */
  allOffers(): Offer[] {
    return [...(this.parent?.allOffers() ?? []), ...this.offers].filter(({ order }) => order !== undefined);
  }

  /** The component with the service's decorators around it. A selector's and a composite's members have them already. */
  decorate(offer: Offer): Component {
    const { service, component } = offer;
    const decorators = (this.closer?.decoratorsOf(offer) as Component[] | undefined) ?? this.decorators.get(service);
    const { kind } = component.definition;
    return !decorators || kind === 'selector' || kind === 'composite'
      ? component
      : decorators.reduce(layerAround, component);
  }

  /** The component by which an unregistered mixin or interceptor class is constructed. Modules see it like any other. */
  helper(helpsAs: Component['helpsAs'], Class: Constructor, dependencies?: readonly unknown[]): Component {
    // A list belongs to one `withMixin` call, which is why that call copies it.
    const identity = dependencies ?? Class;
    if (!this.#helpers.has(identity)) {
      const draft = this.collect(this.modules, (builder) => builder.register(Class, dependencies as never));
      const definition = draft.definitions[0]!;
      showToModules(definition);
      draft.isSealed = true;
      this.#helpers.set(identity, { ...createComponent(definition, this.level), helpsAs });
    }
    return this.#helpers.get(identity)!;
  }

  /** Calls back once for each registered instance: now, and as sources add more. */
  watchInstances(onInstance: (definition: Definition) => void): void {
    this.#onInstance = onInstance;
    this.#announceInstances();
  }

  #announceInstances(): void {
    if (!this.#onInstance) return;
    for (const offers of this.#instances.splice(0)) {
      if (offers.some(({ order }) => order !== undefined)) this.#onInstance(offers[0]!.component.definition);
    }
  }

  #askSources(service: Service): Entry | undefined {
    let entry = this.parent && this.parent.#askSources(service);
    for (const [source, asked] of this.#sources) {
      if (entry) break;
      if (!asked.has(service)) {
        asked.set(service, undefined);
        try {
          const draft = this.collect(this.modules, (builder) => source(service, builder));
          if (draft.interceptors.length || draft.scopes.length) {
            throw invalidRegistration(
              'A source is too late for registerInterceptor() and registerScope().\nCall them on the builder.',
            );
          }
          const known = this.faults.length;
          draft.isLate = true;
          this.#add(draft);
          this.#announceInstances();
          draft.isSealed = true;
          if (this.faults.length > known) throw this.faults.splice(known)[0];
        } catch (error) {
          asked.set(service, { error });
        }
      }
      const failure = asked.get(service);
      if (failure) throw failure.error;
      entry = this.registered(service);
    }
    return entry;
  }

  /** What a source adds is late: consumers may be planned already, so it never takes an earlier default. */
  #add(draft: Draft): void {
    const settled = draft.isLate ? this.#count : 0;
    const { definitions, modules } = draft;
    this.modules = modules;
    this.closer ??= (modules as CloserMaker[]).find((each) => each[closerKey])?.[closerKey]!(this, unkeyed);
    // The classes of one scan share their conditions' answers, or the first would change the answer for the rest.
    let lastScan: Scan | undefined;
    const answers = new Map<unknown, unknown>();
    for (let next = 0; next < definitions.length; next++) {
      const definition = definitions[next]!;
      if (definition.isFilteredOut) continue;
      if (modules.length) showToModules(definition);
      if (definition.conditions) {
        if (!definition.scan || definition.scan !== lastScan) answers.clear();
        lastScan = definition.scan;
        if (!this.#meetsConditions(definition, answers)) {
          this.#dropped.push(definition);
          continue;
        }
      }
      const component = createComponent(definition, this.level);
      const { kind, subject, module } = definition;
      if (this.closer?.take(component)) continue;
      if (kind === 'decorator') {
        this.#refuseOpen(subject!);
        this.hasOwnDecorators = true;
        this.decorators.set(subject!, [...(this.decorators.get(subject!) ?? []), component]);
        continue;
      }
      const exposures = exposuresOf(definition);
      if (!exposures.length) {
        const text = `A registered ${kind}${module ? ` in ${module}` : ''} is exposed as nothing.\nAdd as(), keyed() or named().`;
        this.faults.push(invalidRegistration(text));
      }
      if (kind === 'instance') this.#instances.push([]);
      for (let position = 0; position < exposures.length; position++) {
        const { service, key, replaces } = exposures[position]!;
        const offer: Offer = { component, service, key, order: undefined, isDefault: false };
        this.#refuseOpen(service);
        if (kind === 'instance') this.#instances.at(-1)!.push(offer);
        // Most services have one registration, with nothing to weigh it against.
        if (key !== unkeyed || replaces || kind === 'composite' || this.written(service)) {
          this.#weigh(offer, replaces, settled);
        } else {
          this.#entries.set(service, { members: [offer], chosen: offer, keyed: undefined });
          offer.isDefault = true;
          offer.order = this.#count++;
          this.offers.push(offer);
        }
      }
    }
    for (const source of draft.sources) this.#sources.set(source, new Map());
    this.closer?.settle();
  }

  #refuseOpen(service: Service): void {
    if (!this.closer && isOpenToken(service)) this.faults.push(needsGenerics(service));
  }

  #meetsConditions(definition: Definition, answers: Map<unknown, unknown>): boolean {
    const description = `onlyIf() of ${titleOf(definition)}`;
    try {
      return definition.conditions!.every((condition) => {
        const answer = answers.get(condition) ?? callUserCode(description, () => condition(this.registry));
        answers.set(condition, answer);
        if (!isThenable(answer)) return answer;
        throw invalidRegistration(`${description} cannot be async.\nAwait first, and return true or false.`);
      });
    } catch (error) {
      this.faults.push(error);
      // It stays, so that its consumers do not report it as missing too.
      return true;
    }
  }

  /** Adds an offer beside others. A default whose order is below `settled` stays. */
  #weigh(offer: Offer, replaces: boolean, settled: number): void {
    const { component, service, key } = offer;
    const { scan, onlyIfAbsent, preservesDefaults } = component.definition;
    let entry = this.#entries.get(service);
    if (!entry) this.#entries.set(service, (entry = copyOf(this.parent?.written(service))));
    if (key !== unkeyed) {
      const keyed = (entry.keyed ??= new Map<unknown, Entry>());
      keyed.set(key, (entry = keyed.get(key) ?? copyOf(undefined)));
      if (key !== anyKey && isComposite(offer)) offer = { ...offer, component: { ...component, membersKey: key } };
    }
    const isLate = !!entry.chosen && entry.chosen.order! < settled;
    const isSameScan = scan && entry.chosen?.component.definition.scan === scan;
    if (replaces && !isLate && !isSameScan) {
      if (!entry.chosen) this.idleReplacements.push(offer);
      for (const old of [entry.chosen, ...entry.members])
        if (old?.component.level === this.level) old.order = undefined;
      entry.members = [];
      entry.chosen = undefined;
    }
    const { chosen } = entry;
    if (chosen && onlyIfAbsent && !isSameScan) return;
    offer.order = this.#count++;
    this.offers.push(offer);
    const composes = isComposite(offer);
    if (!composes) entry.members.push(offer);
    offer.isDefault = !chosen || !(isLate || preservesDefaults || (isComposite(chosen) && !composes));
    if (!offer.isDefault) return;
    if (chosen?.component.level === this.level) chosen.isDefault = false;
    entry.chosen = offer;
  }
}

/** Whether it is the `Scope` class of any copy of Tenon. */
export function isScopeClass(dependency: unknown): boolean {
  return isBrandedClass(dependency, 'Scope');
}

function needsGenerics(service: Service): Error {
  return invalidRegistration(`${nameOf(service)} is open.\nRegister GenericsModule, from tenon-di/generics.`);
}

function under(entry: Entry | undefined, key: unknown): Entry | undefined {
  if (key === unkeyed) return entry;
  return key === undefined ? undefined : (entry?.keyed?.get(key) ?? entry?.keyed?.get(anyKey));
}

function isComposite({ component: { definition }, service }: Offer): boolean {
  return definition.kind === 'composite' && definition.subject === service;
}

/** A child scope adds to a copy, so that its parent and siblings never see the change. */
function copyOf(entry: Entry | undefined): Entry {
  return {
    members: entry ? [...entry.members] : [],
    chosen: entry?.chosen,
    keyed: entry?.keyed && new Map([...entry.keyed].map(([key, each]) => [key, copyOf(each)])),
  };
}
