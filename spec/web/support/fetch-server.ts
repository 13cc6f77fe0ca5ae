import { once } from 'node:events';
import { createServer } from 'node:http';
import { getRequestListener } from '@hono/node-server';
import type { App } from './framework.js';

/** Serves a Fetch handler on loopback, as `@hono/node-server` does for users. */
export async function serveFetch(fetch: Parameters<typeof getRequestListener>[0]): Promise<App> {
  const { Request, Response } = globalThis;
  const server = createServer(getRequestListener(fetch)).listen(0, '127.0.0.1');
  await once(server, 'listening');
  return {
    server,
    async close() {
      await once(server.close(), 'close');
      // The server replaces these globals with its own, which other specs must not get.
      Object.defineProperties(globalThis, { Request: { value: Request }, Response: { value: Response } });
    },
  };
}
