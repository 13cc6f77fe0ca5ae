import { instanceOwnerKey, type InstanceOwner } from '../common/instance-owner.js';
import type { Attribute } from './attribute.js';
import type { Interceptor, Invocation, Member } from './interceptor.js';
import type { Method } from './reflection.js';

/** The rest of the way to one member of one instance: an interceptor and what follows it, or just the member. */
export interface Route {
  readonly member: Member;
  readonly target: object;
  readonly method: Method;
  readonly interceptor: Interceptor | undefined;
  readonly next: Route | undefined;
  readonly getOwner: (() => InstanceOwner | undefined) | undefined;
}

// These run at every call. They are constants because the optimiser checks a function declaration for reassignment.
export const follow = (route: Route, args: unknown[]): unknown =>
  route.interceptor ? route.interceptor.intercept(new Call(route, args)) : arrive(route, args);

// Spelling out the usual cases lets the optimiser do without the array.
const arrive = ({ method, target }: Route, args: unknown[]): unknown => {
  switch (args.length) {
    case 0:
      return method.call(target);
    case 1:
      return method.call(target, args[0]);
    case 2:
      return method.call(target, args[0], args[1]);
    case 3:
      return method.call(target, args[0], args[1], args[2]);
    default:
      return method.apply(target, args);
  }
};

// The next interceptor gets a copy, or what it changes would be changed again at a second `proceed`.
const proceed = ({ route, args }: { route: Route; args: unknown[] }): unknown =>
  route.next ? follow(route.next, [...args]) : arrive(route, args);

/** Each interceptor has an invocation of its own, so there is no shared cursor for a late `proceed` to upset. */
const Call = /* @__PURE__ */ (() =>
  class Call implements Invocation {
    declare readonly component: Member['component'];
    declare readonly method: Member['method'];
    declare readonly kind: Member['kind'];
    declare readonly attribute: <T>(attribute: Attribute<T>) => T | undefined;
    declare readonly target: object;
    declare args: unknown[];
    declare readonly route: Route;

    constructor(route: Route, args: unknown[]) {
      const { member } = route;
      this.component = member.component;
      this.method = member.method;
      this.kind = member.kind;
      this.attribute = member.attribute;
      this.target = route.target;
      this.args = args;
      this.route = route;
    }

    // Bound when it is read, so that it can be destructured, yet `invocation.proceed()` allocates nothing.
    // The call goes as an argument: V8 can do without an object, but never without one that serves as `this`.
    get proceed(): () => unknown {
      return proceed.bind(undefined, this);
    }

    get [instanceOwnerKey](): InstanceOwner | undefined {
      return this.route.getOwner?.();
    }
  })();
