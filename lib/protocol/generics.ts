// The seam between the planner and `tenon-di/generics`, which may be of different copies of Tenon. The records below are
// the parts of the planner's own that the other side relies on. If one has to change, `closerKey` needs a new name.
import { oncePerProcess } from './once-per-process.js';

/** The key of the method by which `GenericsModule` makes a `Closer` for a catalog. */
export const closerKey: unique symbol = /* @__PURE__ */ Symbol.for('tenon-di.closer');

/** The key of the function that gives the facts of a `GenericsModule`. */
export const factsKey: unique symbol = /* @__PURE__ */ Symbol.for('tenon-di.genericFacts');

/** The token of a type, as `tenon generate` writes it: `Repository<Order>`, after the places where its names are declared. */
export function generatedToken(homes: string, text: string): symbol {
  return Symbol.for(`tenon:${homes}#${text}`);
}

/** Whether it is the token of a type with a gap, such as `Repository<?>`. */
export function isOpenToken(service: unknown): boolean {
  const text = typeof service === 'symbol' && service.description;
  return !!text && text.includes('?') && /^tenon:[^"]*[#< ]\?/.test(text);
}

/** A tree with a branch for each head and argument, so that equal types are one token. */
export interface TokenTree {
  token?: symbol;
  branches?: Map<unknown, TokenTree>;
}

interface HandMadeTypes {
  readonly parts: Map<symbol, readonly unknown[]>;
  readonly tokens: TokenTree;
}

/** The tokens that `generic()` has made, each with its head and its arguments. */
export const handMadeTypes = /* @__PURE__ */ oncePerProcess('handMadeTypes', (): HandMadeTypes => ({
  parts: new Map(),
  tokens: {},
}));

export interface Definition {
  readonly kind: string;
  readonly draft: unknown;
  readonly module: unknown;
  readonly implementation: unknown;
  readonly create: unknown;
  readonly dependencies: readonly unknown[] | undefined;
  readonly subject?: unknown;
  readonly exposures: readonly { readonly service: unknown; readonly key: unknown; readonly replaces: boolean }[];
  readonly onlyIfAbsent?: boolean;
  readonly preservesDefaults?: boolean;
  readonly scan?: object;
  /** Errors that are reported once something needs the registration. */
  readonly hookFaults?: readonly (readonly [error: unknown, position?: number])[];
  /** On a closed copy: the open registration that it was made from. */
  readonly template?: Definition;
}

export interface Component {
  readonly definition: Definition;
  readonly level: number;
  readonly lifetime: string;
  /** A decorator has this once it wraps something. */
  layers?: object | undefined;
}

export interface Offer {
  readonly component: Component;
  readonly service: unknown;
  readonly key: unknown;
  readonly order: number | undefined;
  readonly isDefault: boolean;
}

export interface Entry {
  members: Offer[];
  chosen: Offer | undefined;
  keyed: Map<unknown, Entry> | undefined;
  /** Keys that are not listed may have members too, so an index must not answer them with an empty array. */
  isPartial?: boolean;
}

/** What a closer may use of its catalog. */
export interface Catalog {
  readonly parent: Catalog | undefined;
  readonly closer: Closer | undefined;
  readonly modules: readonly object[];
  readonly offers: Offer[];
  readonly decorators: ReadonlyMap<unknown, readonly Component[]>;
  readonly idleReplacements: Offer[];
  readonly faults: unknown[];
  /** The registrations that name this very service. */
  written(service: unknown): Entry | undefined;
  allOffers(): Offer[];
}

/** Makes closed registrations out of open ones. */
export interface Closer {
  /** Sees each registration in turn, and says whether it keeps it from the catalog. */
  take(component: Component): boolean;
  /** The catalog has added all of one builder's registrations. */
  settle(): void;
  /** All that answers the service. */
  entryOf(service: unknown): Entry | undefined;
  /** What wraps an offer that has been reached, innermost first. */
  decoratorsOf(offer: Offer): readonly Component[] | undefined;
  /** The open token of a closed type. */
  openTokenOf(service: unknown): unknown;
  /** The dependency, with the type arguments of its consumer filled in. */
  fill(dependency: unknown, consumer: Definition | undefined): unknown;
}

export interface CloserMaker {
  /** @param unkeyed The key of an offer that has none. */
  [closerKey]?(catalog: Catalog, unkeyed: symbol): Closer;
}
