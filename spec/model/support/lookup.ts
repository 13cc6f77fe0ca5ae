// The model, part 1: which registrations answer a need.
import { keys } from './program.js';
import type { Decorator, Entry, Key, Lifetime, Need, Offer, Tag } from './program.js';

/** A scope of the model. */
export class Place {
  readonly shared = new Map<string, object>();
  readonly provided = new Map<string, { key: Key }>();
  disposed = false;
  #visible?: { entry: Entry; home: Place }[];

  constructor(
    readonly name: string,
    readonly parent?: Place,
    readonly tag?: Tag,
    readonly entries: Entry[] = [],
  ) {}

  /** This scope, then its ancestors. */
  get lineage(): Place[] {
    return [this, ...(this.parent?.lineage ?? [])];
  }

  get closed(): boolean {
    return this.lineage.some((place) => place.disposed);
  }

  /** Every entry seen from here, in registration order, with the scope that registered it. */
  get visible(): { entry: Entry; home: Place }[] {
    return (this.#visible ??= [
      ...(this.parent?.visible ?? []),
      ...this.entries.map((entry) => ({ entry, home: this })),
    ]);
  }
}

/** A registration, or a decorator around one, for one key. */
export interface Provider {
  id: string;
  entry: Entry;
  home: Place;
  lifetime: Lifetime;
  tag?: Tag;
  inner?: Provider;
}

export function offersOf(entry: Entry): Offer[] {
  if (entry.kind === 'decorator') return [];
  return 'offers' in entry ? entry.offers : [{ service: entry.service }];
}

function undecorated(entry: Entry, home: Place, key?: string): Provider {
  const onePerKey = key && offersOf(entry).some((offer) => offer.key === 'any');
  const id = onePerKey ? `${entry.name}:${key}` : entry.name;
  if (entry.kind === 'component') return { id, entry, home, lifetime: entry.lifetime, tag: entry.tag };
  const lifetime = entry.kind === 'instance' ? 'singleton' : entry.kind === 'scopeValue' ? 'scoped' : 'transient';
  return { id, entry, home, lifetime };
}

/** The last decorator is outermost, and each lives as long as what it wraps. */
function decorated(provider: Provider, service: string, from: Place): Provider {
  if (provider.entry.kind === 'selector') return provider;
  return from.visible
    .filter(({ entry }) => entry.kind === 'decorator' && entry.service === service)
    .reduce<Provider>(
      (inner, { entry, home }) => ({
        ...inner,
        id: `${entry.name}(${inner.id})`,
        entry: entry as Decorator,
        home: home.lineage.includes(inner.home) ? home : inner.home,
        inner,
      }),
      provider,
    );
}

/** The providers of a service whose offer passes the test, in registration order. */
export function offering(service: string, from: Place, test: (offer: Offer) => boolean, asked = 'any'): Provider[] {
  const providers: Provider[] = [];
  for (const { entry, home } of from.visible) {
    for (const offer of offersOf(entry)) {
      if (offer.service !== service || !test(offer)) continue;
      providers.push(decorated(undecorated(entry, home, offer.key === 'any' ? asked : offer.key), service, from));
    }
  }
  return providers;
}

/** Every match of a service and key. The last is the default. */
export function matches(service: string, key: Key | undefined, from: Place): Provider[] {
  const exact = offering(service, from, (offer) => offer.key === key);
  return exact.length > 0 || !key ? exact : offering(service, from, (offer) => offer.key === 'any', key);
}

/** What a selector or an index can come to: the default of each key. */
export function choices(service: string, from: Place): Provider[] {
  return keys.flatMap((key) => matches(service, key, from).slice(-1));
}

/** A need with its registrations looked up. */
export type Wire =
  | { kind: 'provider'; provider: Provider }
  | { kind: 'list'; items: Wire[] }
  | { kind: 'lazy' | 'factory' | 'owned'; of: Wire }
  | { kind: 'index'; service: string }
  | { kind: 'scope' | 'nothing' | 'missing' };

/** One wire for each registration that can answer the need. */
function candidates(need: Need, from: Place): Wire[] {
  const wires = (providers: Provider[]) => providers.map((provider): Wire => ({ kind: 'provider', provider }));
  switch (need.kind) {
    case 'service':
      return wires(matches(need.service, need.key, from));
    case 'everyKey':
      return wires(offering(need.service, from, ({ key }) => key !== undefined && key !== 'any'));
    case 'lazy':
    case 'factory':
    case 'owned':
      return candidates(need.of, from).map((of) => ({ kind: need.kind, of }) as Wire);
    case 'all':
      return [{ kind: 'list', items: candidates(need.of, from) }];
    case 'optional':
      return [candidates(need.of, from).at(-1) ?? { kind: 'nothing' }];
    case 'index':
      return [{ kind: 'index', service: need.service }];
    case 'scope':
      return [{ kind: 'scope' }];
  }
}

export function wire(need: Need, from: Place): Wire {
  return candidates(need, from).at(-1) ?? { kind: 'missing' };
}

/** A provider's arguments. A decorator's first is what it wraps. */
export function wiresOf({ entry, inner }: Provider, from: Place): Wire[] {
  const own = 'needs' in entry ? entry.needs.map((need) => wire(need, from)) : [];
  return inner ? [{ kind: 'provider', provider: inner }, ...own] : own;
}
