/** Results go here, so that no compiler can leave their making out. */
export const sink = new Array(8).fill(null);

async function nanosecondsEach(batch, milliseconds) {
  const start = performance.now();
  let count = 0;
  let elapsed = 0;
  for (let size = 1; elapsed < milliseconds; elapsed = performance.now() - start) {
    await batch(size);
    count += size;
    if (elapsed < milliseconds / 50) size *= 2;
  }
  return (elapsed * 1e6) / count;
}

async function warmThenTime(batch) {
  await nanosecondsEach(batch, 400);
  return nanosecondsEach(batch, 400);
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
