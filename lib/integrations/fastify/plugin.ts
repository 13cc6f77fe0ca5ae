import type { IncomingMessage } from 'node:http';
import type { FastifyInstance, FastifyPluginCallback, FastifyReply, FastifyRequest } from 'fastify';
import type { Scope } from '../../index.js';
import { runInScope } from '../ambient/ambient.js';
import { enterRequestScope, leaseOf } from '../web/exchange.js';
import type { Lease } from '../web/lease.js';
import { checkOptions, reportDisposeError } from '../web/options.js';
import { runWithReply } from './run-with-reply.js';

/** The options of {@link tenonPlugin}. */
export interface TenonPluginOptions {
  /** The parent of every request's scope. Closing the app does not dispose it. */
  readonly container: Scope;
  /** Provides the request's scope values, before the body is parsed. If it throws or replies, no route runs. */
  readonly setup?: (scope: Scope, request: FastifyRequest, reply: FastifyReply) => unknown;
  /** Gets the failures of disposing a request's scope. Without it they go to the request's logger. */
  readonly onDisposeError?: (error: AggregateError, request: FastifyRequest) => unknown;
}

const usage = 'app.register(tenonPlugin, { container, setup, onDisposeError })';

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

export function leaseFor(request: { readonly raw: object }): Lease {
  const remedy = 'Call app.register(tenonPlugin, { container }) ahead of the routes and hooks that use it.';
  return leaseOf(request?.raw as IncomingMessage, remedy);
}

function register(app: FastifyInstance, options: TenonPluginOptions, registered: (error?: Error) => void): void {
  const { container, setup, onDisposeError, ...others } = options;
  try {
    checkOptions(usage, container, { setup, onDisposeError }, others);
  } catch (error) {
    return registered(error as Error);
  }

  // A hook with a callback, since the current scope reaches later hooks only through a call made inside it.
  app.addHook('onRequest', (request, reply, done) => {
    const lease = enterRequestScope(container, request.raw, reply.raw, (error) =>
      reportDisposeError(error, request, onDisposeError, logTo(request)),
    );
    if (!setup) return runInScope(lease.scope, done);

    // `reply.sent` stays false while a stream or an async onSend hook is under way, and the route would run meanwhile.
    const send = reply.send.bind(reply);
    let hasReplied = false;
    reply.send = (...args) => {
      hasReplied = true;
      return send(...args);
    };
    const goOn = (): void => {
      if (!hasReplied) done();
    };
    runWithReply(lease, reply, 'setup', () => setup(lease.scope, request, reply), goOn, done);
  });
  registered();
}

function logTo({ log }: FastifyRequest): (message: string, error: unknown) => void {
  // Fastify's logger is off by default. It then has no level, and would swallow the error.
  return log.level === undefined ? console.error : (message, err) => log.error({ err }, message);
}
