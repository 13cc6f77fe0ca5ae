import type { Registry } from '../parameters/rule.js';
import { Relation } from '../services/dependency.js';
import { anyKey, isService, type Constructor, type Service } from '../services/service.js';
import { Scope, type ModuleLike } from './contracts.js';
import { exposuresOf, lifetimeOf, unkeyed } from './definition.js';
import type { Collect, Definition, Draft, Exposure, Source } from './definition.js';
import { registrationOf } from './fluent-registration.js';

/** The registrations of one service, or of one of its keys. */
export interface Entry {
  /** In registration order, without a composite. */
  members: Exposure[];
  /** The default. */
  chosen: Exposure | undefined;
  keyed: Map<unknown, Entry> | undefined;
}

const transparentKinds: unknown[] = ['lazy', 'factory', 'owned', 'parameter'];

/** Finds the registration for a service. A configured scope has a catalog of its own, on top of its parent's. */
export class Catalog {
  readonly level: number;
  /** Its own exposures, in registration order. */
  readonly exposures: Exposure[] = [];
  /** Factories and instances that were exposed as nothing. */
  readonly unexposed: Definition[] = [];
  /** Its own decorators and the inherited ones, by service. */
  readonly decorators: Map<Service, Definition[]>;
  /** What parameter rules may ask. */
  readonly registry: Registry = { isRegistered: (dependency) => this.isRegistered(dependency) };
  modules: readonly ModuleLike[] = [];
  readonly #entries = new Map<Service, Entry>();
  /** Each source, with the services that it was asked about and what it threw. */
  readonly #sources = new Map<Source, Map<Service, { error: unknown } | undefined>>();
  readonly #helpers = new Map<object, Definition>();
  /** The exposures of each registered instance that `#onInstance` has not heard of. */
  readonly #instances: (readonly Exposure[])[] = [];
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
    this.#add(draft);
  }

  /** Asks the sources if nobody registered the service, and throws what a source threw. */
  find(service: Service): Entry | undefined {
    return this.registered(service) ?? this.#askSources(service);
  }

  match(service: Service, key: unknown): Entry | undefined {
    const entry = this.find(service);
    if (key === unkeyed) return entry;
    return key === undefined ? undefined : (entry?.keyed?.get(key) ?? entry?.keyed?.get(anyKey));
  }

  isRegistered(dependency: unknown, key: unknown = unkeyed): boolean {
    if (!(dependency instanceof Relation)) {
      return dependency === Scope || (isService(dependency) && !!this.match(dependency, key)?.chosen);
    }
    const { kind, inner, detail } = dependency;
    if (kind === 'keyed') return detail !== undefined && this.isRegistered(inner, detail);
    if (kind === 'forwardRef') return this.isRegistered((detail as () => unknown)(), key);
    if (kind === 'setting') return this.readSetting(inner as string) !== undefined;
    return !transparentKinds.includes(kind) || this.isRegistered(inner, key);
  }

  readSetting(name: string): string | undefined {
    let value;
    for (const module of this.modules.toReversed())
      if (typeof module !== 'function') value ??= module.readSetting?.(name);
    return value ?? undefined;
  }

  /** Inherited exposures too. */
  allExposures(): Exposure[] {
    return [...(this.parent?.allExposures() ?? []), ...this.exposures].filter(({ order }) => order !== undefined);
  }

  /** The definition with the service's decorators around it. A selector's and a composite's members have them already. */
  decorate({ service, definition }: Exposure): Definition {
    const decorators = this.decorators.get(service);
    if (!decorators || definition.kind === 'selector' || definition.kind === 'composite') return definition;
    return decorators.reduce((inner, original) => {
      const copies = (original.copies ??= new WeakMap());
      if (!copies.has(inner)) {
        const { tag, perKey } = inner;
        const level = Math.max(inner.level, original.level);
        copies.set(inner, { ...original, original, inner, lifetime: lifetimeOf(inner), tag, perKey, level });
      }
      return copies.get(inner)!;
    }, definition);
  }

  /** The definition by which an unregistered mixin or interceptor class is constructed. Hooks see it like any other. */
  helper(helps: Definition['helps'], Class: Constructor, dependencies?: readonly unknown[]): Definition {
    // A list belongs to one `withMixin` call, which is why that call copies it.
    const identity = dependencies ?? Class;
    let definition = this.#helpers.get(identity);
    if (!definition) {
      const draft = this.collect(this.modules, (builder) => builder.register(Class, dependencies as never));
      definition = draft.definitions[0]!;
      definition.helps = helps;
      this.#prepare(draft, definition);
      draft.sealed = true;
      this.#helpers.set(identity, definition);
    }
    return definition;
  }

  /** Calls back once for each registered instance: now, and as sources add more. */
  watchInstances(onInstance: (definition: Definition) => void): void {
    this.#onInstance = onInstance;
    this.#announceInstances();
  }

  #announceInstances(): void {
    if (!this.#onInstance) return;
    for (const exposures of this.#instances.splice(0)) {
      if (exposures.some(({ order }) => order !== undefined)) this.#onInstance(exposures[0]!.definition);
    }
  }

  /** Unlike `find`, this asks no source. */
  registered(service: Service): Entry | undefined {
    return this.#entries.get(service) ?? this.parent?.registered(service);
  }

  #askSources(service: Service): Entry | undefined {
    let entry = this.parent && this.parent.#askSources(service);
    for (const [source, asked] of this.#sources) {
      if (entry) break;
      if (!asked.has(service)) {
        asked.set(service, undefined);
        try {
          const draft = this.collect(this.modules, (builder) => source(service, builder));
          this.#add(draft, true);
          this.#announceInstances();
          draft.sealed = true;
        } catch (error) {
          asked.set(service, { error });
        }
      }
      const failure = asked.get(service);
      if (failure) throw failure.error;
      entry = this.#entries.get(service);
    }
    return entry;
  }

  /** What a source adds is `late`: consumers may be planned already, so it never takes an earlier default. */
  #add(draft: Draft, late?: boolean): void {
    const settled = late ? this.#count : 0;
    this.modules = draft.modules;
    const { definitions } = draft;
    for (let next = 0; next < definitions.length; next++) {
      const definition = definitions[next]!;
      if (definition.dropped) continue;
      this.#prepare(draft, definition);
      const { subject } = definition;
      if (definition.kind === 'decorator') {
        this.decorators.set(subject!, [...(this.decorators.get(subject!) ?? []), definition]);
        continue;
      }
      const exposures = exposuresOf(definition);
      if (!exposures.length) this.unexposed.push(definition);
      if (definition.kind === 'instance') this.#instances.push(exposures);
      for (let position = 0; position < exposures.length; position++) this.#index(exposures[position]!, settled);
    }
    for (const source of draft.sources) this.#sources.set(source, new Map());
  }

  #prepare({ modules }: Draft, definition: Definition): void {
    definition.level = this.level;
    // An earlier `inspect()` may have planned it against other registrations.
    if (definition.binding || definition.copies || definition.wrapper)
      definition.binding = definition.copies = definition.wrapper = undefined;
    for (let seen = definition.seenBy ?? 0; seen < modules.length; seen++) {
      const module = modules[seen]!;
      definition.seenBy = seen + 1;
      try {
        if (typeof module !== 'function') module.attachToRegistration?.(registrationOf<unknown>(definition));
      } catch (error) {
        (definition.hookFaults ??= []).push([error]);
      }
    }
  }

  #index(exposure: Exposure, settled: number): void {
    const { service } = exposure;
    // Most services have one registration, with nothing to weigh it against.
    if (exposure.key !== unkeyed || exposure.definition.kind === 'composite' || this.registered(service))
      return this.#join(exposure, settled);
    this.#entries.set(service, { members: [exposure], chosen: exposure, keyed: undefined });
    exposure.isDefault = true;
    exposure.order = this.#count++;
    this.exposures.push(exposure);
  }

  /** A default whose order is below `settled` stays. */
  #join(exposure: Exposure, settled: number): void {
    const { definition, service, key } = exposure;
    let entry = this.#entries.get(service);
    if (!entry) this.#entries.set(service, (entry = copyOf(this.parent?.registered(service))));
    if (key !== unkeyed) {
      const keyed = (entry.keyed ??= new Map<unknown, Entry>());
      entry = keyed.get(key) ?? copyOf(undefined);
      keyed.set(key, entry);
      if (key === anyKey) definition.perKey = true;
    }
    exposure.order = undefined;
    const late = !!entry.chosen && entry.chosen.order! < settled;
    const sameScan = definition.scan && entry.chosen?.definition.scan === definition.scan;
    if (exposure.replaces && !late && !sameScan) {
      for (const old of [entry.chosen, ...entry.members])
        if (old?.definition.level === this.level) old.order = undefined;
      entry.members = [];
      entry.chosen = undefined;
    }
    const { chosen } = entry;
    if (chosen && definition.onlyIfAbsent && !sameScan) return;
    exposure.order = this.#count++;
    this.exposures.push(exposure);
    const composes = isComposite(exposure);
    if (!composes) entry.members.push(exposure);
    exposure.isDefault = !chosen || !(late || definition.preservesDefaults || (isComposite(chosen) && !composes));
    if (!exposure.isDefault) return;
    if (chosen?.definition.level === this.level) chosen.isDefault = false;
    entry.chosen = exposure;
  }
}

function isComposite({ definition, service, key }: Exposure): boolean {
  return definition.kind === 'composite' && definition.subject === service && key === unkeyed;
}

/** A child scope adds to a copy, so that its parent and siblings never see the change. */
function copyOf(entry: Entry | undefined): Entry {
  return {
    members: entry ? [...entry.members] : [],
    chosen: entry?.chosen,
    keyed: entry?.keyed && new Map([...entry.keyed].map(([key, each]) => [key, copyOf(each)])),
  };
}
