// A small order service. `npm start` sends it a few requests and exits; `npm start -- --serve` keeps it up.
// Read wiring.ts next, then app.ts.
import { once } from 'node:events';
import type { AddressInfo } from 'node:net';
import { createApp } from './app.js';
import { takeTour } from './tour.js';
import wireShop from './wiring.js';

const container = wireShop().build({ warnings: 'throw' }); // Any wiring mistake is reported here, before anything is constructed.
await container.start();

const server = createApp(container).listen(0, '127.0.0.1');
await once(server, 'listening');
const ordersUrl = `http://127.0.0.1:${(server.address() as AddressInfo).port}/orders`;
console.log(`The shop is at ${ordersUrl}`);

try {
  await takeTour(ordersUrl);
  if (process.argv.includes('--serve')) await serveUntilStopped();
} finally {
  // The server goes first, so that requests in flight finish while the singletons still work.
  console.log('\nClosing the server, then the container.');
  await once(server.close(), 'close');
  await container.dispose();
}

function serveUntilStopped(): Promise<unknown> {
  return new Promise((stop) => {
    process.on('SIGINT', stop).on('SIGTERM', stop);
    console.log(`
Still serving; Ctrl+C stops it. Try:
  curl ${ordersUrl} -H 'Payment-Method: invoice' -H 'Content-Type: application/json' -d '{"item":"saw","amount":60}'`);
  });
}
