import type { IncomingMessage, ServerResponse } from 'node:http';
import type { Http2ServerResponse } from 'node:http2';
import type { Socket } from 'node:net';

// One listener for each connection, however many requests a client sends down it at once.
const waitingOn = new WeakMap<Socket, Set<() => void>>();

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
  // Earlier middleware may have taken so long that the events are past.
  if (response.destroyed || socket?.destroyed) return void later(end);

  if (request.httpVersionMajor === 2) {
    // After a HEAD request, the response emits 'close' only if someone ends it, which an event stream never does.
    const { stream } = response as Partial<Pick<Http2ServerResponse, 'stream'>>;
    if (stream) return void stream.on('close', end);
  }

  response.on('close', end);
  if (!socket?.server) {
    // It is the server that emits 'close', so a response made without one, as serverless hosts do, only finishes.
    response.on('finish', () => later(end));
  } else if (!response.socket) {
    // A pipelined response that still waits for its turn gets no event when the connection drops.
    const waiting = waitersOf(socket).add(end);
    response.on('close', () => waiting.delete(end));
  }
}

function waitersOf(socket: Socket): Set<() => void> {
  const known = waitingOn.get(socket);
  if (known) return known;
  const waiting = new Set<() => void>();
  waitingOn.set(socket, waiting);
  socket.once('close', () => waiting.forEach((end) => end()));
  return waiting;
}
