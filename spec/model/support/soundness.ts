// The model, part 2: which graphs the build must refuse.
import { choices, matches, offering, offersOf, Place, wiresOf } from './lookup.js';
import type { Provider, Wire } from './lookup.js';
import { isLocator, keys, scopeValues, services } from './program.js';
import type { Draft, Entry, Need } from './program.js';

interface Edge {
  to: Provider | undefined;
  deferred: boolean;
  owned: boolean;
}

function edgesOfWire(wire: Wire, from: Place): Edge[] {
  const direct = (to?: Provider): Edge => ({ to, deferred: false, owned: false });
  switch (wire.kind) {
    case 'provider':
      return [direct(wire.provider)];
    case 'missing':
      return [direct()];
    case 'list':
      return wire.items.flatMap((item) => edgesOfWire(item, from));
    case 'lazy':
    case 'factory':
      return edgesOfWire(wire.of, from).map((edge) => ({ ...edge, deferred: true }));
    case 'owned':
      return edgesOfWire(wire.of, from).map((edge) => ({ ...edge, owned: true }));
    case 'index':
      return choices(wire.service, from).map((to) => ({ ...direct(to), deferred: true }));
    default:
      return [];
  }
}

function edgesOf(provider: Provider, from: Place): Edge[] {
  // A singleton of an outer scope is built there, and was judged there.
  if (provider.lifetime === 'singleton' && provider.home !== from) return [];
  const wires = wiresOf(provider, from);
  if (provider.entry.kind === 'selector') {
    const options = choices(provider.entry.service, from);
    if (options.length === 0) wires.push({ kind: 'missing' });
    for (const option of options) wires.push({ kind: 'provider', provider: option });
  }
  return wires.flatMap((wire) => edgesOfWire(wire, from));
}

/** The codes of the mistakes in what a scope sees, sorted. A build cannot see what a locator will ask for. */
export function mistakes(place: Place, seeIntoLocators: boolean): string[] {
  const known = new Map<string, Edge[]>();
  function edges(provider: Provider): Edge[] {
    if (!seeIntoLocators && isLocator(provider.entry)) return [];
    if (!known.has(provider.id)) known.set(provider.id, edgesOf(provider, place));
    return known.get(provider.id)!;
  }
  function reach(start: Provider, follow: (edge: Edge, from: Provider) => boolean): Provider[] {
    const found = new Map<string, Provider>();
    const visit = (from: Provider) => {
      for (const edge of edges(from)) {
        if (!edge.to || found.has(edge.to.id) || !follow(edge, from)) continue;
        found.set(edge.to.id, edge.to);
        visit(edge.to);
      }
    };
    visit(start);
    return [...found.values()];
  }

  const codes = new Set<string>();
  for (const provider of providersIn(place)) {
    if (edges(provider).some((edge) => !edge.to)) codes.add('missing-service');
    if (reach(provider, (edge) => !edge.deferred).some(({ id }) => id === provider.id)) {
      codes.add('circular-dependency');
    }
    if (provider.lifetime === 'singleton') {
      const held = reach(provider, (edge, from) => !edge.owned && (from === provider || from.lifetime === 'transient'));
      if (held.some(({ lifetime }) => lifetime === 'scoped')) codes.add('captive-dependency');
    }
  }
  return [...codes].sort();
}

/** Every registration and every layer of decoration, whether or not it is a default. */
export function providersIn(place: Place, withAnyKey = true): Provider[] {
  const layers = (provider?: Provider): Provider[] => (provider ? [provider, ...layers(provider.inner)] : []);
  return [...services, ...scopeValues]
    .flatMap((service) => [
      ...offering(service, place, (offer) => withAnyKey || offer.key !== 'any'),
      ...(withAnyKey ? keys.flatMap((key) => matches(service, key, place)) : []),
    ])
    .flatMap(layers);
}

/** Whether one resolve could ask for hundreds of objects: chains of transients and collections multiply. */
function isHuge(place: Place): boolean {
  const sizes = new Map<string, number>();
  function sizeOf(provider: Provider): number {
    if (!sizes.has(provider.id)) {
      // Ends the walk around a loop.
      sizes.set(provider.id, 1);
      const eager = edgesOf(provider, place).flatMap(({ to, deferred }) => (to && !deferred ? [to] : []));
      sizes.set(
        provider.id,
        eager.reduce((sum, to) => sum + sizeOf(to), 1),
      );
    }
    return sizes.get(provider.id)!;
  }
  return providersIn(place).some((provider) => sizeOf(provider) > 60);
}

const mentions = (need: Need, service: string): boolean =>
  'of' in need ? mentions(need.of, service) : 'service' in need && need.service === service;

/**
 * Fills a scope with the drafts. Nearly every random graph is unsound, so each need is kept only if it leaves the
 * graph as sound as it was. The needs of reckless drafts come last, and are all kept.
 */
export function tame(drafts: Draft[], place: Place): void {
  const offers = [...(place.parent?.visible ?? []), ...drafts].flatMap(({ entry }) => offersOf(entry));
  const hasKeys = (service: string) => offers.some((offer) => offer.service === service && offer.key);
  const entries = drafts.map(({ entry, reckless }, at): Entry => {
    const name = `${place.name}.${at}`;
    if (entry.kind === 'selector' && !reckless && !hasKeys(entry.service)) {
      return { kind: 'instance', name, offers: [{ service: entry.service }] };
    }
    return 'needs' in entry ? { ...entry, name, needs: [] } : { ...entry, name };
  });
  place.entries.push(...entries);
  const unavoidable = mistakes(place, true).length;
  for (const reckless of [false, true]) {
    drafts.forEach((draft, at) => {
      const entry = entries[at]!;
      if (draft.reckless !== reckless || !('needs' in entry) || !('needs' in draft.entry)) return;
      for (const need of draft.entry.needs) {
        if (entry.kind === 'decorator' && mentions(need, entry.service)) continue;
        entry.needs.push(need);
        if ((!reckless && mistakes(place, true).length > unavoidable) || isHuge(place)) entry.needs.pop();
      }
    });
  }
  for (const entry of entries) {
    if (entry.kind === 'component' && entry.form === 'forward' && entry.needs[0]?.kind !== 'service') {
      entry.form = 'factory';
    }
  }
}
