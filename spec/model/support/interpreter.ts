// The model, part 3: what a resolve gives. It draws the whole object graph first, then asks what stands in its way.
import { defaultOf, layersOf, Place, wiresOf } from './lookup.js';
import type { ByRole, Provider, Wire } from './lookup.js';
import { extrasOf, formOf, isAsync } from './program.js';
import type { Entry, Key } from './program.js';

/** An object that the container constructs. Equal identities here must be equal identities there. */
export interface Made {
  kind: 'made';
  provider: Provider;
  owner: Place;
  given: ByRole<Expected>;
  /** How far a failed resolve got is left open, so the model may not know whether a shared instance exists. */
  built: 'no' | 'maybe' | 'yes';
}

export type Handle =
  | { kind: 'lazy'; of: Wire; place: Place; value?: Expected; read?: boolean }
  | { kind: 'factory'; of: Wire; place: Place }
  | { kind: 'index'; service: string; place: Place }
  // Async code gets a stand-in for its scope, which serves for as long as a `lazy` does.
  | { kind: 'scope'; place: Place; isStandIn: boolean }
  | { kind: 'owned'; value: Expected; place: Place };

export type Expected =
  | Made
  | Handle
  | { kind: 'given'; value: unknown; by: string }
  | { kind: 'host' }
  | { kind: 'list' | 'fields'; items: Expected[] }
  | { kind: 'meta'; value: Expected; mark: string }
  | { kind: 'selected'; args: Expected[]; value: Expected }
  | { kind: 'error'; code: string };

/** `argument` is the resolve-time value, which goes to each layer of the component that was asked for. */
export function expected(wire: Wire, place: Place, consumer?: Provider, argument?: string): Expected {
  switch (wire.kind) {
    case 'provider':
      return instanceOf(wire.provider, place, wire.provider === consumer?.inner ? argument : undefined);
    case 'list':
    case 'fields':
      return { kind: wire.kind, items: wire.items.map((item) => expected(item, place, consumer)) };
    case 'lazy':
    case 'factory':
      return isIncomplete(wire) ? { kind: 'error', code: 'missing-service' } : ({ ...wire, place } as Handle);
    case 'index':
      return { ...wire, place } as Handle;
    case 'owned': {
      const own = new Place(`owned in ${place.name}`, place, undefined, true);
      return { kind: 'owned', value: expected(wire.of, own), place: own };
    }
    case 'meta':
      return { kind: 'meta', value: expected(wire.of, place), mark: markOf(wire) };
    case 'scope':
      return { kind: 'scope', place, isStandIn: !!consumer && isAsync(consumer.entry) };
    case 'host':
      return { kind: 'host' };
    case 'serviceKey':
      return { kind: 'given', value: consumer!.key, by: 'serviceKey' };
    case 'parameter':
      return { kind: 'given', value: consumer!.entry.name, by: 'parameter' };
    case 'argument':
      return { kind: 'given', value: argument, by: argument ? 'argument' : 'absent optional' };
    case 'nothing':
      return { kind: 'given', value: undefined, by: 'absent optional' };
    case 'missing':
      return { kind: 'error', code: 'missing-service' };
  }
}

function isIncomplete(wire: Wire): boolean {
  if ('items' in wire) return wire.items.some(isIncomplete);
  return 'of' in wire ? isIncomplete(wire.of) : wire.kind === 'missing';
}

/** Each registration is marked with its name, and a decorator shows the mark of what it wraps. */
function markOf(wire: Wire): string {
  return 'of' in wire ? markOf(wire.of) : layersOf((wire as Wire & { kind: 'provider' }).provider).at(-1)!.entry.name;
}

export function expectedByKey(service: string, key: Key, place: Place): Expected {
  const provider = defaultOf(service, key, place);
  return provider ? instanceOf(provider, place) : { kind: 'error', code: 'missing-service' };
}

export function ownerOf({ lifetime, tags, home }: Provider, place: Place): Place | undefined {
  if (lifetime === 'transient') return place;
  if (lifetime === 'singleton') return home;
  if (!tags) return place.parent && place;
  const tagged = place.lineage.find((each) => each.tag && tags.includes(each.tag));
  // Parents never see what a child registers, so they cannot own it either.
  return tagged && (tagged.lineage.includes(home) ? tagged : home);
}

export function instanceOf(provider: Provider, place: Place, argument?: string): Expected {
  const { entry } = provider;
  if (entry.kind === 'instance') return { kind: 'given', value: entry, by: 'instance' };
  if (entry.kind === 'scopeValue') {
    const value = place.lineage.map((each) => each.provided.get(entry.service)).find(Boolean);
    return value ? { kind: 'given', value, by: 'scope value' } : { kind: 'error', code: 'missing-scope-value' };
  }

  const owner = ownerOf(provider, place);
  if (!owner) return { kind: 'error', code: 'no-scope' };
  const existing = owner.shared.get(provider.id);
  if (existing) return existing as Made;

  const given = Object.fromEntries(
    Object.entries(wiresOf(provider, owner)).map(([role, wires]) => [
      role,
      wires.map((wire) => expected(wire, owner, provider, argument)),
    ]),
  ) as ByRole<Expected>;
  if (entry.kind === 'selector') {
    const { args } = given;
    const first = args[0] && handedOn(args[0]);
    const key = (first?.kind === 'given' && (first.value as { key?: Key }).key) || entry.key;
    return { kind: 'selected', args, value: expectedByKey(entry.service, key, place) };
  }
  const made: Made = { kind: 'made', provider, owner, given, built: 'no' };
  if (provider.lifetime !== 'transient') owner.shared.set(provider.id, made);
  return made;
}

/** Looks through selectors and forwarding factories, which make no object of their own unless they wrap it. */
export function handedOn(value: Expected): Exclude<Expected, { kind: 'selected' }> {
  if (value.kind === 'selected') return handedOn(value.value);
  if (value.kind !== 'made') return value;
  const { entry } = value.provider;
  return formOf(entry) === 'forward' && !extrasOf(entry).wrapped ? handedOn(value.given.args[0]!) : value;
}

/** The object that runs a method which is called on the value. */
export function receiverOf(value: Expected): Expected {
  const model = handedOn(value);
  const form = model.kind === 'made' && formOf(model.provider.entry);
  return form === 'forward' || form === 'composeOnto' ? receiverOf((model as Made).given.args[0]!) : model;
}

/** What has to exist before the value does. */
function partsOf(value: Expected): Expected[] {
  if (value.kind === 'made') return value.built === 'yes' ? [] : Object.values(value.given).flat();
  if (value.kind === 'selected') return [...value.args, value.value];
  if ('items' in value) return value.items;
  return value.kind === 'owned' || value.kind === 'meta' ? [value.value] : [];
}

/** Whether building the value runs a factory that resolves from the scope itself. */
export function runsLocator(value: Expected): boolean {
  if (value.kind === 'made' && value.built !== 'yes' && formOf(value.provider.entry) === 'locator') return true;
  return partsOf(value).some(runsLocator);
}

export interface Obstacle {
  code: string;
  certain: boolean;
}

/** Every reason to fail. Which of several is reported is left open. */
export function obstacles(value: Expected, awaits: boolean, failing: Set<Entry>): Obstacle[] {
  if (value.kind === 'error') return [{ code: value.code, certain: true }];
  const found = partsOf(value).flatMap((part) => obstacles(part, awaits, failing));
  if (value.kind !== 'made' || value.built === 'yes') return found;
  const { entry } = value.provider;
  if (awaits && formOf(entry) === 'locator') {
    // It cannot wait, though another branch may have built what it needs by the time that it runs.
    const unawaited = value.given.args.flatMap((part) => obstacles(part, false, failing));
    found.push(...unawaited.map(({ code }) => ({ code, certain: false })));
  }
  if (failing.has(entry)) found.push({ code: 'activation-failed', certain: true });
  if (!awaits && isAsync(entry)) found.push({ code: 'async-required', certain: true });
  return value.built === 'no' ? found : found.map(({ code }) => ({ code, certain: false }));
}

export function recordSuccess(value: Expected): void {
  partsOf(value).forEach(recordSuccess);
  if (value.kind === 'made') value.built = 'yes';
}

/** An attempt that fails, or is still running, may have built any shared instance that nothing stood in the way of. */
export function recordAttempt(value: Expected, awaits: boolean, failing: Set<Entry>): void {
  partsOf(value).forEach((part) => recordAttempt(part, awaits, failing));
  if (value.kind !== 'made' || value.built !== 'no' || value.provider.lifetime === 'transient') return;
  if (!obstacles(value, awaits, failing).some(({ certain }) => certain)) value.built = 'maybe';
}
