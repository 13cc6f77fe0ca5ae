import type { Scope } from '../../entries/index.js';

/** The parent of each request's scope: the container, or a function that picks one, such as the scope of a tenant. */
export type ParentScope<Args extends unknown[]> = Scope | ((...args: Args) => Scope | PromiseLike<Scope>);

/** The options that every adapter takes. `Request` is the framework's request or context. */
export interface AdapterOptions<Request> {
  /** Gets the failures of disposing a request's scope. Without it they are logged. */
  readonly onDisposeError?: (error: AggregateError, request: Request) => unknown;
  /** With `false`, the request's scope is not made current. That is faster, but `ambient()` cannot see the scope. */
  readonly ambient?: boolean;
}
