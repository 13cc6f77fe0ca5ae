import type { IncomingMessage } from 'node:http';
import type { Request, RequestHandler, Response } from 'express';
import { TenonError, type Scope } from '../../index.js';
import { runInScope } from '../ambient/ambient.js';
import { enterRequestScope, leaseOf } from '../web/exchange.js';
import type { Lease } from '../web/lease.js';
import { checkOptions, reportDisposeError } from '../web/options.js';

/** The third argument of {@link requestScope}. */
export interface RequestScopeOptions {
  /** Gets the failures of disposing a request's scope. Without it they go to `console.error`, as Express's own do. */
  readonly onDisposeError?: (error: AggregateError, request: Request) => unknown;
}

const usage = 'requestScope(container, setup, { onDisposeError })';

/**
 * Middleware that gives each request a scope tagged `'request'`, makes it current, and disposes it afterwards.
 *
 * @param setup Provides the request's scope values. It may be async. If it throws or answers, no route runs.
 * @example app.use(requestScope(container, (scope, request) => scope.provide(Tenant, request.hostname)));
 */
export function requestScope(
  container: Scope,
  setup?: (scope: Scope, request: Request, response: Response) => unknown,
  options: RequestScopeOptions = {},
): RequestHandler {
  if (typeof options !== 'object' || options === null) {
    throw new TenonError('invalid-registration', `The options are not an object.\nCall it as ${usage}.`);
  }
  const { onDisposeError, ...others } = options;
  checkOptions(usage, container, { setup, onDisposeError }, others);

  return function tenonRequestScope(request, response, next) {
    const lease = enterRequestScope(container, request, response, (error) =>
      reportDisposeError(error, request, onDisposeError, console.error),
    );
    if (!setup) return runInScope(lease.scope, next);

    const wasAnswering = isAnswering(response);
    const goOn = (): void => {
      if (wasAnswering || !isAnswering(response)) next();
    };
    lease.run('setup', () => setup(lease.scope, request, response), goOn, next);
  };
}

/** The scope that {@link requestScope} gave the request. Throws `no-scope` if the request has not passed it. */
export function scopeOf(request: IncomingMessage): Scope {
  return leaseFor(request).scope;
}

export function leaseFor(request: IncomingMessage): Lease {
  return leaseOf(request, 'Put app.use(requestScope(container)) ahead of the routes.');
}

function isAnswering(response: Response): boolean {
  // Once the client has hung up, Node ends a response without ever marking its headers as sent.
  return response.headersSent || response.writableEnded;
}
