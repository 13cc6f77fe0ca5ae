// The child process: runs the workload named on the command line, and prints a `Measure`. Needs --expose-gc.
import { setImmediate as nextTurn } from 'node:timers/promises';
import { newBuilder, tally } from './wiring.js';
import { leaking, workloads } from './workloads.js';

export interface Measure {
  /** Bytes in use after each quarter of the requests. */
  heap: number[];
  disposals: number;
}

const name = process.argv[2]!;
const { requests, prepare } = name === 'leaking' ? leaking : workloads[name]!;
const builder = newBuilder();
const serve = prepare(builder);
const container = builder.build({ warnings: 'ignore' });

const heap: number[] = [];
for (let request = 0; request < requests; request++) {
  await serve(container, request);
  // What a WeakRef points to is kept until the event loop turns, as it does in a server.
  if ((request + 1) % 500 === 0) await nextTurn();
  if ((request + 1) % (requests / 4) === 0) {
    gc!();
    await nextTurn();
    gc!();
    heap.push(process.memoryUsage().heapUsed);
  }
}
console.log(JSON.stringify({ heap, disposals: tally.disposals } satisfies Measure));
// Last, so that the container is alive at each measurement.
await container.dispose();
