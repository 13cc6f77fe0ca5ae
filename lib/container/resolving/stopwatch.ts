/** Adds up the time of a construction's own code. It stands still at first, and while any pause lasts. */
export class Stopwatch {
  ms = 0;
  #pauses = 1;
  #since = 0;

  resume(): void {
    if (--this.#pauses === 0) this.#since = performance.now();
  }

  pause(): void {
    if (this.#pauses++ === 0) this.ms += performance.now() - this.#since;
  }
}
