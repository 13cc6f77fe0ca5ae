// The model, part 3: what a resolve gives. It draws the whole object graph first, then asks what stands in its way.
import { matches, Place, wiresOf } from './lookup.js';
import type { Provider, Wire } from './lookup.js';
import type { Entry, Key } from './program.js';

/** An object that the container constructs. Equal identities here must be equal identities there. */
export interface Made {
  kind: 'made';
  provider: Provider;
  owner: Place;
  args: Expected[];
  /** How far a failed resolve got is left open, so the model may not know whether a shared instance exists. */
  built: 'no' | 'maybe' | 'yes';
}

export type Handle =
  | { kind: 'lazy'; of: Wire; place: Place; value?: Expected; read?: boolean }
  | { kind: 'factory'; of: Wire; place: Place }
  | { kind: 'index'; service: string; place: Place }
  | { kind: 'scope'; place: Place }
  | { kind: 'owned'; value: Expected; place: Place };

export type Expected =
  | Made
  | Handle
  | { kind: 'given'; value: unknown }
  | { kind: 'list'; items: Expected[] }
  | { kind: 'selected'; args: Expected[]; value: Expected }
  | { kind: 'error'; code: string };

export function expected(wire: Wire, place: Place): Expected {
  switch (wire.kind) {
    case 'provider':
      return instanceOf(wire.provider, place);
    case 'list':
      return { kind: 'list', items: wire.items.map((item) => expected(item, place)) };
    case 'lazy':
    case 'factory':
    case 'index':
      return { ...wire, place } as Handle;
    case 'owned': {
      const own = new Place(`owned in ${place.name}`, place);
      return { kind: 'owned', value: expected(wire.of, own), place: own };
    }
    case 'scope':
      return { kind: 'scope', place };
    case 'nothing':
      return { kind: 'given', value: undefined };
    case 'missing':
      return { kind: 'error', code: 'missing-service' };
  }
}

export function expectedByKey(service: string, key: Key, place: Place): Expected {
  const provider = matches(service, key, place).at(-1);
  return provider ? instanceOf(provider, place) : { kind: 'error', code: 'missing-service' };
}

function ownerOf({ lifetime, tag, home }: Provider, place: Place): Place | undefined {
  if (lifetime === 'transient') return place;
  if (lifetime === 'singleton') return home;
  if (!tag) return place.parent && place;
  const tagged = place.lineage.find((each) => each.tag === tag);
  // Parents never see what a child registers, so they cannot own it either.
  return tagged && (tagged.lineage.includes(home) ? tagged : home);
}

export function instanceOf(provider: Provider, place: Place): Expected {
  const { entry } = provider;
  if (entry.kind === 'instance') return { kind: 'given', value: entry };
  if (entry.kind === 'scopeValue') {
    const value = place.lineage.map((each) => each.provided.get(entry.service)).find(Boolean);
    return value ? { kind: 'given', value } : { kind: 'error', code: 'missing-scope-value' };
  }

  const owner = ownerOf(provider, place);
  if (!owner) return { kind: 'error', code: 'no-scope' };
  const existing = owner.shared.get(provider.id);
  if (existing) return existing as Made;

  const args = wiresOf(provider, owner).map((wire) => expected(wire, owner));
  if (entry.kind === 'selector') {
    const first = args[0] && handedOn(args[0]);
    const key = (first?.kind === 'given' && (first.value as { key?: Key }).key) || entry.key;
    return { kind: 'selected', args, value: expectedByKey(entry.service, key, place) };
  }
  const made: Made = { kind: 'made', provider, owner, args, built: 'no' };
  if (provider.lifetime !== 'transient') owner.shared.set(provider.id, made);
  return made;
}

const formOf = ({ provider: { entry } }: Made) => (entry.kind === 'component' ? entry.form : 'class');

/** Looks through selectors and forwarding factories, which make no object of their own. */
export function handedOn(value: Expected): Exclude<Expected, { kind: 'selected' }> {
  if (value.kind === 'selected') return handedOn(value.value);
  return value.kind === 'made' && formOf(value) === 'forward' ? handedOn(value.args[0]!) : value;
}

/** What has to exist before the value does. */
function partsOf(value: Expected): Expected[] {
  if (value.kind === 'made') return value.built === 'yes' ? [] : value.args;
  if (value.kind === 'selected') return [...value.args, value.value];
  if (value.kind === 'list') return value.items;
  return value.kind === 'owned' ? [value.value] : [];
}

export interface Obstacle {
  code: string;
  certain: boolean;
}

/** Every reason to fail. Which of several is reported is left open. */
export function obstacles(value: Expected, awaits: boolean, failing: Set<Entry>): Obstacle[] {
  if (value.kind === 'error') return [{ code: value.code, certain: true }];
  const found = partsOf(value).flatMap((part) => obstacles(part, awaits, failing));
  if (awaits && value.kind === 'made' && formOf(value) === 'locator') {
    // It cannot wait, though another branch may have built what it needs by the time that it runs.
    const unawaited = partsOf(value).flatMap((part) => obstacles(part, false, failing));
    found.push(...unawaited.map(({ code }) => ({ code, certain: false })));
  }
  if (value.kind !== 'made' || value.built === 'yes') return found;
  if (failing.has(value.provider.entry)) found.push({ code: 'activation-failed', certain: true });
  if (!awaits && formOf(value).startsWith('async')) found.push({ code: 'async-required', certain: true });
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
