// What a scope's disposal has to wait for: constructions, hooks, disposers and `keepOpen`.
import { addToParent, assertOpen, isIdle, removeFromParent, type ScopeState, type Work } from './scope-state.js';

/** How much work has begun so far. */
export let workCount = 0;

export function beginWork(scope: ScopeState, task: Work['task'], origin?: unknown, result?: Work['result']): Work {
  const keepsOpen = task === 'keepOpen() work' || task === 'onStopping hook';
  const work = {
    scope,
    task,
    origin,
    result,
    keepsOpen,
    serial: ++workCount,
    isOver: false,
    end: undefined,
    signal: undefined,
  };
  (scope.work ??= new Set()).add(work);
  if (keepsOpen) scope.keptOpen++;
  addToParent(scope);
  return work;
}

/** Only the first call counts, since work may finish after disposal has given up on it. */
export function endWork(work: Work): void {
  const { scope } = work;
  if (work.isOver) return;
  work.isOver = true;
  scope.work!.delete(work);
  if (work.keepsOpen) scope.keptOpen--;
  work.signal?.();
  if (isIdle(scope)) removeFromParent(scope);
}

/** One promise for all who wait, made when the first asks. It never rejects. */
export function endOf(work: Work): Promise<void> {
  return (work.end ??= new Promise((resolve) => (work.isOver ? resolve() : (work.signal = resolve))));
}

/** What a start has under way in the scope, or may have. */
export function startingWorkOf({ work = new Set() }: ScopeState): Work[] {
  return [...work].filter(({ task }) => task === 'construction' || task === 'onStarted hook');
}

/** Holds off the disposal of the scope, and keeps it usable, until the result is called. */
export function holdOpen(scope: ScopeState): () => void {
  assertOpen(scope);
  return endWork.bind(undefined, beginWork(scope, 'keepOpen() work'));
}
