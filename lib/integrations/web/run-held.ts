import { setImmediate as nextTurn } from 'node:timers/promises';
import { TenonError, type Scope } from '../../index.js';
import { runInScope } from '../node/ambient.js';

/**
 * Runs a user's `setup` or controller with the scope current, and keeps the scope open meanwhile.
 *
 * @param name What messages call the work.
 */
export function runHeld<T>(scope: Scope, name: string, work: () => T): Promise<Awaited<T>> {
  return new Promise((resolve, reject) => {
    const held = scope.keepOpen(async () => {
      const outcome = runInScope(scope, () => attempt(name, work));
      await outcome.then(resolve, reject);
      // The framework passes the outcome to an error handler or serializer next, which may use the scope too.
      await nextTurn();
    });
    held.catch((cause: unknown) => {
      const text = `The request ended, and its scope was disposed, before ${name} could start.`;
      const remedy = 'To go on after a client hangs up, move earlier async steps into setup or handle().';
      reject(new TenonError('scope-disposed', `${text}\n${remedy}`, { cause }));
    });
  });
}

async function attempt<T>(name: string, work: () => T): Promise<Awaited<T>> {
  try {
    return await work();
  } catch (error) {
    // Both frameworks take a falsy error for success, and would let the request through.
    if (error) throw error;
    throw new TenonError('activation-failed', `${name} failed without an error.\nThrow, or reject with, an Error.`);
  }
}
