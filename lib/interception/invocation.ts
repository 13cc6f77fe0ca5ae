import { instanceOwnerKey, type InstanceOwner } from '../protocol/instance-owner.js';
import type { Interceptor, Invocation, Member } from './interceptor.js';
import type { Method } from './reflection.js';

/** The way to one member of one instance, as a linked list with a node for each interceptor that applies. */
export interface Route {
  readonly member: Member;
  readonly target: object;
  readonly method: Method;
  /** It is `undefined` where no interceptor applies at all. */
  readonly interceptor: Interceptor | undefined;
  readonly next: Route | undefined;
  readonly wrapper: {
    readonly instanceOwner: InstanceOwner | undefined;
    handlesRequiredMark(): boolean;
    hideTarget(value: unknown, part: object): unknown;
  };
}

// The next three run at every call. They are constants because V8 checks a function declaration for reassignment.

/** Runs the route's interceptors around its method. */
export const callRoute = (route: Route, args: unknown[]): unknown =>
  route.interceptor ? route.interceptor.intercept(new RouteInvocation(route, args)) : callMethod(route, args);

// With the usual numbers of arguments spelled out, V8 need not allocate the array.
const callMethod = ({ method, target }: Route, args: unknown[]): unknown => {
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

// The next interceptor gets a copy of the arguments, or a second `proceed` would apply its changes twice.
const proceed = ({ route, args }: { route: Route; args: unknown[] }): unknown =>
  route.next ? callRoute(route.next, [...args]) : callMethod(route, args);

/**
 * Each interceptor gets an invocation of its own, so a late or repeated `proceed` still continues from the right place.
 * The class is made in a function because bundlers never drop a top-level class that has a computed key.
 */
const RouteInvocation = /* @__PURE__ */ (() =>
  class Call implements Invocation {
    declare readonly component: Member['component'];
    declare readonly method: Member['method'];
    declare readonly kind: Member['kind'];
    declare readonly attribute: Member['attribute'];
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

    // Binding at the read lets callers destructure `proceed`, and V8 still allocates nothing for `invocation.proceed()`.
    // The invocation is bound as an argument, because V8 never optimises away an object that serves as `this`.
    get proceed(): () => unknown {
      return proceed.bind(undefined, this);
    }

    get [instanceOwnerKey](): InstanceOwner | undefined {
      return this.route.wrapper.instanceOwner;
    }
  })();
