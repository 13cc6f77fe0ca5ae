import type { Lease } from './lease.js';

/** A request that is being answered with a Fetch `Response`. */
export interface Delivery {
  readonly request: Request;
  /** Its scope is current while the body is read. */
  readonly lease: Lease;
  /** Called when the body needs the scope no more, and maybe more than once. */
  end(): void;
  /** Lets a server that knows more than `request.signal` say that nothing more can be sent. */
  onClientGone?(listener: () => void): void;
}

type Reader = ReadableStreamDefaultReader<Uint8Array>;
type Read = ReturnType<Reader['read']>;

/** How long, in milliseconds, a streamed body may go without a reader. Middleware may drop one without cancelling it. */
const unreadPatience = 30_000;

// It is taken now, because a response must not wait for a timer that a test has faked since.
const { setTimeout: setRealTimeout, clearTimeout: clearRealTimeout } = globalThis;

export function isResponse(value: unknown): value is Response {
  // A server may have replaced the global class with its own, of which the result of `fetch` is no instance.
  return value instanceof Response || Object.prototype.toString.call(value) === '[object Response]';
}

/** Gives a response to send in place of this one, and calls `delivery.end` once the body is read or cancelled. */
export async function endWithBody(response: Response, delivery: Delivery): Promise<Response> {
  // An upgrade to a WebSocket has no body, and works only if the runtime gets the very object that it made.
  if (isKnownToBeComplete(response) || !response.body || response.body.locked) {
    delivery.end();
    return response;
  }

  // Even a string shows as a stream. Reading ahead tells them apart, so that the usual answer keeps its
  // Content-Length, and so that its scope ends even if nobody reads it, as in a test that looks only at the status.
  const reader: Reader = response.body.getReader();
  const read = (): Read => delivery.lease.enter(() => reader.read());
  const first = read();
  // Workers allow only one read at a time.
  const second = first.then(read);
  if (await endsAtOnce(second)) {
    delivery.end();
    return new Response((await first).value ?? new Uint8Array(), response);
  }

  const body = relay(reader, [first, second], delivery);
  if (delivery.request.method !== 'HEAD') return new Response(body, response);
  // Servers drop the body of an answer to HEAD, and some do not cancel it.
  body.cancel().catch(ignore);
  return new Response(null, response);
}

/**
 * Bun picks the Content-Type of a string, and serves ranges of a file, only while the body is untouched. The way in
 * which it prints a response is its only sign that the body is one of those.
 */
function isKnownToBeComplete(response: Response): boolean {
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

/** A stream of what the reader gives, starting with the reads that were already made. */
function relay(reader: Reader, readAhead: Read[], delivery: Delivery): ReadableStream<Uint8Array> {
  const { lease, request } = delivery;
  let cancelling: Promise<void> | undefined;
  let isCancelled = false;
  let output!: ReadableStreamDefaultController<Uint8Array>;

  const cancelSource = (reason?: unknown): Promise<void> => (cancelling ??= lease.enter(() => reader.cancel(reason)));
  const abandon = (): void => void cancelSource().catch(ignore);
  const body = new ReadableStream<Uint8Array>(
    {
      start: (controller) => void (output = controller),
      async pull() {
        const { done, value } = await (readAhead.shift() ?? lease.enter(() => reader.read()));
        if (isCancelled) return;
        if (done) output.close();
        else output.enqueue(value);
      },
      cancel(reason) {
        isCancelled = true;
        return cancelSource(reason);
      },
    },
    { highWaterMark: 0 },
  );

  const unreadTimer = setTimeout(() => {
    if (body.locked) return;
    output.error(new Error(`Nobody read this body for ${unreadPatience / 1000} seconds, so its scope was disposed.`));
    abandon();
  }, unreadPatience);
  const end = (): void => {
    clearTimeout(unreadTimer);
    delivery.end();
  };
  // A stream counts as closed as soon as it is cancelled, while its source may still be cleaning up.
  reader.closed.then(() => cancelling).then(end, end);

  // Deno cancels the body itself, and prints a warning for a program that looks at the signal.
  const signal = 'Deno' in globalThis ? undefined : request.signal;
  if (signal?.aborted) abandon();
  else signal?.addEventListener('abort', abandon);
  delivery.onClientGone?.(abandon);
  return body;
}

function ignore(): void {}
