import type { FastifyReply, FastifyRequest } from 'fastify';
import type { Dependency } from '../../index.js';
import { Action, type MethodName, type MethodOf } from '../web/action.js';
import { leaseFor } from './plugin.js';
import { runWithReply } from './run-with-reply.js';

type RouteMethod = (request: never, reply: never) => unknown;

// The handler keeps the method's types, so that Fastify checks them against the route's.
type HandlerFor<Method> = Method extends (...args: infer Args) => infer Result
  ? (...args: Args) => Promise<Awaited<Result>>
  : never;

/**
 * A route handler that resolves the controller in the request's scope and calls `method(request, reply)`.
 * The method answers as any Fastify handler does. The scope stays open until it settles.
 *
 * @example app.post('/orders', handle(OrderController, 'place'));
 */
export function handle<T, Name extends MethodName<T, RouteMethod>>(
  controller: Dependency<T>,
  method: Name,
): HandlerFor<MethodOf<T, Name, (request: unknown, reply: unknown) => unknown>>;
export function handle(controller: Dependency, method: PropertyKey): unknown {
  const action = new Action(controller, method);

  return function tenonHandler(request: FastifyRequest, reply: FastifyReply): Promise<unknown> {
    return new Promise((resolve, reject) => {
      const lease = leaseFor(request);
      let repliesLater = false;
      const call = (instance: unknown): unknown => {
        const returned = action.call(instance, request, reply);
        repliesLater = returned === undefined;
        return returned;
      };
      // A plain method that returns nothing sends its own reply. Resolving before it has would send an empty one.
      const answer = (result: unknown): void => resolve(repliesLater ? reply : result);
      runWithReply(lease, reply, action.name, () => action.resolveIn(lease.scope).then(call), answer, reject);
    });
  };
}
