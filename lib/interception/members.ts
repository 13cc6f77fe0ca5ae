import type { InstanceOwner } from '../common/instance-owner.js';
import { readAttribute, sitesOf, type Attribute, type Site } from './attribute.js';
import type { Interceptor, Member } from './interceptor.js';
import type { Route } from './invocation.js';
import type { Method, Name } from './reflection.js';
import { remember } from './remember.js';

/** Where a member of a wrapper really is. */
export interface Place {
  /** The name on the wrapper. */
  readonly name: Name;
  readonly owner: object;
  /** The name on the owner, which differs after a `rename`. */
  readonly source: Name;
  /** What was passed to `withMixin`, if the owner is a mixin. */
  readonly mixin?: unknown;
}

/** Finds the way to a member, through those of an instance's interceptors that apply to it. */
export type Router = (
  place: Place,
  kind: Member['kind'],
  method: Method,
  interceptors: readonly Interceptor[],
  instanceOwner: InstanceOwner | undefined,
) => Route;

interface KnownMember {
  readonly member: Member;
  readonly verdicts: WeakMap<Interceptor, boolean>;
}

type KnownKinds = Partial<Record<Member['kind'], KnownMember>>;

/** Makes the router of one component. It describes each member of a class once, for all instances. */
export function routerFor(component: Member['component'], services: readonly unknown[]): Router {
  const classes = new WeakMap<object, Map<Name, KnownKinds>>();

  function introduce(prototype: object, { name, source, mixin }: Place, kind: Member['kind']): KnownMember {
    const values = new WeakMap<object, unknown>();
    const sites = (): Site[] => [
      ...[prototype, mixin].flatMap((holder) => sitesOf(holder, source)),
      ...services.flatMap((service) => sitesOf(service, name)),
      ...[prototype, ...(mixin ? [mixin] : services)].flatMap((holder) => sitesOf(holder)),
    ];
    const attribute = <T>(wanted: Attribute<T>): T | undefined =>
      remember(values, wanted, () => readAttribute(wanted, sites())) as T | undefined;
    return { member: { component, method: name, kind, attribute }, verdicts: new WeakMap() };
  }

  return (place, kind, method, interceptors, instanceOwner) => {
    const target = place.owner;
    const prototype = Reflect.getPrototypeOf(target) ?? Object.prototype;
    const members = remember(classes, prototype, () => new Map<Name, KnownKinds>());
    const kinds = remember(members, place.name, (): KnownKinds => ({}));
    const { member, verdicts } = (kinds[kind] ??= introduce(prototype, place, kind));

    let next: Route | undefined;
    for (let position = interceptors.length; position--;) {
      const interceptor = interceptors[position]!;
      const applies = interceptor.appliesTo
        ? remember(verdicts, interceptor, () => interceptor.appliesTo!(member))
        : kind === 'method';
      if (applies) next = { member, target, method, interceptor, next, getOwner: () => instanceOwner };
    }
    return next ?? { member, target, method, interceptor: undefined, next, getOwner: undefined };
  };
}
