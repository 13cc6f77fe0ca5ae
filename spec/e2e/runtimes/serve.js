// Serves the app on loopback under Bun or Deno, and prints its port.
import app from './app.js';

const { Bun, Deno } = globalThis;
const loopback = { hostname: '127.0.0.1', port: 0 };

if (Bun) console.log(String(Bun.serve({ ...loopback, fetch: app.fetch }).port));
else Deno.serve({ ...loopback, onListen: ({ port }) => console.log(String(port)) }, app.fetch);
