// When the scopes of a Hono request end.
import type { Context } from 'hono';
import { requestHost } from '../../protocol/web-host.js';
import { exchangeOf } from '../shared/exchange.js';
import { endWithBody } from '../shared/fetch-response.js';
import { isNodeBindings } from '../shared/hosts.js';
import { setRealTimeout, waitPatiently } from '../shared/patience.js';

export function endScopes(context: Context): void {
  for (const lease of exchangeOf(context)!.leases) lease.endResponse();
}

/** Ends the scopes once the body of the context's response is complete. */
export async function endWithResponse(context: Context): Promise<void> {
  const response = context.res;
  const watched = await endWithBody(response, {
    request: context.req.raw,
    lease: exchangeOf(context)!.current,
    host: requestHost(),
    node: isNodeBindings(context.env) ? context.env : undefined,
    end: () => endScopes(context),
  });
  if (watched === response) return;
  // Hono would copy a response that replaces another, and merge headers that are the same already.
  context.res = undefined;
  context.res = watched;
}

/** Hono calls the error handler after the middleware has thrown, and stores its answer in `context.res`. */
export function endAfterErrorHandler(context: Context, thrown: unknown): void {
  const answerOf = (): Response | false => context.finalized && context.res;
  const earlier = answerOf();
  // Hono 4 gives its error handler nothing but errors. Hono 5 makes one of anything else, and has done so in a turn.
  const isDone = (): boolean => answerOf() !== earlier || !(thrown instanceof Error || context.error);
  setRealTimeout(() => waitPatiently(isDone, () => endScopes(context)));
}
