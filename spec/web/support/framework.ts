import type { IncomingHttpHeaders, Server, ServerResponse } from 'node:http';
import type { Readable } from 'node:stream';
import type { Dependency, Scope } from 'tenon-di';

/** What the requests of all three frameworks have. */
export interface Request {
  readonly url: string;
  readonly headers: IncomingHttpHeaders;
  readonly params: Record<string, string>;
  readonly body?: unknown;
}

export type Handler = (request: Request, response: object) => unknown;

export interface AppOptions {
  container: Scope;
  setup?: (scope: Scope, request: Request, response: object) => unknown;
  onDisposeError?: (error: AggregateError, request: Request) => unknown;
  /** A step ahead of the adapter. */
  before?: Handler;
  /** A step between the body parser and the route. */
  between?: Handler;
  /** For every method. */
  routes: Record<string, Handler>;
  /** Called first by the error handler, which then answers 500 with the error's message. */
  onError?: (error: Error, request: Request) => void;
}

export interface App {
  readonly server: Server;
  /** Closes the server the way that the docs show. */
  close(): Promise<unknown>;
}

/** The little that differs between the frameworks, so that one set of rules can run on each. */
export interface Framework {
  listen(options: AppOptions): Promise<App>;
  handle(controller: Dependency, method: string): Handler;
  scopeOf(request: Request): Scope;
  rawOf(response: object): ServerResponse;
  /** A handler returns the result of this. */
  send(response: object, body: string, status?: number): unknown;
  /** Settles when the stream is sent or the client has gone. */
  stream(response: object, body: Readable): PromiseLike<unknown>;
}
