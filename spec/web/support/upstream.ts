import { once } from 'node:events';
import { createServer, type AddressInfo } from 'node:net';
import { someTurns } from './client.js';

/** What `fetch` accepts from a server, and `new Response()` does not. */
export const oddStatusLines = { 'the status 999': '999 Request denied', 'an accent in its reason': '200 Très bien' };

/** Runs the work beside a server on loopback, which answers with the status line, and with a body in two parts. */
export async function withUpstream(statusLine: string, work: (url: string) => Promise<void>): Promise<void> {
  const server = createServer((socket) => {
    socket.once('data', () => {
      socket.write(`HTTP/1.1 ${statusLine}\r\nConnection: close\r\nContent-Length: 10\r\n\r\nfirst `, 'latin1');
      void someTurns().then(() => socket.end('last'));
    });
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  try {
    await work(`http://127.0.0.1:${(server.address() as AddressInfo).port}/`);
  } finally {
    server.close();
  }
}
