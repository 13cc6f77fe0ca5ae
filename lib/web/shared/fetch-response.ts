import { onNodeResponseEnd } from './hosts.js';
import { clearRealTimeout, setRealTimeout } from './patience.js';
import { enterBody, peekAt, relay, type Delivery, type Read, type Reader } from './relay.js';

export function isResponse(value: unknown): value is Response {
  // A server may have replaced the global class with its own, of which the result of `fetch` is no instance.
  return value instanceof Response || Object.prototype.toString.call(value) === '[object Response]';
}

/**
 * Gives the response to send, and calls `delivery.end` once its body is read or cancelled. Nothing tells of that but the
 * body's reader, so a response whose body may run the user's code is sent as a copy. None is ever changed.
 */
export async function endWithBody(response: Response, delivery: Delivery): Promise<Response> {
  if (hasNothingToStream(response)) {
    delivery.end();
    return response;
  }

  // What `fetch` gave has a URL. Its body runs none of the user's code, but may need a scoped connection to stay open.
  if (!canBeCopied(response) || (delivery.node && response.url)) {
    if (delivery.node) onNodeResponseEnd(delivery.node, delivery.end);
    else delivery.end();
    return response;
  }

  // Even a string shows as a stream. Reading ahead tells them apart, so that the usual answer keeps its
  // Content-Length, and so that its scope ends even if nobody reads it, as in a test that looks only at the status.
  const reader: Reader = response.body!.getReader();
  const read = (): Read => enterBody(delivery, () => reader.read());
  const first = read();
  // Workers allow only one read at a time.
  const second = first.then(read);
  if (await endsAtOnce(second)) {
    delivery.end();
    return copyOf(response, (await first).value ?? new Uint8Array());
  }

  const body = relay(reader, [first, second], delivery);
  if (peekAt(delivery.request, 'method') !== 'HEAD') return copyOf(response, body);
  // Servers drop the body of an answer to HEAD, and some do not cancel it.
  body.cancel().catch(() => {});
  return copyOf(response, null);
}

/** `fetch` accepts any status and reason from a server, but `new Response()` does not. */
export function canBeCopied({ status, statusText }: Response): boolean {
  return status >= 200 && status <= 599 && /^[\t\x20-\x7e\x80-\xff]*$/.test(statusText);
}

export function copyOf(response: Response, body: ReadableStream | Uint8Array | null): Response {
  const { headers, status, statusText } = response;
  // Yoga has headers of a class of its own, which `@hono/node-server` would take for a plain object.
  return new Response(
    body,
    headers instanceof Headers ? response : { status, statusText, headers: new Headers(headers) },
  );
}

function hasNothingToStream(response: Response): boolean {
  // The status is asked first, because `@hono/node-server` lets these have a body, and throws when that is looked at.
  if ([101, 103, 204, 205, 304].includes(response.status)) return true;
  return isCompleteInBun(response) || !response.body || response.body.locked;
}

/**
 * Bun picks the Content-Type of a string, and serves ranges of a file, only while the body is untouched. The way in
 * which it prints a response is its only sign that the body is one of those.
 */
function isCompleteInBun(response: Response): boolean {
  const { Bun } = globalThis as { Bun?: { inspect(value: unknown): string } };
  return !!Bun && /^ {2}(Blob|FileRef) \(/m.test(Bun.inspect(response));
}

/** Whether the read finds the end without having to wait. A failure is left for whoever reads the body. */
function endsAtOnce(read: Read): Promise<boolean> {
  return new Promise((resolve) => {
    const timer = setRealTimeout(() => resolve(false));
    const settle = (hasEnded: boolean): void => {
      clearRealTimeout(timer);
      resolve(hasEnded);
    };
    read.then(
      ({ done }) => settle(done),
      () => settle(false),
    );
  });
}
