import type { FastifyInstance, FastifyPluginCallback, FastifyReply, FastifyRequest } from 'fastify';
import type { Scope } from '../../entries/index.js';
import { leaseOf } from '../shared/exchange.js';
import { enterRequestScope, type NodeLease } from '../shared/node-lease.js';
import type { AdapterOptions, ParentScope } from '../shared/options.js';
import { ScopePolicy } from '../shared/policy.js';
import { runWithReply, watchSending } from './patches.js';

/** The options of {@link tenonPlugin}. */
export interface TenonPluginOptions extends AdapterOptions<FastifyRequest> {
  /** The parent of every request's scope, or a function that gives each request's. Closing the app disposes neither. */
  readonly container: ParentScope<[request: FastifyRequest]>;
  /** Provides the request's scope values, before the body is parsed. If it throws or replies, no route runs. */
  readonly setup?: (scope: Scope, request: FastifyRequest, reply: FastifyReply) => unknown;
  /** Gets the failures of disposing a request's scope. Without it they go to the request's logger. */
  readonly onDisposeError?: (error: AggregateError, request: FastifyRequest) => unknown;
}

type Done = (error?: Error) => void;

const usage = 'app.register(tenonPlugin, { container, setup, ambient, onDisposeError })';

/**
 * Gives each request a scope tagged `'request'`, makes it current, and disposes it afterwards.
 *
 * @example await app.register(tenonPlugin, { container, setup: (scope, request) => scope.provide(Url, request.url) });
 */
export const tenonPlugin: FastifyPluginCallback<TenonPluginOptions> = Object.assign(register, {
  // Without this, the hook would apply only to routes declared inside the plugin.
  [Symbol.for('skip-override')]: true,
  [Symbol.for('fastify.display-name')]: 'tenon-di',
  [Symbol.for('plugin-meta')]: { name: 'tenon-di', fastify: '5.x' },
});

/** The scope that {@link tenonPlugin} gave the request. Throws `no-scope` if the request has not passed it. */
export function scopeOf(request: { readonly raw: object }): Scope {
  return leaseFor(request).scope;
}

export function leaseFor(request: { readonly raw: object }): NodeLease {
  const remedy = 'Call app.register(tenonPlugin, { container }) ahead of the routes and hooks that use it.';
  return leaseOf(request?.raw, remedy);
}

function register(app: FastifyInstance, { container, setup, ...options }: TenonPluginOptions, registered: Done): void {
  let policy: ScopePolicy<FastifyRequest>;
  try {
    policy = new ScopePolicy(usage, container, setup, options, logError);
  } catch (error) {
    return registered(error as Error);
  }

  function begin(parent: Scope, request: FastifyRequest, reply: FastifyReply, done: Done): void {
    const lease = enterRequestScope(parent, policy, request, request.raw, reply.raw);
    const hasReplied = watchSending(reply, lease);
    if (!setup) return lease.enter(done);

    const goOn = (): void => {
      if (!hasReplied()) done();
    };
    runWithReply(lease, reply, 'setup', () => setup(lease.scope, request, reply), goOn, done);
  }

  // A hook with a callback, since the current scope reaches later hooks only through a call made inside it.
  app.addHook('onRequest', (request, reply, done) => {
    const parent = policy.parentFor(request);
    if (parent instanceof Promise) parent.then((found) => begin(found, request, reply, done)).catch(done);
    else begin(parent, request, reply, done);
  });
  registered();
}

function logError(message: string, error: unknown, { log }: FastifyRequest): void {
  // Fastify's logger is off by default. It then has no level, and would swallow the error.
  if (log.level === undefined) console.error(message, error);
  else log.error({ err: error }, message);
}
