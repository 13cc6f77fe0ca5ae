import type { Context } from 'hono';
import { exchangeOf, type Exchange } from '../shared/exchange.js';
import { errorHandlerPatience } from '../shared/failure.js';
import { endWithBody } from '../shared/fetch-response.js';
import { onNodeResponseEnd } from './host.js';

type Answer = (...args: unknown[]) => Response;

/** Finds out when a request's response is over, and tells each of its scopes. */
export class Ending {
  readonly #context: Context;
  readonly #exchange: Exchange;
  /** The last response that was made from a string. */
  #finished: Response | undefined;

  constructor(context: Context) {
    this.#context = context;
    this.#exchange = exchangeOf(context)!;
    // A response does not say whether its body is a stream, and looking makes it one, which is slow. These two give
    // most answers, and never stream.
    const answers = context as unknown as Record<'json' | 'text', Answer>;
    answers.json = this.#noteFinished(answers.json);
    answers.text = this.#noteFinished(answers.text);
  }

  end(): void {
    for (const lease of this.#exchange.leases) lease.endResponse();
  }

  /** Ends the scopes once the response's body is complete. The promise, if any, must be awaited before Hono goes on. */
  endWithResponse(): Promise<void> | undefined {
    const context = this.#context;
    if (context.finalized && context.res !== this.#finished) return this.#watchBody(context.res);
    this.end();
    return undefined;
  }

  /** Hono calls the error handler after the middleware has thrown, and stores its answer in `context.res`. */
  endAfterErrorHandler(): void {
    const context = this.#context;
    const stopWaiting = (): void => {
      clearTimeout(timer);
      Reflect.deleteProperty(context, 'res');
      this.end();
    };
    const timer = setTimeout(stopWaiting, errorHandlerPatience);
    Object.defineProperty(context, 'res', {
      configurable: true,
      get: () => Reflect.get(Object.getPrototypeOf(context) as object, 'res', context) as unknown,
      set(response: Response) {
        stopWaiting();
        context.res = response;
      },
    });
  }

  #noteFinished(answer: Answer): Answer {
    return (...args) => (this.#finished = answer.apply(this.#context, args));
  }

  async #watchBody(response: Response): Promise<void> {
    const context = this.#context;
    const watched = await endWithBody(response, {
      request: context.req.raw,
      lease: this.#exchange.current,
      end: () => this.end(),
      onClientGone: (listener) => onNodeResponseEnd(context, listener),
    });
    if (watched === response) return;
    // Hono would copy a response that replaces another, and merge headers that are the same already.
    context.res = undefined;
    context.res = watched;
  }
}
