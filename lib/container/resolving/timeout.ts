import { invalidRegistration } from '../../services/errors.js';
import { hasOnly } from '../../util/options.js';
import { isObject } from '../../util/values.js';

/** A timer that is set for longer fires at once. */
const longestTimer = 2 ** 31 - 1;

/** The limit that the options of `start` or `dispose` give, if any. */
export function timeoutIn(call: string, options: unknown): number | undefined {
  // A bound method may serve as a listener, and then gets a signal's name, an event, an error or the exit code 0.
  const isMeant = isObject(options)
    ? !Object.getPrototypeOf(Object.getPrototypeOf(options) ?? Object.prototype) || 'timeoutMs' in options
    : typeof options === 'number' && options !== 0;
  if (!isMeant) return undefined;
  const { timeoutMs = Infinity } = options as { timeoutMs?: unknown };
  if (!hasOnly(options, ['timeoutMs']) || typeof timeoutMs !== 'number' || !(timeoutMs >= 0)) {
    throw invalidRegistration(`${call}() takes only { timeoutMs }, a number of milliseconds from 0 up.`);
  }
  return timeoutMs > longestTimer ? undefined : timeoutMs;
}
