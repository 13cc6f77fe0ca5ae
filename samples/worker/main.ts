// A queue worker that shuts down gracefully. It works for a moment, and then sends itself SIGTERM; with `--serve` it
// works until you stop it. Read wiring.ts next, then worker.ts.
import { setTimeout as sleep } from 'node:timers/promises';
import wireWorker from './wiring.js';
import { Worker } from './worker.js';

const container = wireWorker().build({ warnings: 'throw' });
await container.start();

const signal = new Promise<string>((stop) => process.once('SIGTERM', stop).once('SIGINT', stop));
container.resolve(Worker).start();

if (!process.argv.includes('--serve')) {
  await sleep(300);
  process.kill(process.pid, 'SIGTERM');
}

console.log(`Got ${await signal}.`);
// This one call stops the worker, waits for its jobs, and then closes the pool.
await container.dispose();
console.log('Stopped.');
