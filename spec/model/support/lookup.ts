// The model, part 1: which registrations answer a need.
import { extrasOf, keys } from './program.js';
import type { Declared, Entry, Helper, Key, Lifetime, Need, Offer, Tag } from './program.js';

interface Visible {
  entry: Entry;
  home: Place;
}

/** A scope of the model. */
export class Place {
  readonly shared = new Map<string, object>();
  readonly provided = new Map<string, { key: Key }>();
  readonly entries: Entry[] = [];
  /** Only the container declares scopes. */
  readonly declared: Declared[] = [];
  /** This scope, then its ancestors. */
  readonly lineage: Place[];
  /** When its own `dispose` was first called. */
  disposedAt = Infinity;
  #visible?: Visible[];

  constructor(
    readonly name: string,
    readonly parent?: Place,
    readonly tag?: Tag,
    /** Whether it is the scope of an `owned` value. */
    readonly isOwned = false,
  ) {
    this.lineage = [this, ...(parent?.lineage ?? [])];
  }

  /** When its disposal, or an ancestor's, was first asked for. */
  get closedAt(): number {
    return Math.min(...this.lineage.map((place) => place.disposedAt));
  }

  get closed(): boolean {
    return this.closedAt < Infinity;
  }

  /** Every entry seen from here, in registration order, with the scope that registered it. */
  get visible(): Visible[] {
    return (this.#visible ??= this.entries.reduce(
      (earlier, entry) => (isKept(entry, earlier) ? [...earlier, { entry, home: this }] : earlier),
      this.parent?.visible ?? [],
    ));
  }

  /** The scope of an `owned` value is no such child: it takes its turn among its parent's objects. */
  isInChildScopeOf(outer: Place): boolean {
    return this.lineage.some(({ parent, isOwned }) => parent === outer && !isOwned);
  }
}

function isKept(entry: Entry, earlier: Visible[]): boolean {
  if (entry.kind !== 'component' || !entry.onlyIf) return true;
  const { service, isRegistered } = entry.onlyIf;
  const offers = earlier.flatMap((each) => offersOf(each.entry));
  return offers.some((offer) => offer.service === service && !offer.key) === isRegistered;
}

/** A registration, or a decorator around one, for one key. */
export interface Provider {
  id: string;
  entry: Entry;
  home: Place;
  lifetime: Lifetime;
  tags?: Tag[];
  key?: string;
  inner?: Provider;
}

export function offersOf(entry: Entry): Offer[] {
  if (entry.kind === 'decorator' || entry.kind === 'helper') return [];
  // A keyed composite is the default of its service too, with the members that have no key.
  if (entry.kind === 'composite' && entry.key)
    return [{ service: entry.service }, { service: entry.service, key: entry.key }];
  return 'offers' in entry ? entry.offers : [{ service: entry.service }];
}

export const layersOf = (provider?: Provider): Provider[] => (provider ? [provider, ...layersOf(provider.inner)] : []);

function undecorated(entry: Entry, home: Place, key?: string): Provider {
  const onePerKey = key && (entry.kind === 'composite' || offersOf(entry).some((offer) => offer.key === 'any'));
  const id = onePerKey ? `${entry.name}:${key}` : entry.name;
  if (entry.kind === 'component') return { id, entry, home, key, lifetime: entry.lifetime, tags: entry.tags };
  if (entry.kind === 'composite') return { id, entry, home, key, lifetime: entry.lifetime };
  const lifetime = entry.kind === 'instance' ? 'singleton' : entry.kind === 'scopeValue' ? 'scoped' : 'transient';
  return { id, entry, home, key, lifetime };
}

/** The last decorator is outermost, and each lives as long as what it wraps. */
function decorated(provider: Provider, service: string, from: Place): Provider {
  if (provider.entry.kind === 'selector' || provider.entry.kind === 'composite') return provider;
  return from.visible
    .filter(({ entry }) => entry.kind === 'decorator' && entry.service === service)
    .reduce<Provider>(
      (inner, { entry, home }) => ({
        ...inner,
        id: `${entry.name}(${inner.id})`,
        entry,
        home: home.lineage.includes(inner.home) ? home : inner.home,
        inner,
      }),
      provider,
    );
}

/** The providers of a service whose offer passes the test, in registration order. Composites are among them. */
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

const isMember = ({ entry }: Provider) => entry.kind !== 'composite';

/** Scopes that see the same entries get the same answers, and most of a run's time would go on finding them again. */
const answers = new WeakMap<Visible[], Map<string, Provider[]>>();

/** What is registered under the key, or else under `anyKey`. */
function answering(service: string, key: Key | undefined, from: Place): Provider[] {
  if (!answers.has(from.visible)) answers.set(from.visible, new Map());
  const known = answers.get(from.visible)!;
  const question = `${service}:${key}`;
  if (!known.has(question)) {
    const exact = offering(service, from, (offer) => offer.key === key);
    known.set(
      question,
      exact.length > 0 || !key ? exact : offering(service, from, (offer) => offer.key === 'any', key),
    );
  }
  return known.get(question)!;
}

/** The collection of a service and key. */
export function members(service: string, key: Key | undefined, from: Place): Provider[] {
  return answering(service, key, from).filter(isMember);
}

/** The last composite, or else the last member. */
export function defaultOf(service: string, key: Key | undefined, from: Place): Provider | undefined {
  const providers = answering(service, key, from);
  return providers.findLast((each) => !isMember(each)) ?? providers.at(-1);
}

/** What a selector or an index can come to: the default of each key, and what answers keys that nothing names. */
export function choices(service: string, from: Place): Provider[] {
  const forOtherKeys = offering(service, from, (offer) => offer.key === 'any').slice(-1);
  return [...keys.flatMap((key) => defaultOf(service, key, from) ?? []), ...forOtherKeys];
}

/** A need with its registrations looked up. */
export type Wire =
  | { kind: 'provider'; provider: Provider }
  | { kind: 'list' | 'fields'; items: Wire[] }
  | { kind: 'lazy' | 'factory' | 'owned' | 'meta'; of: Wire }
  | { kind: 'index'; service: string }
  | { kind: 'scope' | 'nothing' | 'missing' | 'host' | 'serviceKey' | 'argument' | 'parameter' };

const wireTo = (provider: Provider): Wire => ({ kind: 'provider', provider });

/** One wire for each member of the need's collection, or else one for its default, if it has one. */
function candidates(need: Need, from: Place, collects: boolean): Wire[] {
  switch (need.kind) {
    case 'service':
      if (collects) return members(need.service, need.key, from).map(wireTo);
      return [defaultOf(need.service, need.key, from) ?? []].flat().map(wireTo);
    case 'everyKey':
      return offering(need.service, from, ({ key }) => key !== undefined && key !== 'any')
        .filter(isMember)
        .map(wireTo);
    case 'lazy':
    case 'factory':
    case 'owned':
    case 'meta':
      return candidates(need.of, from, collects).map((of) => ({ kind: need.kind, of }));
    case 'all':
      return [{ kind: 'list', items: candidates(need.of, from, true) }];
    case 'optional':
      return [candidates(need.of, from, false)[0] ?? { kind: 'nothing' }];
    case 'fields':
      return [{ kind: 'fields', items: need.fields.map((field) => wire(field, from)) }];
    case 'index':
      return [{ kind: 'index', service: need.service }];
    default:
      return [{ kind: need.kind }];
  }
}

export function wire(need: Need, from: Place): Wire {
  return candidates(need, from, false)[0] ?? { kind: 'missing' };
}

export type ByRole<T> = Record<'args' | 'properties' | 'mixins' | 'hookArgs' | 'interceptors', T[]>;

/** A decorator's first argument is what it wraps, a composite's its members, and a mixin's may be its host. */
function firstArgumentOf({ entry, inner, key }: Provider, from: Place): Wire[] {
  if (inner) return [wireTo(inner)];
  if (entry.kind === 'composite')
    return [{ kind: 'list', items: members(entry.service, key as Key | undefined, from).map(wireTo) }];
  return entry.kind === 'helper' && entry.takesHost ? [{ kind: 'host' }] : [];
}

export function wiresOf(provider: Provider, from: Place): ByRole<Wire> {
  const { entry, home } = provider;
  const wires = (needs: (Need | Helper)[]) =>
    needs.map((need) => (need.kind === 'helper' ? wireTo(undecorated(need, home)) : wire(need, from)));
  const { properties, mixins, hookNeeds, interceptors } = extrasOf(entry);
  return {
    args: [...firstArgumentOf(provider, from), ...wires('needs' in entry ? entry.needs : [])],
    properties: wires(properties),
    mixins: wires(mixins),
    hookArgs: wires(hookNeeds),
    interceptors: wires(interceptors),
  };
}
