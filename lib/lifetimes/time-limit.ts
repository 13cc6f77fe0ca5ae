// How `dispose({ timeoutMs })` bounds each wait, in the scope and its descendants.
import { TenonError } from '../services/errors.js';
import { quote } from '../util/names.js';
import { isWithin, lineOf, scopeDisposed, type ScopeState, type TimeLimit, type Work } from './scope-state.js';
import { endOf, endWork, workCount } from './work.js';

/** The waits under way, each with what starts its clock. A limit may come after the disposal has begun. */
const waits = new Map<(limit: TimeLimit) => void, Work>();

export function setTimeLimit(scope: ScopeState, ms: number, nameOrigin: TimeLimit['nameOrigin']): void {
  const limit = (scope.limit = { ms, nameOrigin, overdue: 0, failures: scope.limit?.failures ?? [] });
  waits.forEach((work, startClock) => isWithin(work.scope, scope) && startClock(limit));
}

/** Such as `the disposer of Pool`. */
export function describeWork({ task, origin, scope: { tag } }: Work, nameOrigin: TimeLimit['nameOrigin']): string {
  const what = origin ? `the ${task} of ${nameOrigin(origin as never)}` : task;
  return tag === undefined ? what : `${what}, in the scope ${quote(tag)}`;
}

/**
 * Lets the disposal of `waiter` wait until the work ends, or is given up on.
 *
 * @param isBackground The work is not something that the disposal began, and a new `onStopping` hook may be what ends it.
 */
export async function waitForWork(waiter: ScopeState, work: Work, isBackground?: boolean): Promise<void> {
  const timers: ReturnType<typeof setTimeout>[] = [];
  const startClock = (limit: TimeLimit): void => {
    const begunSoFar = workCount;
    const giveUp = (): void => {
      if (work.isOver) return;
      // Such work runs side by side, so a thousand stuck requests use up one wait, and not a thousand.
      if (isBackground && work.serial > limit.overdue) limit.overdue = begunSoFar;
      const text = `Gave up after ${limit.ms} ms on ${describeWork(work, limit.nameOrigin)}.`;
      const error = new TenonError('timed-out', text);
      (waiter.failures ??= []).push(error);
      limit.failures.push(error);
      endWork(work);
      work.result?.settle(true, scopeDisposed());
    };
    timers.push(setTimeout(giveUp, isBackground && work.serial <= limit.overdue ? 0 : limit.ms));
  };
  for (const { limit } of lineOf(work.scope)) if (limit) startClock(limit);
  waits.set(startClock, work);
  await new Promise<void>((resolve) => {
    if (isBackground) waiter.wake = resolve;
    void endOf(work).then(resolve);
  });
  waits.delete(startClock);
  for (const timer of timers) clearTimeout(timer);
}
