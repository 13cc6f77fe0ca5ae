import type { Dependency, DependencyList, Resolved } from '../../services/dependency.js';

type MemberName<T> = unknown extends T ? string | symbol : keyof T & (string | symbol);

/** How `withMixin` builds the mixin `M`, and settles the names that it shares with its host. */
export interface MixinOptions<M = unknown> {
  /** One dependency for each constructor parameter of a mixin class that is not registered. */
  readonly dependencies?: M extends new (...args: infer Parameters) => unknown
    ? DependencyList<Parameters>
    : readonly Dependency[];
  /** Which side wins where both have a method or accessor of one name. Earlier mixins count as part of the host. */
  readonly prefer?: 'host' | 'mixin';
  /** Members of the mixin to leave out. */
  readonly omit?: readonly MemberName<MixinOf<M>>[];
  /** Members of the mixin to show under another name, as `{ from: 'to' }`. */
  readonly rename?: { readonly [From in MemberName<MixinOf<M>>]?: string | symbol };
}

type MixinOf<M> = unknown extends M ? unknown : Resolved<M>;

// `Omit` drops private members, and `as(Class)` needs them, so it is applied only when there is something to omit.
type Without<T, Names> = [Names] extends [never] ? T : Omit<T, Names & PropertyKey>;

type Omitted<Options> = Options extends { omit: readonly (infer Name)[] } ? Name : never;

type Renamed<T, Options> = Options extends { rename: infer Names }
  ? { [Name in keyof T as Name extends keyof Names ? Names[Name] & PropertyKey : Name]: T[Name] }
  : T;

/** The names that both have, where the winner's type does not fit the loser's. */
type ClashingNames<Winner, Loser> = {
  [Name in keyof Winner & keyof Loser]: [Winner[Name]] extends [Loser[Name]] ? never : Name;
}[keyof Winner & keyof Loser];

// Two private members of one name make an intersection `never`, though each side keeps its own at run time.
type Both<A, B> = [A & B] extends [never] ? A & Pick<B, keyof B> : A & B;

type Overriding<Winner, Loser> = Both<Winner, Without<Loser, ClashingNames<Winner, Loser>>>;

type Joined<Host, Shown, Options> = Options extends { prefer: 'mixin' }
  ? Overriding<Shown, Host>
  : Overriding<Host, Shown>;

/** The type of a host with a mixin: `Host & Mixin`, after `omit`, `rename` and `prefer`. */
export type Mixed<Host, Mixin, Options = object> = Joined<
  Host,
  Renamed<Without<Mixin, Omitted<Options>>, Options>,
  Options
>;
