import type { Scope } from '../entries/index.js';

const tenures = /* @__PURE__ */ new WeakMap<Scope, Tenure>();

/** The life of one `ChildScope`'s scope, which ends when the last hold on it is let go. */
export class Tenure {
  onDisposeError: ((error: AggregateError) => unknown) | undefined;
  #scope: Scope | undefined;
  #letGoOfParent: (() => void) | undefined;
  #holds = 0;

  get hasBegun(): boolean {
    return this.#scope !== undefined;
  }

  begin(parent: Scope, tag: unknown): Scope {
    const scope = (this.#scope = parent.beginScope(tag));
    tenures.set(scope, this);
    // React unmounts a parent first. Its disposal would take this scope along, and report this one's errors as its own.
    this.#letGoOfParent = tenures.get(parent)?.hold();
    return scope;
  }

  /** Call the result once. */
  hold(): () => void {
    this.#holds++;
    // React cleans up a parent before its children, and may set the same effect up again at once. Both are over by the
    // next microtask.
    return () => queueMicrotask(() => void (--this.#holds === 0 && this.#end()));
  }

  async #end(): Promise<void> {
    try {
      await this.#scope?.dispose();
    } catch (error) {
      if (this.onDisposeError) this.onDisposeError(error as AggregateError);
      else console.error(error);
    } finally {
      this.#letGoOfParent?.();
    }
  }
}
