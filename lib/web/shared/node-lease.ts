import type { IncomingMessage, ServerResponse } from 'node:http';
import process from 'node:process';
import type { Readable } from 'node:stream';
import { setImmediate } from 'node:timers';
import type { Scope } from '../../entries/index.js';
import { addLease, exchangeOf, resumeLease } from './exchange.js';
import { Lease } from './lease.js';
import { emitInScope } from './node-patches.js';
import { waitPatiently } from './patience.js';
import type { ScopePolicy } from './policy.js';
import { onResponseEnd } from './response-end.js';

// It is taken now, because a disposal must not wait for a tick that a test has faked since.
const { nextTick } = process as { nextTick: <T>(work: (value: T) => void, value: T) => void };

/** A lease in a framework that is built on Node's request and response. */
export class NodeLease<Request = unknown> extends Lease<Request> {
  /** Lets an adapter tell that the error handler has finished, where Node's response would not show it. */
  isErrorHandled: (() => boolean) | undefined;
  readonly #response: ServerResponse;
  #hasFailed = false;
  /** They share one listener, since Node warns of a leak at eleven, and its own `pipeline` adds most of those. */
  #endListeners: (() => void)[] | undefined;

  constructor(
    parent: Scope,
    policy: ScopePolicy<Request>,
    request: Request,
    incoming: IncomingMessage,
    response: ServerResponse,
  ) {
    super(parent, policy, request);
    this.#response = response;
    try {
      onResponseEnd(incoming, response, () => this.endResponse(), setImmediate);
      response.on('pipe', (body) => holdForCleanUp(this, body));
    } catch (error) {
      // A test's mock of a response may have no events, and then nothing else would end the scope.
      this.endResponse();
      throw error;
    }
  }

  /** Calls back when the response is sent, or can no longer be sent: never at once, and maybe more than once. */
  onResponseEnd(listener: () => void): void {
    if (this.isResponding) (this.#endListeners ??= []).push(listener);
    else setImmediate(listener);
  }

  override endResponse(): void {
    super.endResponse();
    this.#endListeners?.splice(0).forEach((listener) => listener());
  }

  /** Ends a hold after the code that is running now, and its promises, have had their turn. */
  releaseSoon(): void {
    setImmediate(() => this.release());
  }

  /** Keeps the scope open until the framework's error handler has answered, even if the client hangs up. */
  holdForErrorHandler(): void {
    if (this.#hasFailed) return;
    this.#hasFailed = true;
    holdPastResponse(this, () => isAnswering(this.#response) || !!this.isErrorHandled?.());
  }

  // A tick that a promise asks for comes after all promises that are ready, such as a row of async onResponse hooks.
  protected override afterListeners(): void {
    nextTick(disposeUnlessHeld, this);
  }

  protected override releaseAfterSuccess(): void {
    // After a hang-up, the framework still passes the result to a serializer, which may use the scope too.
    if (this.isResponding || this.#response.writableEnded) this.release();
    else this.releaseSoon();
  }

  protected override releaseAfterFailure(): void {
    this.holdForErrorHandler();
    this.releaseSoon();
  }
}

type Holdable = Pick<NodeLease, 'hold' | 'releaseSoon' | 'onResponseEnd'>;

function disposeUnlessHeld(lease: Pick<Lease, 'disposeUnlessHeld'>): void {
  lease.disposeUnlessHeld();
}

/**
 * Gives the request its scope under `parent`, and sees to the disposal.
 *
 * @param request The framework's request or context. `incoming` and `response` are Node's.
 */
export function enterRequestScope<Request>(
  parent: Scope,
  policy: ScopePolicy<Request>,
  request: Request,
  incoming: IncomingMessage,
  response: ServerResponse,
): NodeLease {
  const wasAmbient = exchangeOf(incoming)?.leases.some((each) => each.isAmbient);
  const lease =
    resumeLease<NodeLease>(incoming, parent, policy.isAmbient) ??
    addLease(incoming, new NodeLease(parent, policy, request, incoming, response) as NodeLease);
  if (lease.isAmbient && !wasAmbient) {
    const exchange = exchangeOf(incoming)!;
    emitInScope(incoming, exchange);
    emitInScope(response, exchange);
  }
  return lease;
}

/** Keeps the scope open while a body that was cut short cleans up, as a generator does in its `finally`. */
export function holdForCleanUp(lease: Holdable, body: Readable): void {
  // Old kinds of stream do not say whether they are closed.
  holdPastResponse(lease, () => !body.destroyed || body.closed !== false);
}

/** A response whose client has gone emits nothing more, so what comes after that has to be looked for. */
function holdPastResponse(lease: Holdable, isDone: () => boolean): void {
  lease.hold();
  let hasResponseEnded = false;
  lease.onResponseEnd(() => {
    // The framework hears of the end after us, and must have its turn first.
    if (!hasResponseEnded) setImmediate(waitPatiently, isDone, () => lease.releaseSoon());
    hasResponseEnded = true;
  });
}

/** Whether an answer has been begun. */
export function isAnswering(response: ServerResponse): boolean {
  // Once the client has hung up, Node ends a response without ever marking its headers as sent.
  return response.headersSent || response.writableEnded;
}
