import { isObject } from '../../util/values.js';
import { TenonError } from '../../entries/index.js';

/**
 * How long, in milliseconds, a scope waits for an error handler that does not answer. No framework tells when its
 * error handler has finished, so the answer is the only sign, and a handler may leave a client that has gone without one.
 */
export const errorHandlerPatience = 5000;

/**
 * The error that a framework should get when a user's code has failed with `thrown`.
 *
 * @param name What messages call that code.
 */
export function failureOf(name: string, thrown: unknown): Error {
  // Express, Fastify and Koa take a falsy error for success, and would let the request through.
  if (!thrown) {
    return new TenonError('activation-failed', `${name} failed without an error.\nThrow, or reject with, an Error.`);
  }
  return ownErrorOf(thrown) as Error;
}

/**
 * Takes what a constructor or factory threw out of its `activation-failed` error. An error handler needs its `status`,
 * and the wrapper's message, which some frameworks send to the client, names services.
 */
export function ownErrorOf(error: unknown): unknown {
  // Another copy of Tenon may have made the wrapper, so `instanceof` would not do. A cause that is no object stays
  // wrapped, since Express reads the strings 'route' and 'router' as orders.
  while (
    isObject(error) &&
    error.name === 'TenonError' &&
    error.code === 'activation-failed' &&
    isObject(error.cause)
  ) {
    error = error.cause;
  }
  return error;
}
