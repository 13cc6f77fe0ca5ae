import type { IncomingHttpHeaders, Server, ServerResponse } from 'node:http';
import type { Readable } from 'node:stream';
import type { Dependency, Scope } from 'tenon-di';

/** What the requests of all frameworks have. */
export interface Request {
  readonly url: string;
  readonly headers: IncomingHttpHeaders;
  readonly params: Record<string, string>;
  readonly body?: unknown;
}

export type Handler = (request: Request, response: object) => unknown;

export interface AppOptions {
  container: Scope | ((request: Request) => Scope | Promise<Scope>);
  ambient?: boolean;
  setup?: (scope: Scope, request: Request, response: object) => unknown;
  onDisposeError?: (error: AggregateError, request: Request) => unknown;
  /** A step ahead of the adapter. */
  before?: Handler;
  /** A step between the body parser and the route. */
  between?: Handler;
  /** For every method. */
  routes: Record<string, Handler>;
  /** Called first by the error handler, which awaits the result if there is one, and answers 500 with the message. */
  onError?: (error: Error, request: Request) => unknown;
}

export interface App {
  readonly server: Server;
  /** Closes the server the way that the docs show. */
  close(): Promise<unknown>;
}

/** The little that differs between the frameworks, so that one set of rules can run on each. */
export interface Framework {
  /** Whether an answer is sent only once the handler has returned. Such an adapter sees all later middleware end. */
  readonly answersOnReturn?: boolean;
  /** Whether there is only a handler, so that the spec's own code stands in for setup, `handle` and the error handler. */
  readonly isBare?: boolean;
  listen(options: AppOptions): Promise<App>;
  handle(controller: Dependency, method: string): Handler;
  scopeOf(request: Request): Scope;
  rawOf(response: object): ServerResponse;
  /** A handler returns the result of this. */
  send(response: object, body: string, status?: number): unknown;
  /** Settles when the stream is sent or the client has gone; with `answersOnReturn`, at once. */
  stream(response: object, body: Readable): PromiseLike<unknown>;
  /** Sends a generator's chunks in the way that is usual in the framework. */
  generate(response: object, chunks: AsyncIterable<Uint8Array>): unknown;
}

/** Calls the spec's `onError`, and then `answer`: at once, unless `onError` returns a promise. */
export function afterOnError<T>(outcome: unknown, answer: () => T): T | Promise<T> {
  return outcome instanceof Promise ? outcome.then(answer) : answer();
}
