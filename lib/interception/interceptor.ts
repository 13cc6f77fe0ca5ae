import type { Dependency } from '../services/dependency.js';
import type { AnyAttribute, Attribute } from '../services/attribute-type.js';

/** A method, or one direction of a property, of an intercepted component. */
export interface Member {
  /** The registration's name and the key that was asked for. It is one object per registration and key. */
  readonly component: { readonly name: string; readonly key: unknown };
  /** The name of the method or property. */
  readonly method: string | symbol;
  /** Whether this is a call, a property read or a property write. */
  readonly kind: 'method' | 'get' | 'set';
  /** Looks on the implementation's method, then its base classes' method, the service's method, `withAttribute`, and the class. */
  attribute<T>(this: void, attribute: Attribute<T>): T | undefined;
}

/** One call, read or write on its way to the target. */
export interface Invocation extends Member {
  /** The arguments, or the one value being written. Change or replace them before `proceed`. */
  args: unknown[];
  /** The real object that has the member: the instance, or one of its mixins. */
  readonly target: object;
  /** Runs the next interceptor, or the member itself. Call it never, once or many times, now or later. */
  proceed(this: void): unknown;
}

/** Code that runs around the members of a component. Attach it with `interceptedBy` or `registerInterceptor`. */
export interface Interceptor {
  /** Runs in place of the member. What it returns, the caller gets. */
  intercept(invocation: Invocation): unknown;
  /** Asked ahead of calls, and the answer is kept. Without it: every method, and each property with a mark that it handles. */
  appliesTo?(member: Member): boolean;
  /**
   * The marks that it acts on, for `registerInterceptor` and for the build's checks. On a class, make it `static`, so
   * that the build can read it without an instance.
   */
  readonly handlesAttributes?: readonly AnyAttribute[];
}

/** What `interceptedBy` takes: an interceptor, its `intercept` function, or a dependency that gives none, one or many. */
export type InterceptorSource =
  Interceptor | ((invocation: Invocation) => unknown) | Dependency<Interceptor | readonly Interceptor[] | undefined>;
