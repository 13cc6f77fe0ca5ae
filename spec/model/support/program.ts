// A random case as plain data: what is registered, and what is then done with the container.

export const keys = ['a', 'b', 'c'] as const;
export type Key = (typeof keys)[number];
export type Tag = 'request' | 'job';
export type Lifetime = 'transient' | 'scoped' | 'singleton';

/** Services that components offer. */
export const services = ['A', 'B', 'C', 'D'] as const;
/** Services that scopes provide. */
export const scopeValues = ['User', 'Tenant'] as const;

export type Need =
  | { kind: 'service'; service: string; key?: Key }
  | { kind: 'everyKey' | 'index'; service: string }
  | { kind: 'all' | 'optional' | 'lazy' | 'factory' | 'owned'; of: Need }
  | { kind: 'scope' };

export interface Offer {
  service: string;
  key?: Key | 'any';
}

export type Disposer = 'none' | 'dispose' | 'symbol' | 'asyncSymbol' | 'onRelease' | 'externallyOwned';

interface Constructed {
  name: string;
  needs: Need[];
  disposer: Disposer;
  disposerThrows: boolean;
  /** How many turns of the microtask queue its async work takes. */
  delay: number;
}

export interface Component extends Constructed {
  kind: 'component';
  /** A `forward` is a factory that hands on its first dependency. A locator takes the scope and resolves its needs. */
  form:
    | 'class'
    | 'factory'
    | 'property'
    | 'hook'
    | 'intercepted'
    | 'forward'
    | 'locator'
    | 'asyncFactory'
    | 'asyncHook'
    | 'asyncLocator';
  offers: Offer[];
  lifetime: Lifetime;
  tag?: Tag;
}

export interface Decorator extends Constructed {
  kind: 'decorator';
  service: string;
}

export interface Instance {
  kind: 'instance';
  name: string;
  offers: Offer[];
}

export interface ScopeValue {
  kind: 'scopeValue';
  name: string;
  service: string;
}

/** Picks the key of its first dependency where that is a provided value, and else `key`. */
export interface Selector {
  kind: 'selector';
  name: string;
  service: string;
  needs: Need[];
  key: Key;
}

export type Entry = Component | Decorator | Instance | ScopeValue | Selector;

/** An entry before `tame`, which drops the needs that make a graph unsound, unless the entry is reckless. */
export interface Draft {
  entry: Entry;
  reckless: boolean;
}

// Scopes, handles and entries are picked by a number modulo how many there are, so every step survives shrinking.
export type Call =
  | { kind: 'resolve' | 'resolveAsync'; scope: number; need: Need }
  | { kind: 'dispose'; scope: number }
  | { kind: 'use'; handle: number; key: Key; need: Need }
  | { kind: 'start' };

export type Step =
  | { kind: 'begin'; scope: number; tag?: Tag; drafts?: Draft[]; provides: { service: string; key: Key }[] }
  | { kind: 'toggleFailure'; entry: number }
  | { kind: 'repeat'; call: Call; times: number }
  | { kind: 'together'; calls: { call: Call; delay: number }[] };

export interface Program {
  drafts: Draft[];
  steps: Step[];
}

export const isLocator = (entry: Entry) =>
  entry.kind === 'component' && (entry.form === 'locator' || entry.form === 'asyncLocator');

export function showNeed(need: Need): string {
  if (need.kind === 'scope') return 'Scope';
  if (need.kind === 'service') return showOffer(need);
  return `${need.kind}(${'of' in need ? showNeed(need.of) : need.service})`;
}

const showOffer = ({ service, key }: Offer) => (key ? `${service}:${key}` : service);

export function showEntry(entry: Entry): string {
  return [
    `${entry.name} = ${entry.kind === 'component' ? entry.form : entry.kind}`,
    'needs' in entry && `[${entry.needs.map(showNeed).join(', ')}]`,
    `as ${'offers' in entry ? entry.offers.map(showOffer).join(', ') : entry.service}`,
    entry.kind === 'selector' && `picking ${entry.key}`,
    entry.kind === 'component' && entry.lifetime + (entry.tag ? `(${entry.tag})` : ''),
    'disposer' in entry && `disposer=${entry.disposer}${entry.disposerThrows ? '!' : ''} delay=${entry.delay}`,
  ]
    .filter(Boolean)
    .join(' ');
}
