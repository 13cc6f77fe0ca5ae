// The model, part 2: which graphs the build must refuse.
import { choices, layersOf, members, offering, Place, wire, wiresOf } from './lookup.js';
import type { Provider, Wire } from './lookup.js';
import { chainOf, isLocator, keys, scopeValues, services } from './program.js';
import type { Tag } from './program.js';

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
    case 'meta':
      return edgesOfWire(wire.of, from);
    case 'list':
    case 'fields':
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

function edgesOf(provider: Provider, from: Place, seeIntoLocators: boolean): Edge[] {
  // A singleton of an outer scope is built there, and was judged there.
  if (provider.lifetime === 'singleton' && provider.home !== from) return [];
  const { args, ...others } = wiresOf(provider, from);
  const wires = [...(seeIntoLocators || !isLocator(provider.entry) ? args : []), ...Object.values(others).flat()];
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
    if (!known.has(provider.id)) known.set(provider.id, edgesOf(provider, place, seeIntoLocators));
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
    const helpers = edges(provider).flatMap(({ to }) => (to?.entry.kind === 'helper' ? [to] : []));
    if ([provider, ...helpers].flatMap(edges).some((edge) => !edge.to)) codes.add('missing-service');
    if (reach(provider, (edge) => !edge.deferred).some(({ id }) => id === provider.id)) {
      codes.add('circular-dependency');
    }
    if (provider.lifetime === 'singleton') {
      const held = reach(provider, (edge, from) => !edge.owned && (from === provider || from.lifetime === 'transient'));
      if (held.some(({ lifetime }) => lifetime === 'scoped')) codes.add('captive-dependency');
    }
  }
  for (const code of place.declared.length ? declaredMistakes(place, edges) : []) codes.add(code);
  return [...codes].sort();
}

/** Walks every way from each thing that lives in a declared scope, or is resolved there. */
function declaredMistakes(place: Place, edges: (provider: Provider) => Edge[]): Set<string> {
  const { declared } = place;
  const codes = new Set<string>();
  function judge(tag: Tag | undefined, first: Edge[], isResident: boolean): void {
    const around = chainOf(tag, declared);
    const inner = declared.filter(({ inside }) => chainOf(inside, declared).some((outer) => outer.tag === tag));
    const seen = new Set<string>();
    function visit({ to, owned }: Edge, isHolderHeld: boolean): void {
      const isHeld = isHolderHeld && !owned;
      if (!to) return void codes.add('missing-service');
      if (to.lifetime === 'singleton' || seen.has(to.id + isHeld)) return;
      seen.add(to.id + isHeld);
      const { entry, tags } = to;
      if (tags || entry.kind === 'scopeValue') {
        const gives = (scope) => (tags ? tags.includes(scope.tag) : scope.provides.includes(entry.service));
        if (around.some(gives)) return;
        codes.add(isHeld && inner.some(gives) ? 'captive-dependency' : tags ? 'no-scope' : 'missing-scope-value');
        return;
      }
      const isPlainScoped = to.lifetime === 'scoped' && layersOf(to).at(-1)!.entry.kind !== 'scopeValue';
      if (isPlainScoped && isHeld && inner.length > 0) codes.add('captive-dependency');
      for (const edge of edges(to)) visit(edge, isHeld);
    }
    for (const edge of first) visit(edge, isResident);
  }

  const providers = providersIn(place);
  judge(undefined, providers.filter(({ lifetime }) => lifetime === 'singleton').flatMap(edges), true);
  for (const { tag, resolves } of declared) {
    judge(tag, providers.filter(({ tags }) => tags?.includes(tag)).flatMap(edges), true);
    judge(
      tag,
      resolves.flatMap((need) => edgesOfWire(wire(need, place), place)),
      false,
    );
  }
  return codes;
}

/** Every registration and every layer of decoration, whether or not it is a default. */
export function providersIn(place: Place, withAnyKey = true): Provider[] {
  return [...services, ...scopeValues]
    .flatMap((service) => [
      ...offering(service, place, (offer) => withAnyKey || offer.key !== 'any'),
      ...(withAnyKey ? keys.flatMap((key) => members(service, key, place)) : []),
    ])
    .flatMap(layersOf);
}

/** Whether one resolve could ask for hundreds of objects: chains of transients and collections multiply. */
export function isHuge(place: Place): boolean {
  const sizes = new Map<string, number>();
  function sizeOf(provider: Provider): number {
    if (!sizes.has(provider.id)) {
      // Ends the walk around a loop.
      sizes.set(provider.id, 1);
      const eager = edgesOf(provider, place, true).flatMap(({ to, deferred }) => (to && !deferred ? [to] : []));
      sizes.set(
        provider.id,
        eager.reduce((sum, to) => sum + sizeOf(to), 1),
      );
    }
    return sizes.get(provider.id)!;
  }
  return providersIn(place).some((provider) => sizeOf(provider) > 60);
}
