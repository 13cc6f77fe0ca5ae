// They are taken now, because the end of a scope must not wait for a timer that a test has faked since.
export const { setTimeout: setRealTimeout, clearTimeout: clearRealTimeout } = globalThis;

// Both are in milliseconds.
const patience = 5000;
const interval = 20;

/**
 * Calls back once `isDone` is true, or after five seconds. It is for work that needs the scope, but whose end no event
 * tells of, and which may never end: an error handler's answer to a client that has gone, or a body's clean-up.
 */
export function waitPatiently(isDone: () => boolean, then: () => void, timeLeft = patience): void {
  if (timeLeft <= 0 || isDone()) then();
  else setRealTimeout(() => waitPatiently(isDone, then, timeLeft - interval), interval);
}

/** The same for work that has a promise. It calls back once. */
export function awaitPatiently(work: Promise<unknown>, then: () => void): void {
  let timer: ReturnType<typeof setRealTimeout>;
  const late = new Promise((resolve) => (timer = setRealTimeout(resolve, patience)));
  const stop = (): void => {
    clearRealTimeout(timer);
    then();
  };
  Promise.race([work, late]).then(stop, stop);
}
