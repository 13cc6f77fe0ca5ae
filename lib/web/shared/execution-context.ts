import { isFunction, isObject } from '../../util/values.js';

/**
 * How a host such as Cloudflare Workers is told of work that goes on after the response. The adapters tell it of the
 * disposal as each request begins, since the host stops a request's code as soon as the client hangs up.
 */
export interface ExecutionContext {
  waitUntil(work: Promise<unknown>): void;
}

export function isExecutionContext(value: unknown): value is ExecutionContext {
  return isObject(value) && isFunction(value.waitUntil);
}
