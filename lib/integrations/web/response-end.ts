import type { IncomingMessage, ServerResponse } from 'node:http';
import type { Socket } from 'node:net';
import { setImmediate } from 'node:timers';

// One listener for each connection, however many requests a client sends down it at once.
const waitingOn = new WeakMap<Socket, Set<() => void>>();

/** Resolves once the response is sent, or can no longer be sent. */
export function responseEnd(request: IncomingMessage, response: ServerResponse): Promise<void> {
  const { socket } = request;
  // Earlier middleware may have taken so long that the events are past.
  if (response.destroyed || socket?.destroyed) return Promise.resolve();

  return new Promise((resolve) => {
    // A pipelined response that still waits for its turn gets no event when the connection drops.
    const waiting = typeof socket?.once === 'function' ? waitersOf(socket) : undefined;
    const end = (): void => {
      waiting?.delete(end);
      resolve();
    };
    waiting?.add(end);
    response.once('close', end);
    // It is the server that emits 'close', so a response made without one, as serverless hosts do, only finishes.
    response.once('finish', () => setImmediate(end));
  });
}

function waitersOf(socket: Socket): Set<() => void> {
  const known = waitingOn.get(socket);
  if (known) return known;
  const waiting = new Set<() => void>();
  waitingOn.set(socket, waiting);
  socket.once('close', () => waiting.forEach((end) => end()));
  return waiting;
}
