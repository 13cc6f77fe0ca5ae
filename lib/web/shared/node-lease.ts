import type { EventEmitter } from 'node:events';
import type { IncomingMessage, ServerResponse } from 'node:http';
import process from 'node:process';
import { setImmediate, setTimeout } from 'node:timers';
import { isFunction } from '../../util/values.js';
import type { Scope } from '../../entries/index.js';
import { addLease, exchangeOf, resumeLease, type Exchange } from './exchange.js';
import { errorHandlerPatience } from './failure.js';
import { Lease } from './lease.js';
import type { ScopePolicy } from './policy.js';
import { onResponseEnd } from './response-end.js';

/** How often, in milliseconds, a lease looks whether an error handler has answered a client that has gone. */
const answerCheckInterval = 20;

// It is taken now, because a disposal must not wait for a tick that a test has faked since.
const { nextTick } = process as { nextTick: <T>(work: (value: T) => void, value: T) => void };

/** A lease in a framework that is built on Node's request and response. */
export class NodeLease<Request = unknown> extends Lease<Request> {
  /** Lets an adapter tell that the error handler has finished, where Node's response would not show it. */
  isErrorHandled: (() => boolean) | undefined;
  readonly #incoming: IncomingMessage;
  readonly #response: ServerResponse;
  #hasFailed = false;

  constructor(
    parent: Scope,
    policy: ScopePolicy<Request>,
    request: Request,
    incoming: IncomingMessage,
    response: ServerResponse,
  ) {
    super(parent, policy, request);
    this.#incoming = incoming;
    this.#response = response;
    this.onResponseEnd(() => this.endResponse());
  }

  /** Calls back when the response is sent, or can no longer be sent: never at once, and maybe more than once. */
  onResponseEnd(listener: () => void): void {
    onResponseEnd(this.#incoming, this.#response, listener, setImmediate);
  }

  /** Ends a hold after the code that is running now, and its promises, have had their turn. */
  releaseSoon(): void {
    setImmediate(() => this.release());
  }

  /** Keeps the scope open until the framework's error handler has answered, even if the client hangs up. */
  holdForErrorHandler(): void {
    if (this.#hasFailed) return;
    this.#hasFailed = true;
    this.hold();
    let hasResponseEnded = false;
    this.onResponseEnd(() => {
      if (!hasResponseEnded) this.#releaseOnAnswer(errorHandlerPatience);
      hasResponseEnded = true;
    });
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

  // A response whose client has gone emits nothing more, so the answer has to be looked for.
  #releaseOnAnswer(timeLeft: number): void {
    if (timeLeft <= 0 || isAnswering(this.#response) || this.isErrorHandled?.()) this.releaseSoon();
    else setTimeout(() => this.#releaseOnAnswer(timeLeft - answerCheckInterval), answerCheckInterval);
  }
}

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

/**
 * Makes the request's scope current in an emitter's listeners. Stream events come from the connection, which has no
 * current scope, or that of an earlier request. Whatever follows a parser that goes on from 'end' would inherit that.
 */
export function emitInScope(emitter: EventEmitter, exchange: Exchange): void {
  const { emit } = emitter as { emit: unknown };
  // The request that `app.injectWS()` makes is a plain object.
  if (!isFunction(emit)) return;
  emitter.emit = (...args: unknown[]) => exchange.current.apply(emit, emitter, args) as boolean;
}

/** Whether an answer has been begun. */
export function isAnswering(response: ServerResponse): boolean {
  // Once the client has hung up, Node ends a response without ever marking its headers as sent.
  return response.headersSent || response.writableEnded;
}
