import { wrapperOf, type Place } from '../protocol/wrapper.js';
import { readAttribute, sitesOf, type Attribute, type Site } from './attribute.js';
import type { Interceptor, Member } from './interceptor.js';
import type { Method, Name } from './reflection.js';
import { remember } from './remember.js';

/** Under class interception: if the function runs the interceptors itself, the real method behind it. */
export type HookedMethodOf = (place: Place, method: Method) => Method | undefined;

/** What is the same about a member for every instance of its class. */
export interface KnownMember {
  readonly member: Member;
  /** Whether the mark stands on the member itself, and not just on its class or registration. */
  readonly carries: (mark: object) => boolean;
  /** What each interceptor's `appliesTo` answered. */
  readonly answers: WeakMap<Interceptor, boolean>;
}

/** What a wrapper found out about a method, which spares the wrappers of later instances the same work. */
export interface KnownMethod {
  readonly known: KnownMember;
  readonly prototype: object | null;
  readonly method: Method;
  /** What `hookedMethodOf` gives for it. */
  readonly hooked: Method | undefined;
  readonly isAsync: boolean;
}

/** What a registration says about all of its members. */
export interface MemberTableOptions {
  services: readonly unknown[];
  /** Whether the instances are scoped, and so are made often and called little. */
  isScoped?: boolean;
  /** The marks from `withAttribute`. They give way to a member's mark, and win over a mark on the whole class. */
  attributes?: ReadonlyMap<object, unknown> | undefined;
}

type KnownKinds = Partial<Record<Member['kind'], KnownMember>>;

/** What the wrappers of one registration and key share, so that each member of a class is examined only once. */
export class MemberTable {
  /** The methods that instances inherit, by their names on the wrapper. */
  readonly inheritedMethods = new Map<Name, KnownMethod>();
  readonly #membersByPrototype = new WeakMap<object, Map<Name, KnownKinds>>();

  constructor(
    readonly identity: Member['component'],
    readonly options: MemberTableOptions,
    readonly hookedMethodOf?: HookedMethodOf,
  ) {}

  memberAt(place: Place, kind: Member['kind']): KnownMember {
    const { part, realName } = realPlaceOf(place);
    const prototype = Reflect.getPrototypeOf(part) ?? Object.prototype;
    const members = remember(this.#membersByPrototype, prototype, () => new Map<Name, KnownKinds>());
    return (remember(members, place.name, (): KnownKinds => ({}))[kind] ??= this.#describe(
      prototype,
      { ...place, realName },
      kind,
    ));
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
    const carried = new WeakMap<object, boolean>();
    return {
      member: { component: this.identity, method: name, kind, attribute },
      carries: (mark) => remember(carried, mark, () => readAttribute(mark, memberSites()) !== undefined),
      answers: new WeakMap(),
    };
  }
}

/** A part may be a wrapper itself, such as the result of `compose`, which shows only the class of its own host. */
export function realPlaceOf(place: Place): Place {
  const inner = wrapperOf(place.part)?.locate(place.realName);
  return inner ? realPlaceOf(inner) : place;
}
