import { readAttribute, sitesOf, type Attribute, type Site } from './attribute.js';
import type { Interceptor, Member } from './interceptor.js';
import type { Method, Name } from './reflection.js';
import { remember } from './remember.js';

/** Where a member of a wrapper really is. */
export interface Place {
  /** The member's name on the wrapper. */
  readonly name: Name;
  /** The real object that has the member: the host or one of its mixins. */
  readonly part: object;
  /** The member's name on that object, which differs after a `rename`. */
  readonly realName: Name;
  /** What was passed to `withMixin`, if the part is a mixin. */
  readonly mixin?: unknown;
}

/** Under class interception: if the function runs the interceptors itself, the real method behind it. */
export type HookedMethodOf = (place: Place, method: Method) => Method | undefined;

/** What is the same about a member for every instance of its class. */
export interface KnownMember {
  readonly member: Member;
  /** What each interceptor's `appliesTo` answered. */
  readonly answers: WeakMap<Interceptor, boolean>;
}

/** What a wrapper found out about a method, which spares the wrappers of later instances the same work. */
export interface KnownMethod {
  readonly known: KnownMember;
  readonly prototype: object | null;
  readonly method: Method;
  readonly isAsync: boolean;
}

/** What a registration says about all of its members. */
export interface ComponentOptions {
  services: readonly unknown[];
  /** Whether the instances are scoped, and so are made often and called little. */
  isScoped?: boolean;
  /** The marks from `withAttribute`. They give way to a member's mark, and win over a mark on the whole class. */
  attributes?: ReadonlyMap<object, unknown> | undefined;
}

type KnownKinds = Partial<Record<Member['kind'], KnownMember>>;

/** What the wrappers of one registration and key share, so that each member of a class is examined only once. */
export class Component {
  /** The methods that instances inherit, by their names on the wrapper. */
  readonly inheritedMethods = new Map<Name, KnownMethod>();
  readonly #membersByPrototype = new WeakMap<object, Map<Name, KnownKinds>>();

  constructor(
    readonly identity: Member['component'],
    readonly options: ComponentOptions,
    readonly hookedMethodOf?: HookedMethodOf,
  ) {}

  memberAt(place: Place, kind: Member['kind']): KnownMember {
    const prototype = Reflect.getPrototypeOf(place.part) ?? Object.prototype;
    const members = remember(this.#membersByPrototype, prototype, () => new Map<Name, KnownKinds>());
    return (remember(members, place.name, (): KnownKinds => ({}))[kind] ??= this.#describe(prototype, place, kind));
  }

  #describe(prototype: object, { name, realName, mixin }: Place, kind: Member['kind']): KnownMember {
    const { services, attributes } = this.options;
    const memberSites = (): Site[] => [
      ...[prototype, mixin].flatMap((holder) => sitesOf(holder, realName)),
      ...services.flatMap((service) => sitesOf(service, name)),
    ];
    const classSites = (): Site[] => [prototype, ...(mixin ? [mixin] : services)].flatMap((holder) => sitesOf(holder));
    const attributeValues = new WeakMap<object, unknown>();
    const attribute = <T>(wanted: Attribute<T>): T | undefined =>
      remember(attributeValues, wanted, () =>
        [readAttribute(wanted, memberSites()), attributes?.get(wanted), readAttribute(wanted, classSites())].find(
          (value) => value !== undefined,
        ),
      ) as T | undefined;
    return { member: { component: this.identity, method: name, kind, attribute }, answers: new WeakMap() };
  }
}
