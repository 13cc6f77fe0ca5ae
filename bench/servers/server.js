// One server under test, started by run.js with a framework and a wiring. It reports its CPU time when asked.
import { executionAsyncResource } from 'node:async_hooks';
import { once } from 'node:events';
import { units } from './services.js';
import { wirings } from './wirings.js';

// If a full garbage collection finds none of the objects that `process.nextTick` makes, that function is about twice as
// slow from then on, which costs a Fastify request 8%. Whether one happens during start-up is chance, so every server
// keeps such an object.
process.nextTick(() => (globalThis.keptTick = executionAsyncResource()));
await new Promise((resolve) => setImmediate(resolve));

const [framework, wiring] = process.argv.slice(2);
const { default: createApp } = await import(framework);
const app = createApp();
await wirings[wiring].wire(framework, app);

let server;
if (framework === 'fastify') {
  await app.listen({ host: '127.0.0.1', port: 0 });
  server = app.server;
} else {
  server = app.listen(0, '127.0.0.1');
  await once(server, 'listening');
}

process.on('message', () => {
  const { user, system } = process.cpuUsage();
  process.send({ microseconds: user + system, ...units });
});
process.on('disconnect', () => process.exit());
process.send({ port: server.address().port });
