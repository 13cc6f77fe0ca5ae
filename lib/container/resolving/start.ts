// What `start()` does: it builds, and then runs the `onStarted` hooks.
import { callAwaitedCode } from '../../lifetimes/awaited-code.js';
import { gather, promiseIfPending, whenReady } from '../../lifetimes/pending.js';
import { lineOf, type StartUnderWay } from '../../lifetimes/scope-state.js';
import { describeWork } from '../../lifetimes/time-limit.js';
import { beginWork, endOf, endWork, startingWorkOf } from '../../lifetimes/work.js';
import { TenonError, textOf } from '../../services/errors.js';
import { serviceNameOf, titleOf, type Definition } from '../registering/definition.js';
import { running } from './construction.js';
import type { State } from './runtime.js';
import { apartFromCaller } from './slots.js';

interface DueHook {
  readonly definition: Definition;
  readonly instance: unknown;
  readonly hook: (instance: unknown) => unknown;
  run?: Promise<void> | undefined;
}

/** The starting of one scope. After a failure it may be tried again, and then does only what is left. */
class Start implements StartUnderWay {
  failure: StartUnderWay['failure'];
  /** In the order in which their instances were finished, which puts dependencies first. */
  readonly #due = new Set<DueHook>();
  /** Calls that overlap share it. */
  #attempt: Promise<void> | undefined;
  #interrupt: (() => void) | undefined;

  constructor(readonly scope: State) {}

  addHooks(definition: Definition, instance: unknown): void {
    for (const hook of definition.starters!) this.#due.add({ definition, instance, hook });
  }

  halt(error: unknown): void {
    this.failure ??= { error };
    this.#interrupt?.();
  }

  /** `build` resolves each of the scope's services, and gives the values, which may be pending. */
  async run(build: () => unknown[], timeoutMs: number | undefined): Promise<void> {
    const timer = timeoutMs === undefined ? undefined : setTimeout(() => this.#timeOut(timeoutMs), timeoutMs);
    try {
      await (this.#attempt ??= apartFromCaller(this.scope, () => this.#try(build)).finally(() => this.#end()));
    } finally {
      clearTimeout(timer);
    }
  }

  async #try(build: () => unknown[]): Promise<void> {
    const halted = new Promise<void>((resolve) => (this.#interrupt = resolve));
    this.failure = undefined;
    for (const each of lineOf(this.scope)) (each.starts ??= new Set()).add(this);
    try {
      // The values are dropped, since a promise would wait for one that is a thenable.
      const built = promiseIfPending(whenReady(gather(this.#build(build)), () => {}));
      if (built) await Promise.race([halted, built as Promise<void>]);
      for (const due of this.#due) {
        if (this.failure) break;
        // An attempt that timed out may have left it running.
        await Promise.race([halted, (due.run ??= this.#runHook(due).finally(() => (due.run = undefined)))]);
      }
    } catch (error) {
      this.halt(error);
    }
    if (!this.failure) return;
    const { error } = this.failure as { error: unknown };
    // A failure reaches one more consumer at each microtask. The next attempt must not join those that it has yet to reach.
    for (let seen; seen !== (seen = running.failedCount);) await halted;
    throw error;
  }

  #build(build: () => unknown[]): unknown[] {
    const { depth, construction, start } = running;
    Object.assign(running, { depth: depth + 1, construction: undefined, start: this });
    try {
      return build();
    } finally {
      Object.assign(running, { depth, construction, start });
    }
  }

  async #runHook(due: DueHook): Promise<void> {
    const { definition, instance, hook } = due;
    const work = beginWork(this.scope, 'onStarted hook', definition);
    try {
      await callAwaitedCode(this.scope, hook, instance);
      this.#due.delete(due);
    } catch (cause) {
      const text = `Starting ${titleOf(definition)} failed: ${textOf(cause)}`;
      throw new TenonError('activation-failed', text, { path: [serviceNameOf(definition)], cause });
    } finally {
      endWork(work);
    }
  }

  #timeOut(timeoutMs: number): void {
    // The oldest work comes first, and the rest mostly waits for that. It may be an ancestor's, such as a singleton.
    const pending = lineOf(this.scope)
      .flatMap(startingWorkOf)
      .sort((first, second) => first.serial - second.serial);
    const lines = pending.slice(0, 10).map((work) => `\n  ${describeWork(work, titleOf)}`);
    if (pending.length > 10) lines.push(`\n  and ${pending.length - 10} more`);
    this.halt(new TenonError('timed-out', `start() took more than ${timeoutMs} ms. Still pending:${lines.join('')}`));
  }

  /** Disposal must know of a failed attempt for as long as any of its work goes on. */
  #end(): void {
    const forget = (): unknown => this.#attempt ?? lineOf(this.scope).forEach(({ starts }) => starts!.delete(this));
    this.#attempt = undefined;
    if (this.failure) void Promise.all(startingWorkOf(this.scope).map(endOf)).then(forget);
    else forget();
  }
}

const starts = /* @__PURE__ */ new WeakMap<State, Start>();

export function startOf(scope: State): Start {
  if (!starts.has(scope)) starts.set(scope, new Start(scope));
  return starts.get(scope)!;
}
