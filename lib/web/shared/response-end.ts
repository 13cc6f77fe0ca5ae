import type { IncomingMessage, ServerResponse } from 'node:http';
import type { Http2ServerResponse } from 'node:http2';
import type { Socket } from 'node:net';
import { closeQueuedResponse } from './node-patches.js';

// One listener for each connection, however many requests a client sends down it at once.
const queues = new WeakMap<Socket, Set<ServerResponse>>();

/**
 * Calls back when Node's response is sent, or can no longer be sent: never at once, and maybe more than once.
 *
 * @param later Runs a function in a later turn. It is passed in, since the Hono entry must not load Node's timers.
 */
export function onResponseEnd(
  request: IncomingMessage,
  response: ServerResponse,
  end: () => void,
  later: (work: () => void) => unknown,
): void {
  const socket = request.socket as (Socket & { server?: unknown }) | undefined;
  const isQueued = !response.socket && request.httpVersionMajor === 1 && !!socket?.server;
  // Earlier middleware may have taken so long that the events are past.
  if (response.destroyed || socket?.destroyed) {
    if (isQueued) later(() => closeQueuedResponse(response));
    return void later(end);
  }

  if (request.httpVersionMajor === 2) {
    // After a HEAD request, the response emits 'close' only if someone ends it, which an event stream never does.
    const { stream } = response as Partial<Pick<Http2ServerResponse, 'stream'>>;
    if (stream) return void stream.on('close', end);
  }

  const queue = isQueued ? queueOf(socket).add(response) : undefined;
  response.on('close', () => {
    queue?.delete(response);
    end();
  });
  // It is the server that emits 'close', so a response made without one, as serverless hosts do, only finishes.
  if (!socket?.server) response.on('finish', () => later(end));
}

/** The pipelined responses that wait for their turn on a connection. */
function queueOf(socket: Socket): Set<ServerResponse> {
  const known = queues.get(socket);
  if (known) return known;
  const queue = new Set<ServerResponse>();
  queues.set(socket, queue);
  socket.once('close', () => queue.forEach(closeQueuedResponse));
  return queue;
}
