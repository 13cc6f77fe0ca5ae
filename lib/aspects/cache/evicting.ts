import type { Invocation } from '../../entries/index.js';
import { isGenerator, observeGenerator } from '../call-end.js';
import { watchQuery } from '../lazy-query.js';
import { isLazyQuery, isPromise } from '../promises.js';

/**
 * Proceeds, and evicts once the method's work has succeeded. For a lazy query or a generator, that is later than the
 * method's return. A caller who awaits the work also waits for the eviction.
 */
export function proceedAndEvict(invocation: Invocation, evict: () => Promise<void> | undefined): unknown {
  // The method's work is done, so its caller must get the result. The failed eviction has been reported already.
  const evictWithoutRejecting = (): Promise<void> | undefined => evict()?.catch(() => {});
  const evictAfter = async (work: Promise<unknown>): Promise<unknown> => {
    const value = await work;
    await evictWithoutRejecting();
    return value;
  };

  const result = invocation.proceed();
  if (isPromise(result)) return evictAfter(result);
  if (isLazyQuery(result)) {
    return watchQuery(result, invocation.proceed, {
      onAwaited: (query) => evictAfter(query.result),
      onRunByMember: evictAfter,
    });
  }
  if (isGenerator(result))
    return observeGenerator(result, (end) => end.outcome === 'success' && evictWithoutRejecting());
  void evictWithoutRejecting();
  return result;
}
