import type { RequestHost } from '../../protocol/web-host.js';
import { onNodeResponseEnd, withHost, type NodeBindings } from './hosts.js';
import type { Lease } from './lease.js';
import { awaitPatiently } from './patience.js';

/** A request that is being answered with a Fetch `Response`. */
export interface Delivery {
  readonly request: Request;
  /** Its scope is current while the body is read. */
  readonly lease: Lease;
  readonly host: RequestHost | undefined;
  /** Node's response knows more than `request.signal` about when nothing more can be sent. */
  readonly node: NodeBindings | undefined;
  /** Called when the body needs the scope no more, and maybe more than once. */
  readonly end: () => void;
}

export type Reader = ReadableStreamDefaultReader<Uint8Array>;
export type Read = ReturnType<Reader['read']>;

/** How long, in milliseconds, a streamed body may go without a reader. Middleware may drop one without cancelling it. */
const unreadPatience = 30_000;

/** Calls what may run the code of a body's source. The server that asks for a chunk is outside the request. */
export function enterBody<T>({ host, lease }: Delivery, work: () => T): T {
  return withHost(host, () => lease.enter(work));
}

/** A stream of what the reader gives, starting with the reads that were already made. */
export function relay(reader: Reader, readAhead: Read[], delivery: Delivery): ReadableStream<Uint8Array> {
  let cancelling: Promise<void> | undefined;
  let isCancelled = false;
  let output!: ReadableStreamDefaultController<Uint8Array>;

  function cancelSource(reason?: unknown): Promise<void> {
    if (!cancelling) awaitPatiently((cancelling = enterBody(delivery, () => reader.cancel(reason))), end);
    return cancelling;
  }
  const abandon = (): void => void cancelSource();
  const body = new ReadableStream<Uint8Array>(
    {
      start: (controller) => void (output = controller),
      async pull() {
        const { done, value } = await (readAhead.shift() ?? enterBody(delivery, () => reader.read()));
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
  const endUnlessCancelled = (): void => void (cancelling ?? end());
  reader.closed.then(endUnlessCancelled, endUnlessCancelled);

  // Deno cancels the body itself, and prints a warning for a program that looks at the signal.
  const signal = 'Deno' in globalThis ? undefined : peekAt(delivery.request, 'signal');
  if (signal?.aborted) abandon();
  else signal?.addEventListener('abort', abandon);
  if (delivery.node) onNodeResponseEnd(delivery.node, abandon);
  return body;
}

/** Next.js may pass a proxy of the request, whose getters throw. The adapters only use them to end a scope sooner. */
export function peekAt<Name extends keyof Request>(request: Request, name: Name): Request[Name] | undefined {
  try {
    return request[name];
  } catch {
    return undefined;
  }
}
