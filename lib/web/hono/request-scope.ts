import type { Context, Env, MiddlewareHandler, Next } from 'hono';
import type { RequestHost } from '../../protocol/web-host.js';
import { isThenable } from '../../util/values.js';
import type { Scope } from '../../entries/index.js';
import { addLease, exchangeOf, leaseOf, resumeLease } from '../shared/exchange.js';
import { isResponse } from '../shared/fetch-response.js';
import { hostOf, isNodeBindings, withHost } from '../shared/hosts.js';
import { Lease } from '../shared/lease.js';
import type { AdapterOptions, ParentScope } from '../shared/options.js';
import { ScopePolicy } from '../shared/policy.js';
import { endAfterErrorHandler, endScopes, endWithResponse } from './ending.js';
import { watchPlainAnswers } from './patches.js';

/** The third argument of {@link requestScope}. */
export interface RequestScopeOptions<E extends Env = Env> extends AdapterOptions<Context<E>> {
  /** Gets the failures of disposing a request's scope. Without it they go to `console.error`, as Hono's own do. */
  readonly onDisposeError?: (error: AggregateError, context: Context<E>) => unknown;
}

const usage = 'requestScope(container, setup, { ambient, onDisposeError })';

/**
 * Middleware that gives each request a scope tagged `'request'`, makes it current, and disposes it afterwards.
 *
 * @param container The parent of every request's scope, or a function that gives each request's parent.
 * @param setup Provides the request's scope values. It may be async. If it throws or returns a `Response`, no route runs.
 * @example app.use(requestScope(container, (scope, context) => scope.provide(Path, context.req.path)));
 */
export function requestScope<E extends Env = Env>(
  container: ParentScope<[context: Context<E>]>,
  setup?: (scope: Scope, context: Context<E>) => unknown,
  options: RequestScopeOptions<E> = {},
): MiddlewareHandler<E> {
  const policy = new ScopePolicy(usage, container, setup, options);

  function begin(parent: Scope, context: Context<E>, host: RequestHost | undefined): Lease {
    const lease = addLease(context, new Lease(parent, policy, context) as Lease);
    host?.waitUntil(lease.whenDisposed());
    return lease;
  }

  async function serve(context: Context<E>, next: Next, host: RequestHost | undefined): Promise<void> {
    const found = policy.parentFor(context);
    const parent = found instanceof Promise ? await found : found;
    // The middleware that a request passes first sees its response last, so that one ends all of its scopes.
    const isFirst = !exchangeOf(context);
    const isPlainAnswer = isFirst ? watchPlainAnswers(context) : undefined;
    const lease = resumeLease(context, parent, policy.isAmbient) ?? begin(parent, context, host);

    let isSetUp = false;
    try {
      const wasAnswered = context.finalized;
      let answer = setup && lease.run('setup', () => setup(lease.scope, context));
      if (isThenable(answer)) answer = await answer;
      isSetUp = true;
      if (isResponse(answer)) context.res = answer;
      else if (wasAnswered || !context.finalized) await lease.enter(next);

      if (!isFirst) return;
      if (context.finalized && !isPlainAnswer!()) await endWithResponse(context);
      else endScopes(context);
    } catch (error) {
      // What comes out of `next` has been through the error handler already.
      if (isFirst && isSetUp) endScopes(context);
      else if (isFirst) endAfterErrorHandler(context, error);
      throw error;
    }
  }

  return function tenonRequestScope(context: Context<E>, next: Next): Promise<void> {
    const host = hostOf(executionContextOf(context));
    return withHost(host, () => serve(context, next, host));
  };
}

function executionContextOf(context: Context): unknown {
  // Hono throws where there is none, which is too slow for each request on a server that is known to have none.
  if (isNodeBindings(context.env)) return undefined;
  try {
    return context.executionCtx;
  } catch {
    return undefined;
  }
}

/** The scope that {@link requestScope} gave the request. Throws `no-scope` if the request has not passed it. */
export function scopeOf(context: { readonly req: { readonly raw: Request } }): Scope {
  return leaseFor(context).scope;
}

export function leaseFor(context: unknown): Lease {
  return leaseOf(context, 'Put app.use(requestScope(container)) ahead of the routes, and pass the context itself.');
}
