import { use } from 'react';
import { fields, type Dependency, type Scope } from '../entries/index.js';
import { resolveNowOrLater } from '../protocol/scope-hold.js';
import { isThenable } from '../util/values.js';
import { Memory } from './memory.js';
import { useScope } from './scope-provider.js';

interface Box {
  readonly value: unknown;
}

type Outcome = Promise<Box> | { readonly error: unknown };

// React may render a component many times before it commits, and keeps no state for one that suspends at its first
// render. So an outcome is kept with its scope. That goes for a failure too, since React renders again to confirm it.
const outcomes = /* @__PURE__ */ new Memory<Outcome>();

/**
 * Resolves the dependency from the nearest scope, and suspends while it is awaited. All components in one scope get the
 * same value, even of a transient.
 *
 * @example const orders = useService(keyed(Orders, region));
 */
export function useService<T>(dependency: Dependency<T>): T {
  const scope = useScope();
  const outcome = outcomes.recall(scope, dependency, () => resolve(scope, dependency));
  if ('error' in outcome) throw outcome.error;
  return use(outcome).value as T;
}

function resolve(scope: Scope, dependency: Dependency): Outcome {
  try {
    // In a box, a service that is itself a promise cannot be taken for one that is still being built.
    const box = resolveNowOrLater(scope, fields({ value: dependency })) as Box | Promise<Box>;
    // React wants `use` called whether or not there is anything to wait for, and reads these two fields in place of waiting.
    return isThenable(box) ? box : Object.assign(Promise.resolve(box), { status: 'fulfilled', value: box });
  } catch (error) {
    return { error };
  }
}
