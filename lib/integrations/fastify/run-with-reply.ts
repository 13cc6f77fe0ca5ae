import type { FastifyReply } from 'fastify';
import type { Exchange } from '../web/request-scopes.js';
import { runHeld } from '../web/run-held.js';

/**
 * `runHeld` for code that may `await reply` or `return reply`. Fastify never settles a reply whose client has hung up,
 * so such code would keep its scope open for good. While the work runs, the reply settles then too.
 */
export async function runWithReply(
  { scope, ended }: Exchange,
  reply: FastifyReply,
  name: string,
  work: () => unknown,
): Promise<unknown> {
  const whenSent = reply.then.bind(reply);
  let wasAwaited = false;
  reply.then = (fulfilled, rejected) => {
    wasAwaited = true;
    Promise.race([new Promise<void>(whenSent), ended]).then(fulfilled, rejected ?? (() => {}));
  };

  let result: unknown;
  try {
    result = await runHeld(scope, name, work);
  } finally {
    reply.then = whenSent;
  }
  // Fastify itself must still stop here, or hanging up would get a client past the hook that was refusing it.
  if (wasAwaited) await reply;
  return result;
}
