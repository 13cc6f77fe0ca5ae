import type { EventEmitter } from 'node:events';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { isFunction, isObject, isThenable } from '../../util/values.js';
import type { Dependency } from '../../entries/index.js';
import { Action, type AsyncHandlerFor, type MethodName, type MethodOf } from '../shared/action.js';
import { exchangeOf, hasOpenScope } from '../shared/exchange.js';
import { errorForFramework } from '../shared/failure.js';
import { emitInScope } from '../shared/node-patches.js';
import { runWithReply, watchSending } from './patches.js';
import { leaseFor } from './plugin.js';

type RouteMethod = (first: never, second: never, third: never, fourth: never) => unknown;

/**
 * A route handler that resolves the controller in the request's scope and calls `method(request, reply)`.
 * The method answers as any Fastify handler does. The scope stays open until it settles.
 * It also serves as a hook, an error handler or a WebSocket handler, and the method then gets the arguments of those.
 *
 * @example app.post('/orders', handle(OrderController, 'place'));
 */
export function handle<T, Name extends MethodName<T, RouteMethod>>(
  controller: Dependency<T>,
  method: Name,
): AsyncHandlerFor<MethodOf<T, Name, (request: unknown, reply: unknown) => unknown>>;
export function handle(controller: Dependency, method: PropertyKey): unknown {
  const action = new Action(controller, method);

  return function tenonHandler(...args: unknown[]): Promise<unknown> {
    // An async function would cost each request three more promises.
    try {
      return Promise.resolve(serve(action, args));
    } catch (error) {
      return Promise.reject(error as Error);
    }
  };
}

/** Only the arguments show what Fastify is using the handler for. */
function serve(action: Action, args: unknown[]): unknown {
  const [first, second, third] = args;
  if (isFunction(args[args.length - 1])) return serveHook(action, args);
  if (isReplyTo(first, second)) return serveRoute(action, args, second);
  if (!isReplyTo(second, third)) return serveWebSocket(action, first as EventEmitter, second as FastifyRequest);
  // An error may come before the request has a scope, or after. It must reach the next error handler all the same.
  if (!hasOpenScope(third.request.raw)) throw first;
  return serveRoute(action, args, third);
}

function isReplyTo(request: unknown, reply: unknown): reply is FastifyReply {
  return isObject(reply) && reply.request === request;
}

function serveRoute(action: Action, args: unknown[], reply: FastifyReply): unknown {
  const lease = leaseFor(reply.request);
  let repliesLater = false;
  const call = (method: (...args: unknown[]) => unknown, controller: unknown): unknown => {
    const returned = method.apply(controller, args);
    repliesLater = returned === undefined;
    return returned;
  };
  // A plain method that returns nothing sends its own reply. Resolving before it has would send an empty one.
  const answer = (result: unknown): unknown => (repliesLater ? reply : result);
  return runWithReply(lease, reply, action.name, () => action.withMethod(lease.scope, call), answer, rethrow);
}

/** The request goes on when the method ends or, if it takes the hook's `done`, when it calls that. */
function serveHook(action: Action, args: unknown[]): Promise<unknown> {
  const [request, reply] = args;
  const lease = leaseFor(request as FastifyRequest);
  return new Promise((resolve, reject) => {
    args[args.length - 1] = (error?: unknown, payload?: unknown): void =>
      error ? reject(errorForFramework(action.name, error)) : resolve(payload);
    let callsDone = false;
    const call = (method: (...args: unknown[]) => unknown, controller: unknown): unknown => {
      const takesDone = method.length >= args.length;
      // Otherwise `done` would take the place of a parameter's default value.
      const returned = method.apply(controller, takesDone ? args : args.slice(0, -1));
      callsDone = takesDone && !isThenable(returned);
      return returned;
    };
    const work = (): unknown => action.withMethod(lease.scope, call);
    const goOn = (result: unknown): void => {
      if (!callsDone) resolve(result);
      if (lease.isResponding) return;
      // The next onResponse hook may need the scope too.
      lease.hold();
      lease.releaseSoon();
    };
    // The onRequestAbort hook gets no reply.
    if (!isReplyTo(request, reply)) return void lease.run(action.name, work, goOn, reject);

    const hasReplied = watchSending(reply);
    // Resolving with the reply waits until it is sent, and then Fastify runs no route.
    runWithReply(lease, reply, action.name, work, (result) => (hasReplied() ? resolve(reply) : goOn(result)), reject);
  });
}

/** The scope lasts as long as the socket, and is current in the socket's listeners. */
function serveWebSocket(action: Action, socket: EventEmitter, request: FastifyRequest): unknown {
  const lease = leaseFor(request);
  // The plugin handles a failure by closing the socket, and sends no answer.
  lease.isErrorHandled = () => true;
  // The response ends with the connection, which is before the socket tells its own listeners.
  lease.hold();
  socket.once('close', () => lease.releaseSoon());
  emitInScope(socket, exchangeOf(request.raw)!);
  return lease.run(action.name, () => action.call(lease.scope, [socket, request]));
}

function rethrow(error: Error): never {
  throw error;
}
