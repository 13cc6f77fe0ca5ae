/** Results go here, so that no compiler can leave their making out. */
export const sink = new Array(8).fill(null);

async function millisecondsFor(batch, size) {
  const start = performance.now();
  await batch(size);
  return performance.now() - start;
}

/**
 * Nanoseconds for one operation, in the fastest slice of 10 to 20 ms. A slice is long enough to hold its share of
 * garbage collections, and the fastest is the one that other work on the machine has disturbed least.
 */
async function warmThenTime(batch) {
  let size = 1;
  for (const warm = performance.now() + 400; performance.now() < warm;) {
    if ((await millisecondsFor(batch, size)) < 10) size *= 2;
  }
  let fastest = Infinity;
  for (const end = performance.now() + 500; performance.now() < end;) {
    fastest = Math.min(fastest, await millisecondsFor(batch, size));
  }
  return (fastest * 1e6) / size;
}

export function time(operation) {
  return warmThenTime((size) => {
    for (let turn = 0; turn < size; turn++) sink[turn & 7] = operation(turn);
  });
}

export function timeAsync(operation) {
  return warmThenTime(async (size) => {
    for (let turn = 0; turn < size; turn++) sink[turn & 7] = await operation(turn);
  });
}

export function heapInUse() {
  globalThis.gc();
  globalThis.gc();
  return process.memoryUsage().heapUsed;
}
