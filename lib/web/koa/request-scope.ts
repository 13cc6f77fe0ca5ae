import type { Context, Next, ParameterizedContext } from 'koa';
import { isObject } from '../../util/values.js';
import type { Scope } from '../../entries/index.js';
import { leaseOf } from '../shared/exchange.js';
import { enterRequestScope, isAnswering, type NodeLease } from '../shared/node-lease.js';
import type { AdapterOptions, ParentScope } from '../shared/options.js';
import { ScopePolicy } from '../shared/policy.js';
import { handleErrorInScope, readBodyInScope } from './patches.js';

/** The third argument of {@link requestScope}. */
export interface RequestScopeOptions extends AdapterOptions<Context> {
  /** Gets the failures of disposing a request's scope. Without it they go to `console.error`. */
  readonly onDisposeError?: (error: AggregateError, context: Context) => unknown;
}

const usage = 'requestScope(container, setup, { ambient, onDisposeError })';

/**
 * Middleware that gives each request a scope tagged `'request'`, makes it current, and disposes it afterwards.
 *
 * @param container The parent of every request's scope, or a function that gives each request's parent.
 * @param setup Provides the request's scope values. It may be async. If it throws, or sets the status or the body, no
 *   later middleware runs.
 * @example app.use(requestScope(container, (scope, context) => scope.provide(Tenant, context.hostname)));
 */
export function requestScope(
  container: ParentScope<[context: Context]>,
  setup?: (scope: Scope, context: Context) => unknown,
  options: RequestScopeOptions = {},
): (context: ParameterizedContext, next: Next) => Promise<void> {
  const policy = new ScopePolicy(usage, container, setup, options);

  return async function tenonRequestScope(context, next) {
    const found = policy.parentFor(context);
    const parent = found instanceof Promise ? await found : found;
    const lease = enterRequestScope(parent, policy, context, context.req, context.res);
    const runTheRest = (): unknown => lease.run('the middleware after requestScope()', next);
    try {
      if (setup) {
        const before = answerOf(context);
        const goOn = (): unknown => answerOf(context).every((part, at) => part === before[at]) && runTheRest();
        await lease.run('setup', () => setup(lease.scope, context), goOn);
      } else await runTheRest();
    } catch (error) {
      handleErrorInScope(context, lease, error);
      throw error;
    }
    // If a method failed, middleware has dealt with that by now.
    lease.isErrorHandled = always;
    if (lease.isAmbient && isObject(context.body)) readBodyInScope(context, lease);
  };
}

/** The scope that {@link requestScope} gave the request. Throws `no-scope` if the request has not passed it. */
export function scopeOf(context: { readonly req: object }): Scope {
  return leaseFor(context).scope;
}

export function leaseFor(context: { readonly req: object }): NodeLease {
  return leaseOf(context?.req, 'Put app.use(requestScope(container)) ahead of the routes.');
}

/** All that changes when middleware answers. */
function answerOf({ status, body, respond, response, res }: Context): unknown[] {
  // The status starts as 404, so only this flag of Koa's shows that `setup` has chosen 404 itself.
  const { _explicitStatus } = response as { _explicitStatus?: boolean };
  return [status, _explicitStatus, body, respond, isAnswering(res)];
}

function always(): boolean {
  return true;
}
