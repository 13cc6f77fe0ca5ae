// Serves the bundled app on loopback under workerd, and prints its port. Miniflare stops workerd when this process ends.
import { Miniflare } from 'miniflare';

const miniflare = new Miniflare({
  host: '127.0.0.1',
  port: 0,
  // Otherwise Miniflare fetches sample request data from the network.
  cf: false,
  modules: true,
  scriptPath: 'worker.js',
  compatibilityDate: '2025-01-01',
  // This gives node:async_hooks, and no other module of Node's.
  compatibilityFlags: ['nodejs_als'],
});
console.log((await miniflare.ready).port);
