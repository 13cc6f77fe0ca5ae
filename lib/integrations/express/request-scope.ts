import type { IncomingMessage } from 'node:http';
import type { Request, RequestHandler, Response } from 'express';
import { TenonError, type Scope } from '../../index.js';
import { runInScope } from '../node/ambient.js';
import { checkOptions, reportDisposeError } from '../web/options.js';
import { enterRequestScope, exchangeOf } from '../web/request-scopes.js';
import { runHeld } from '../web/run-held.js';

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
  const { onDisposeError } = options;
  checkOptions(usage, container, { setup, onDisposeError });

  return function tenonRequestScope(request, response, next) {
    const scope = enterRequestScope(container, request, response, (error) =>
      reportDisposeError(error, request, onDisposeError, console.error),
    );
    if (!setup) return runInScope(scope, next);

    const setUpAndGoOn = async (): Promise<void> => {
      const wasAnswering = response.headersSent;
      const pending = setup(scope, request, response);
      // Even one needless await would let a body that is already flowing slip past the parser that comes next.
      if (typeof (pending as Partial<PromiseLike<unknown>> | undefined)?.then === 'function') await pending;
      if (wasAnswering || !response.headersSent) next();
    };
    runInScope(scope, () => void runHeld(scope, 'setup', setUpAndGoOn).catch(next));
  };
}

/** The scope that {@link requestScope} gave the request. Throws `no-scope` if the request has not passed it. */
export function scopeOf(request: IncomingMessage): Scope {
  return exchangeOf(request, 'Put app.use(requestScope(container)) ahead of the routes.').scope;
}
