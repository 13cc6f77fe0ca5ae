// A service with tenants, HTTP requests and background jobs, which starts in order and stops in bounded time. It plays a
// short demo against itself; with `--serve` it works until you stop it. Read wiring.ts next.
import { playDemo } from './demo.js';
import { Server } from './server.js';
import { Settings } from './settings.js';
import wireWorker from './wiring.js';

const container = wireWorker().build({ warnings: 'throw' });
const { startupMs, shutdownMs } = container.resolve(Settings);
const isDemo = !process.argv.includes('--serve');
let isStopping = false;

async function stop(reason: string, exitCode: number): Promise<void> {
  if (isStopping) return;
  isStopping = true;
  console.log(reason);
  try {
    // This one call stops the server and the timers, waits for requests and jobs, and then closes the pool.
    await container.dispose({ timeoutMs: shutdownMs });
  } catch (error) {
    console.log((error as AggregateError).message);
    // The demo's stuck job is part of the show.
    if (!isDemo) exitCode = 1;
  }
  console.log('Stopped.');
  // Whatever disposal gave up on may still hold a socket or a timer.
  process.exit(exitCode);
}

// These come first, since a signal may arrive during the start.
for (const signal of ['SIGTERM', 'SIGINT']) process.on(signal, () => void stop(`Got ${signal}.`, 0));

try {
  await container.start({ timeoutMs: startupMs });
  if (isDemo) await playDemo(container.resolve(Server).url);
} catch (error) {
  await stop((error as Error).message, 1);
}
