import type { Readable } from 'node:stream';
import { isFunction, isObject } from '../../util/values.js';
import { canBeCopied, copyOf, isResponse } from '../shared/fetch-response.js';
import { holdForCleanUp, type NodeLease } from '../shared/node-lease.js';
import { awaitPatiently } from '../shared/patience.js';

/**
 * Gives what to send. If that is a stream, the scope stays open while its source cleans up after a client that has gone.
 * Fastify tells nobody when a web stream has done so, which is why that kind is sent through one of ours.
 */
export function watchPayload(lease: NodeLease, payload: unknown): unknown {
  if (!isObject(payload)) return payload;
  if (isFunction(payload.pipe)) holdForCleanUp(lease, payload as unknown as Readable);
  else if (isFunction(payload.getReader)) return watchCancelling(lease, payload as unknown as ReadableStream);
  // The tag spares a plain payload the first use of `Response`, at which Node loads all of `fetch`.
  else if (Symbol.toStringTag in payload && isResponse(payload) && mayRunUserCode(payload)) {
    return copyOf(payload, watchCancelling(lease, payload.body!));
  }
  return payload;
}

/** What `fetch` gave has a URL, and a body that comes from the network. */
function mayRunUserCode(response: Response): boolean {
  return !response.url && !response.bodyUsed && response.body?.locked === false && canBeCopied(response);
}

function watchCancelling(lease: NodeLease, body: ReadableStream): ReadableStream {
  // Fastify has an error of its own for this.
  if (body.locked) return body;
  const reader = body.getReader();
  return new ReadableStream(
    {
      async pull(controller) {
        const chunk = await lease.enter(() => reader.read());
        if (chunk.done) controller.close();
        else controller.enqueue(chunk.value);
      },
      cancel(reason) {
        const cancelling = lease.enter(() => reader.cancel(reason));
        lease.hold();
        awaitPatiently(cancelling, () => lease.release());
        return cancelling;
      },
    },
    { highWaterMark: 0 },
  );
}
