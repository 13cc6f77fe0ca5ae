import { hasMethods, objectsWithin } from './cache/contents.js';

/** The abort signals among a call's arguments, including one in an options object or a `Request`. */
export function signalsAmong(args: readonly unknown[]): AbortSignal[] {
  return objectsWithin(args)
    .map((object) => ('bodyUsed' in object && 'signal' in object ? object.signal : object))
    .filter(isAbortSignal);
}

/** A signal is known by its members, because it may come from another realm or from a polyfill. */
function isAbortSignal(value: unknown): value is AbortSignal {
  return typeof value === 'object' && value !== null && 'aborted' in value && hasMethods(value, 'addEventListener');
}

export function isAborted(signal: AbortSignal): boolean {
  return signal.aborted;
}

// Each signal gets one listener for all waits, because Node warns of a leak when a signal has more than ten.
const waitsOfSignals = new WeakMap<AbortSignal, Set<() => void>>();

function endWaits(this: AbortSignal): void {
  for (const endWait of waitsOfSignals.get(this) ?? []) endWait();
}

function onAbort(signal: AbortSignal, listener: () => void): () => void {
  const waits = waitsOfSignals.get(signal) ?? new Set();
  if (waits.size === 0) signal.addEventListener('abort', endWaits);
  waitsOfSignals.set(signal, waits.add(listener));
  return () => {
    waits.delete(listener);
    if (waits.size === 0) signal.removeEventListener('abort', endWaits);
  };
}

/** Waits for the promise, but rejects with a signal's reason as soon as one is aborted. */
export async function unlessAborted<T>(promise: Promise<T>, signals: readonly AbortSignal[]): Promise<T> {
  let wake!: () => void;
  const abortion = new Promise<void>((resolve) => (wake = resolve));
  const removers = signals.map((signal) => onAbort(signal, wake));
  try {
    if (!signals.some(isAborted)) await Promise.race([promise, abortion]);
  } finally {
    for (const remove of removers) remove();
  }
  const aborted = signals.find(isAborted);
  if (aborted) throw aborted.reason ?? new DOMException('This operation was aborted', 'AbortError');
  return promise;
}
