import { isTenonError } from '../../protocol/brand.js';
import { isObject } from '../../util/values.js';
import { TenonError } from '../../entries/index.js';

/**
 * The error that a framework should get when a user's code has failed with `thrown`.
 *
 * @param name What messages call that code.
 */
export function errorForFramework(name: string, thrown: unknown): Error {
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
  // A cause that is no object stays wrapped, since Express reads the strings 'route' and 'router' as orders.
  while (isTenonError(error) && error.code === 'activation-failed' && isObject(error.cause)) error = error.cause;
  return error;
}
