import type { RequestHost } from '../../protocol/web-host.js';
import { isFunction } from '../../util/values.js';
import { TenonError, type Scope } from '../../entries/index.js';
import { endWithBody, isResponse } from '../shared/fetch-response.js';
import { hostOf, isExecutionContext, isNodeBindings, withHost } from '../shared/hosts.js';
import { Lease } from '../shared/lease.js';
import type { AdapterOptions, ParentScope } from '../shared/options.js';
import { ScopePolicy } from '../shared/policy.js';

/** The third argument of {@link withScope}. */
export interface WithScopeOptions<In extends Request = Request> extends AdapterOptions<In> {
  /** Gets the failures of disposing a request's scope. Without it they go to `console.error`. */
  readonly onDisposeError?: (error: AggregateError, request: In) => unknown;
}

/** A response may be sent as a copy, so a subclass does not survive. */
type Sent<Result> = Result extends Response ? Response : Result;

const usage = 'withScope(container, (scope, request) => new Response(), { ambient, onDisposeError })';

/**
 * Gives a Fetch handler, for Bun, Deno, Cloudflare Workers or a Next.js route. Each request gets a scope tagged
 * `'request'`, which is current in `handler`, and is disposed once the response's body is read or cancelled.
 *
 * @param container The parent of every request's scope, or a function that gives each request's parent.
 * @param handler Gets the scope, then whatever the runtime passes.
 * @example export default { fetch: withScope(container, (scope, request) => scope.resolve(Api).answer(request)) };
 */
export function withScope<
  In extends Request = Request,
  Rest extends unknown[] = [],
  Result extends Response | undefined = Response,
>(
  container: ParentScope<[request: In]>,
  handler: (scope: Scope, request: In, ...rest: Rest) => Result | PromiseLike<Result>,
  options?: WithScopeOptions<In>,
): (request: In, ...rest: Rest) => Promise<Sent<Result>>;
/** The same, with a function for the parent scope that takes the runtime's other arguments too, such as `env`. */
export function withScope<In extends Request, Rest extends unknown[], Result extends Response | undefined = Response>(
  container: ParentScope<[request: In, ...rest: Rest]>,
  handler: (scope: Scope, request: In, ...rest: Rest) => Result | PromiseLike<Result>,
  options?: WithScopeOptions<In>,
): (request: In, ...rest: Rest) => Promise<Sent<Result>>;
export function withScope(
  container: ParentScope<never>,
  handler: (scope: Scope, request: Request, ...rest: unknown[]) => unknown,
  options: WithScopeOptions = {},
): unknown {
  const policy = new ScopePolicy(usage, container, undefined, options);
  if (!isFunction(handler)) {
    throw new TenonError('invalid-registration', `withScope() needs a handler.\nCall it as ${usage}.`);
  }

  async function serve(request: Request, rest: unknown[], host: RequestHost | undefined): Promise<unknown> {
    const found = policy.parentFor(request, rest);
    const lease = new Lease(found instanceof Promise ? await found : found, policy, request) as Lease;
    const end = (): void => lease.endResponse();
    try {
      host?.waitUntil(lease.whenDisposed());
      const response = await lease.run('The handler of withScope()', () => handler(lease.scope, request, ...rest));
      if (isResponse(response)) {
        return await endWithBody(response, { request, lease, host, node: rest.find(isNodeBindings), end });
      }
      // Bun takes `undefined` after an upgrade to a WebSocket. Anything else is for the runtime to refuse.
      end();
      return response;
    } catch (error) {
      end();
      throw error;
    }
  }

  return function tenonFetch(request: Request, ...rest: unknown[]): Promise<unknown> {
    const host = hostOf(rest.findLast(isExecutionContext));
    return withHost(host, () => serve(request, rest, host));
  };
}
