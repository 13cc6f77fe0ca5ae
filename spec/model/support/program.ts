// A random case as plain data: what is registered, and what is then done with the container.

export const keys = ['a', 'b', 'c'] as const;
export type Key = (typeof keys)[number];
export const tags = ['tenant', 'request', 'job'] as const;
export type Tag = (typeof tags)[number];
export type Lifetime = 'transient' | 'scoped' | 'singleton';

/** Services that components offer. */
export const services = ['A', 'B', 'C', 'D'] as const;
/** Services that scopes provide. */
export const scopeValues = ['User', 'Tenant'] as const;

export type Need =
  | { kind: 'service'; service: string; key?: Key }
  | { kind: 'everyKey' | 'index'; service: string }
  | { kind: 'all' | 'optional' | 'lazy' | 'factory' | 'owned' | 'meta'; of: Need }
  | { kind: 'fields'; fields: Need[] }
  // `argument` is an optional resolve-time value, and `parameter` a name that `withParameter` supplies.
  | { kind: 'scope' | 'serviceKey' | 'argument' | 'parameter' };

export interface Offer {
  service: string;
  key?: Key | 'any';
}

export type Disposer = 'none' | 'dispose' | 'symbol' | 'asyncSymbol' | 'onRelease' | 'externallyOwned';

interface Common {
  name: string;
  needs: Need[];
  disposer: Disposer;
  /** Its stopping hook then throws too. */
  disposerThrows: boolean;
  /** What its disposer first does with the handles that it, or one of its dependencies, was given. */
  disposerAlso?: 'usesHandles' | 'disposesScope';
  /** How many turns of the microtask queue its async work takes. */
  delay: number;
}

/** An unregistered class that serves as an interceptor or a mixin. */
export interface Helper extends Common {
  kind: 'helper';
  takesHost: boolean;
}

/** What a registration adds to the object that its class or factory makes. */
export interface Extras {
  /** At most one. */
  properties: Need[];
  mixins: (Helper | Need)[];
  hook?: 'sync' | 'async';
  hookNeeds: Need[];
  interceptors: (Helper | Need)[];
  /** Whether a plain function intercepts it too. */
  wrapped: boolean;
  classInterception: boolean;
  onStarted?: 'works' | 'throws';
  onStopping: boolean;
}

export interface Component extends Common, Extras {
  kind: 'component';
  form:
    | 'class'
    | 'factory'
    | 'asyncFactory'
    // These take the scope, and resolve their needs from it.
    | 'locator'
    | 'asyncLocator'
    // A factory that hands on its first dependency.
    | 'forward'
    // A factory that uses its objects again once they have been disposed.
    | 'pooled'
    // Factories that join two new objects and their first dependency, which comes second or first.
    | 'compose'
    | 'composeOnto';
  offers: Offer[];
  lifetime: Lifetime;
  tags?: Tag[];
  onlyIf?: { service: string; isRegistered: boolean };
}

export interface Decorator extends Common {
  kind: 'decorator';
  form: 'class' | 'function';
  service: string;
}

export interface Composite extends Common {
  kind: 'composite';
  form: 'class' | 'function';
  service: string;
  key?: Key;
  lifetime: Lifetime;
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
  hasReleaseHook: boolean;
}

/** Picks the key of its first dependency where that is a provided value, and else `key`. */
export interface Selector {
  kind: 'selector';
  name: string;
  service: string;
  needs: Need[];
  key: Key;
}

export type Constructed = Component | Decorator | Composite | Helper;
export type Entry = Constructed | Instance | ScopeValue | Selector;

/** An entry before `tame`, which drops the needs that make a graph unsound, unless the entry is reckless. */
export interface Draft {
  entry: Entry;
  reckless: boolean;
}

// Scopes, handles and entries are picked by a number modulo how many there are, so every step survives shrinking.
export type Call =
  | { kind: 'resolve' | 'resolveAsync' | 'keepOpen'; scope: number; need: Need }
  | { kind: 'dispose'; scope: number }
  | { kind: 'use'; handle: number; key: Key; need: Need }
  // With no scope, it starts the container.
  | { kind: 'start'; scope?: number };

/** A disposal picks the root only from this number on, and so seldom, since little can happen after the root's end. */
export const rootToDispose = 20;

export interface Begin {
  kind: 'begin';
  scope: number;
  tag?: Tag;
  drafts?: Draft[];
  provides: { service: string; key: Key }[];
}

export type Step =
  | Begin
  | { kind: 'toggleFailure'; entry: number }
  // Opens each declared scope as declared, resolves what it lists, and uses the handles that this gives.
  | { kind: 'asDeclared' }
  | { kind: 'repeat'; call: Call; times: number }
  | { kind: 'together'; calls: { call: Call; delay: number }[] }
  // As in a server: a new scope for each delay, which asks for all the needs at once. Then all of them are disposed.
  | { kind: 'requests'; scope: number; needs: Need[]; fromChild: boolean; delays: number[] };

/** One call of `registerScope`. Like a draft, it loses the `resolves` that are unsound, unless it is reckless. */
export interface Declared {
  tag: Tag;
  inside?: Tag;
  provides: string[];
  resolves: Need[];
  reckless: boolean;
}

export interface Program {
  scopes?: Declared[];
  drafts: Draft[];
  steps: Step[];
  /** How many scoped services come before the program's own, to push those beyond a scope's first page of slots. */
  unusedScoped?: number;
}

export const noExtras = (): Extras => ({
  properties: [],
  mixins: [],
  hookNeeds: [],
  interceptors: [],
  wrapped: false,
  classInterception: false,
  onStarted: undefined,
  onStopping: false,
});

export const extrasOf = (entry: Entry): Extras => (entry.kind === 'component' ? entry : noExtras());
export const formOf = (entry: Entry) => ('form' in entry ? entry.form : 'class');
export const isLocator = (entry: Entry) => formOf(entry) === 'locator' || formOf(entry) === 'asyncLocator';
export const isComposed = (entry: Entry) => formOf(entry) === 'compose' || formOf(entry) === 'composeOnto';
export const isAsync = (entry: Entry) => formOf(entry).startsWith('async') || extrasOf(entry).hook === 'async';

export function helpersOf(entry: Entry): Helper[] {
  const { mixins, interceptors } = extrasOf(entry);
  return [...mixins, ...interceptors].filter((each) => each.kind === 'helper');
}

/** The scope of that tag, and then those around it. */
export function chainOf(tag: Tag | undefined, scopes: Declared[]): Declared[] {
  const scope = scopes.find((each) => each.tag === tag);
  return scope ? [scope, ...chainOf(scope.inside, scopes)] : [];
}
