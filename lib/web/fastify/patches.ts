// All that this adapter changes on Fastify's objects. It touches only the reply, which lasts for one request:
// - Its `send` is wrapped.
// - Its `then` is wrapped while a `setup` or a method runs.
// See also shared/node-patches.ts, whose `emitInScope` is applied to a WebSocket too.
import type { FastifyReply } from 'fastify';
import { ownErrorOf } from '../shared/failure.js';
import type { NodeLease } from '../shared/node-lease.js';
import { watchPayload } from './payload.js';

/** The members of a reply that are replaced here, as plain functions that can be kept and called later. */
interface ReplyMethods {
  then: (fulfilled: () => void, rejected?: (error: Error) => void) => void;
  send: (payload?: unknown) => unknown;
}

/**
 * `lease.run` for code that may `await reply` or `return reply`. Fastify never settles a reply whose client has hung
 * up, so such code would keep its scope open for good. While the work runs, the reply settles then too.
 */
export function runWithReply(
  lease: NodeLease,
  reply: FastifyReply,
  name: string,
  work: () => unknown,
  succeed: (result: unknown) => unknown,
  fail: (error: Error) => unknown,
): unknown {
  const methods = reply as unknown as ReplyMethods;
  const whenSent = methods.then;
  let wasAwaited = false;
  methods.then = (fulfilled, rejected) => {
    wasAwaited = true;
    new Promise<void>((resolve, reject) => {
      whenSent.call(reply, resolve, reject);
      lease.onResponseEnd(resolve);
    }).then(fulfilled, rejected ?? (() => {}));
  };

  const succeeded = (result: unknown): unknown => {
    methods.then = whenSent;
    if (!wasAwaited || reply.sent) return succeed(result);
    // Fastify itself must still stop here, or hanging up would get a client past the hook that was refusing it.
    return new Promise<void>((resolve, reject) => whenSent.call(reply, resolve, reject)).then(
      () => succeed(result),
      fail,
    );
  };
  const failed = (error: Error): unknown => {
    methods.then = whenSent;
    return fail(error);
  };
  return lease.run(name, work, succeeded, failed);
}

/**
 * Gives a function that tells whether `reply.send` has been called since now. `reply.sent` stays false while a stream
 * or an async onSend hook is under way, and a route that a hook has refused would run meanwhile.
 *
 * @param lease The plugin passes it, once for each request. `send` then also keeps the scope for a stream's clean-up, and
 *   unwraps a factory's error, since what a plain handler or hook throws reaches the error handler this way.
 */
export function watchSending(reply: FastifyReply, lease?: NodeLease): () => boolean {
  const methods = reply as unknown as ReplyMethods;
  const { send } = methods;
  let hasReplied = false;
  methods.send = (payload) => {
    hasReplied = true;
    if (!lease) return send.call(reply, payload);
    return send.call(reply, payload instanceof Error ? ownErrorOf(payload) : watchPayload(lease, payload));
  };
  return () => hasReplied;
}
