// What `build({ observe })` is told.
import { Pending, whenReady } from '../../lifetimes/pending.js';
import { isThenable } from '../../util/values.js';
import type { Scope } from '../contracts.js';
import { titleOf } from '../registering/definition.js';
import type { Construction } from './construction.js';
import { isGiven } from './runtime.js';
import type { Stopwatch } from './stopwatch.js';

/** Leaves a resolve that a construction's own code makes, and the wait for its result, out of that construction's time. */
export function untimed(stopwatch: Stopwatch, resolve: () => unknown): unknown {
  const resume = (outcome: unknown): unknown => (stopwatch.resume(), outcome);
  let value;
  stopwatch.pause();
  try {
    value = resolve();
  } catch (error) {
    throw resume(error);
  }
  return Pending.is(value) ? whenReady(value, resume, resume) : resume(value);
}

let isReporting = false;

/** Tells the observer of a construction that has ended, unless it failed before its own code began. */
export function report({ cell, scope, stopwatch, nextStep }: Construction, hasFailed: boolean, error: unknown): void {
  const { definition, lifetime } = cell.node.component;
  // An observer that resolves a transient, such as a logger, would be told of that without end.
  if (isReporting || !nextStep || isGiven(definition) || definition.kind === 'selector') return;
  const { engine } = scope.runtime;
  const { observe } = engine;
  const logFailure = (failure: unknown): void => console.error('The observer given to build() failed:', failure);
  isReporting = true;
  try {
    const about = { name: titleOf(definition), lifetime, scope: engine.handleOf(scope) as Scope, ms: stopwatch!.ms };
    const result: unknown = observe!(hasFailed ? { ...about, error } : about);
    if (isThenable(result)) result.then(undefined, logFailure);
  } catch (failure) {
    logFailure(failure);
  }
  isReporting = false;
}
