import type { FastifyReply } from 'fastify';
import type { Lease } from '../web/lease.js';
import { onResponseEnd } from '../web/response-end.js';

/**
 * `lease.run` for code that may `await reply` or `return reply`. Fastify never settles a reply whose client has hung
 * up, so such code would keep its scope open for good. While the work runs, the reply settles then too.
 */
export function runWithReply(
  lease: Lease,
  reply: FastifyReply,
  name: string,
  work: () => unknown,
  succeed: (result: unknown) => void,
  fail: (error: Error) => void,
): void {
  const whenSent = reply.then.bind(reply);
  let wasAwaited = false;
  reply.then = (fulfilled, rejected) => {
    wasAwaited = true;
    new Promise<void>((resolve, reject) => {
      whenSent(resolve, reject);
      onResponseEnd(reply.request.raw, reply.raw, resolve);
    }).then(fulfilled, rejected ?? (() => {}));
  };

  const succeeded = (result: unknown): void => {
    reply.then = whenSent;
    // Fastify itself must still stop here, or hanging up would get a client past the hook that was refusing it.
    if (wasAwaited) whenSent(() => succeed(result), fail);
    else succeed(result);
  };
  const failed = (error: Error): void => {
    reply.then = whenSent;
    fail(error);
  };
  lease.run(name, work, succeeded, failed);
}
