import { LRUCache } from 'lru-cache';
import type { Invocation } from '../../entries/index.js';
import { requestHost } from '../../protocol/web-host.js';
import { isLazyQuery, isPromise } from '../promises.js';
import { outcomeOfError, outcomeOfValue, waitForRuns, type RunOutcome } from './shared-run.js';

/** A call that found no result, and must join a run or start one. */
export interface Miss {
  readonly invocation: Invocation;
  readonly key: string;
  readonly tags: readonly string[];
  /** The mark's `seconds`, in milliseconds. */
  readonly lifeMs: number;
  /** How long this result is kept here. With 0, only concurrent callers share it. */
  lifeOf(this: void, result: unknown): number;
  run(this: void): unknown;
  /** Goes through the cache again from the start. */
  startOver(this: void): unknown;
}

/** A kept result. It holds no promise, because a promise keeps alive the current scope of the call that made it. */
export interface Result {
  readonly value: unknown;
  readonly isAsync: boolean;
  readonly startedAt: number;
  readonly expiresAt: number;
}

interface Run {
  readonly outcome: Promise<RunOutcome>;
  readonly joinableUntil: number;
}

interface Entry {
  readonly tags: readonly string[];
  result?: Result;
  /** The newest run, while it is under way. */
  run?: Run;
}

// Others wait for a run for the mark's `seconds`, so that one which hangs does not block its key. This stands in for 0.
const joinableMsWithoutLife = 10_000;
const longestJoinableMs = 60_000;

/**
 * The results and the runs under way in this process. Both are entries of one bounded list, and a tag is known only
 * while an entry has it, so nothing here grows beyond `maxEntries`.
 */
export class MemoryCache {
  readonly #entries: LRUCache<string, Entry>;
  readonly #keysByTag = new Map<string, Set<string>>();
  /** The methods on the call stack. They have no entry yet, but what they call may already evict their tags. */
  readonly #starting: { readonly tags: readonly string[]; isEvicted: boolean }[] = [];

  constructor(maxEntries: number) {
    this.#entries = new LRUCache({
      // `max` would allocate every slot at once, which is dear for an interceptor that is made per instance.
      maxSize: maxEntries,
      sizeCalculation: () => 1,
      dispose: ({ tags }, key) => this.#forgetTags(key, tags),
    });
  }

  find(key: string): Result | undefined {
    const result = this.#entries.get(key)?.result;
    return result && performance.now() < result.expiresAt ? result : undefined;
  }

  joinOrRun(miss: Miss): unknown {
    const run = this.#joinableRun(miss);
    return run ? this.#join(run, miss) : this.#run(miss);
  }

  #joinableRun({ key }: Miss): Run | undefined {
    const run = this.#entries.get(key)?.run;
    return run && performance.now() < run.joinableUntil ? run : undefined;
  }

  /**
   * Waits for another caller's run. It may hang, or be waiting for this very call, as when a method calls itself. So
   * when its time is up, one of those who wait starts a new run, and the rest take the outcome that comes first.
   */
  async #join(first: Run, miss: Miss): Promise<unknown> {
    const joined: Run[] = [];
    for (let run: Run | undefined = first; run && !joined.includes(run); run = this.#joinableRun(miss)) {
      joined.push(run);
      const outcomes = joined.map(({ outcome }) => outcome);
      const outcome = await waitForRuns(outcomes, run.joinableUntil - performance.now(), miss.invocation);
      if (outcome?.kind === 'value') return outcome.value;
      if (outcome?.kind === 'error') throw outcome.error;
      if (outcome) return outcome.kind === 'single-use' ? miss.invocation.proceed() : miss.startOver();
    }
    return this.#run(miss);
  }

  #run(miss: Miss): unknown {
    const startedAt = performance.now();
    const start = { tags: miss.tags, isEvicted: false };
    let result: unknown;
    this.#starting.push(start);
    try {
      result = miss.run();
    } finally {
      this.#starting.pop();
    }
    if (start.isEvicted || isLazyQuery(result)) return result;
    if (isPromise(result)) return this.#share(result, miss, startedAt);
    const lifeMs = outcomeOfValue(result, miss.invocation).kind === 'value' ? miss.lifeOf(result) : 0;
    if (lifeMs > 0) {
      this.#entryFor(miss).result = { value: result, isAsync: false, startedAt, expiresAt: performance.now() + lifeMs };
    }
    return result;
  }

  evict(tags: readonly string[]): void {
    for (const tag of tags) {
      for (const key of this.#keysByTag.get(tag) ?? []) this.#entries.delete(key);
      for (const start of this.#starting) start.isEvicted ||= start.tags.includes(tag);
    }
  }

  clear(): void {
    this.#entries.clear();
    for (const start of this.#starting) start.isEvicted = true;
  }

  async #share(promise: Promise<unknown>, miss: Miss, startedAt: number): Promise<unknown> {
    const entry = this.#entryFor(miss);
    let tellOthers!: (outcome: RunOutcome) => void;
    const run = (entry.run = {
      outcome: new Promise<RunOutcome>((resolve) => (tellOthers = resolve)),
      joinableUntil: startedAt + Math.min(miss.lifeMs || joinableMsWithoutLife, longestJoinableMs),
    });
    requestHost()?.waitUntil(run.outcome);

    let outcome: RunOutcome = { kind: 'abandoned' };
    try {
      const value = await promise;
      outcome = outcomeOfValue(value, miss.invocation);
      // A run that a newer one has overtaken still counts, or a method slower than its `seconds` would never be kept.
      const isNewest = !entry.result || entry.result.startedAt <= startedAt;
      const lifeMs = outcome.kind === 'value' ? miss.lifeOf(value) : 0;
      if (lifeMs > 0 && isNewest)
        entry.result = { value, isAsync: true, startedAt, expiresAt: performance.now() + lifeMs };
      return value;
    } catch (error) {
      outcome = outcomeOfError(error, miss.invocation);
      throw error;
    } finally {
      if (entry.run === run) entry.run = undefined;
      // An evicted entry is no longer in the list, so nobody finds what was just put into it.
      if (!entry.run && !entry.result && this.#entries.peek(miss.key) === entry) this.#entries.delete(miss.key);
      tellOthers(outcome);
    }
  }

  #entryFor({ key, tags }: Miss): Entry {
    const known = this.#entries.peek(key);
    if (known?.tags.length === tags.length && known.tags.every((tag, position) => tag === tags[position])) return known;
    const entry: Entry = { tags };
    this.#entries.set(key, entry);
    for (const tag of tags) this.#keysByTag.set(tag, (this.#keysByTag.get(tag) ?? new Set<string>()).add(key));
    return entry;
  }

  #forgetTags(key: string, tags: readonly string[]): void {
    for (const tag of tags) {
      const keys = this.#keysByTag.get(tag);
      if (keys?.delete(key) && keys.size === 0) this.#keysByTag.delete(tag);
    }
  }
}
