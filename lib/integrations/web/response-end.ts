import type { IncomingMessage, ServerResponse } from 'node:http';
import type { Socket } from 'node:net';
import { setImmediate } from 'node:timers';

// One listener for each connection, however many requests a client sends down it at once.
const waitingOn = new WeakMap<Socket, Set<() => void>>();

/** Calls back when the response is sent, or can no longer be sent: never at once, and maybe more than once. */
export function onResponseEnd(request: IncomingMessage, response: ServerResponse, end: () => void): void {
  const socket = request.socket as (Socket & { server?: unknown }) | undefined;
  // Earlier middleware may have taken so long that the events are past.
  if (response.destroyed || socket?.destroyed) return void setImmediate(end);

  response.on('close', end);
  if (!socket?.server) {
    // It is the server that emits 'close', so a response made without one, as serverless hosts do, only finishes.
    response.on('finish', () => setImmediate(end));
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
