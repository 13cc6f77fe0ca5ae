import type { IncomingMessage } from 'node:http';
import type { NextFunction, Request, RequestHandler, Response } from 'express';
import type { Scope } from '../../entries/index.js';
import { leaseOf } from '../shared/exchange.js';
import { enterRequestScope, isAnswering, type NodeLease } from '../shared/node-lease.js';
import type { AdapterOptions, ParentScope } from '../shared/options.js';
import { ScopePolicy } from '../shared/policy.js';
import { callNext } from './call-next.js';

/** The third argument of {@link requestScope}. */
export interface RequestScopeOptions extends AdapterOptions<Request> {
  /** Gets the failures of disposing a request's scope. Without it they go to `console.error`, as Express's own do. */
  readonly onDisposeError?: (error: AggregateError, request: Request) => unknown;
}

const usage = 'requestScope(container, setup, { ambient, onDisposeError })';

/**
 * Middleware that gives each request a scope tagged `'request'`, makes it current, and disposes it afterwards.
 *
 * @param container The parent of every request's scope, or a function that gives each request's parent.
 * @param setup Provides the request's scope values. It may be async. If it throws or answers, no route runs.
 * @example app.use(requestScope(container, (scope, request) => scope.provide(Tenant, request.hostname)));
 */
export function requestScope(
  container: ParentScope<[request: Request]>,
  setup?: (scope: Scope, request: Request, response: Response) => unknown,
  options: RequestScopeOptions = {},
): RequestHandler {
  const policy = new ScopePolicy(usage, container, setup, options);

  function begin(parent: Scope, request: Request, response: Response, next: NextFunction): void {
    const lease = enterRequestScope(parent, policy, request, request, response);
    if (!setup) return lease.enter(next);

    const wasAnswering = isAnswering(response);
    const passOn = (error?: Error): void => callNext(lease, request, response, next, error);
    const goOn = (): void => {
      if (wasAnswering || !isAnswering(response)) passOn();
    };
    lease.run('setup', () => setup(lease.scope, request, response), goOn, passOn);
  }

  return function tenonRequestScope(request, response, next) {
    const parent = policy.parentFor(request);
    if (parent instanceof Promise) parent.then((found) => begin(found, request, response, next)).catch(next);
    else begin(parent, request, response, next);
  };
}

/** The scope that {@link requestScope} gave the request. Throws `no-scope` if the request has not passed it. */
export function scopeOf(request: IncomingMessage): Scope {
  return leaseFor(request).scope;
}

export function leaseFor(request: IncomingMessage): NodeLease {
  return leaseOf(request, 'Put app.use(requestScope(container)) ahead of the routes.');
}
