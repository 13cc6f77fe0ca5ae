import { alreadyDisposed, holdOpen } from '../../protocol/scope-hold.js';
import { isThenable } from '../../util/values.js';
import { TenonError, type Scope } from '../../entries/index.js';
import { applyWithCurrentScope, withCurrentScope } from '../../ambient/current.js';
import { errorForFramework } from './failure.js';
import type { ScopePolicy } from './policy.js';

type Succeed = (result: unknown) => unknown;
type Fail = (error: Error) => unknown;

/**
 * A request's scope under one parent. It is disposed when the response is over and nothing holds it any more.
 * Every request pays for this class, and a current scope makes each promise dear, so it counts and calls back instead.
 */
export class Lease<Request = unknown> {
  readonly parent: Scope;
  readonly scope: Scope;
  /** Whether the scope is made current for the user's code. */
  isAmbient: boolean;
  /** Whether the response has yet to be sent or abandoned. */
  isResponding = true;
  /** Whether it is too late to use the scope. */
  hasEnded = false;
  #holds = 0;
  #onDisposed: (() => void) | undefined;
  readonly #allowDisposal: () => void;
  readonly #policy: ScopePolicy<Request>;
  readonly #request: Request;

  constructor(parent: Scope, policy: ScopePolicy<Request>, request: Request) {
    this.parent = parent;
    this.scope = parent.beginScope('request');
    this.isAmbient = policy.isAmbient;
    // This makes a parent that is being disposed wait for the response, a streamed one too.
    this.#allowDisposal = holdOpen(this.scope);
    this.#policy = policy;
    this.#request = request;
  }

  /** Calls `work` with the scope current, unless the user has turned that off. */
  enter<T>(work: () => T): T {
    return this.isAmbient ? withCurrentScope(this.scope, work) : work();
  }

  /** The same for a method. V8 is slow on the first call of each new closure, and a request would make a dozen. */
  apply<This, Args extends unknown[], T>(method: (this: This, ...args: Args) => T, self: This, args: Args): T {
    return this.isAmbient ? applyWithCurrentScope(this.scope, method, self, args) : method.apply(self, args);
  }

  /** Keeps the scope open until `release` is called. */
  hold(): void {
    this.#holds++;
  }

  release(): void {
    if (--this.#holds === 0 && !this.isResponding) this.#end();
  }

  /** Says that the response has been sent or abandoned. It may be said more than once. */
  endResponse(): void {
    this.isResponding = false;
    if (this.#holds === 0) this.#end();
  }

  /** Resolves once the scope is disposed and any failure is reported. Call it once, as the request begins. */
  whenDisposed(): Promise<void> {
    return new Promise((resolve) => (this.#onDisposed = resolve));
  }

  /**
   * Runs a user's `setup` or controller with the scope current and open, then one of the callbacks: at once, unless
   * the work returns a promise. Even one needless await would let a body that is flowing slip past the next parser.
   *
   * @param name What messages call the work.
   * @returns What the callback returns, or a promise of that.
   */
  run(name: string, work: () => unknown, succeed: Succeed = passOn, fail: Fail = rethrow): unknown {
    if (this.hasEnded) return fail(tooLate(name));
    this.hold();
    return this.apply(this.#runHeld, this, [name, work, succeed, fail]);
  }

  #runHeld(name: string, work: () => unknown, succeed: Succeed, fail: Fail): unknown {
    let result;
    try {
      result = work();
      if (isThenable(result)) return this.#await(result, name, succeed, fail);
    } catch (error) {
      return this.#failed(name, error, fail);
    }
    return this.#succeeded(result, succeed);
  }

  #await(result: PromiseLike<unknown>, name: string, succeed: Succeed, fail: Fail): Promise<unknown> {
    return Promise.resolve(result).then(
      (value) => this.#succeeded(value, succeed),
      (error) => this.#failed(name, error, fail),
    );
  }

  #succeeded(result: unknown, succeed: Succeed): unknown {
    this.releaseAfterSuccess();
    return succeed(result);
  }

  #failed(name: string, error: unknown, fail: Fail): unknown {
    this.releaseAfterFailure();
    return fail(errorForFramework(name, error));
  }

  /** A subclass waits longer if the framework may use the scope once the response is over. */
  protected releaseAfterSuccess(): void {
    this.release();
  }

  protected releaseAfterFailure(): void {
    this.release();
  }

  /** Is called in the microtask after the end. A subclass may wait longer before it calls `disposeUnlessHeld`. */
  protected afterListeners(): void {
    this.disposeUnlessHeld();
  }

  disposeUnlessHeld(): void {
    if (this.hasEnded || this.#holds > 0) return;
    this.hasEnded = true;
    this.apply(this.#dispose, this, []);
  }

  #end(): void {
    // Other listeners of the event that ended the response may still use the scope, and may even hold it again.
    if (!this.hasEnded) void alreadyDisposed().then(() => this.afterListeners());
  }

  #dispose(): void {
    this.#allowDisposal();
    const disposal = this.scope.dispose();
    if (disposal === alreadyDisposed()) return this.#onDisposed?.();
    const report = (error: AggregateError): Promise<void> =>
      this.#policy.reportDisposeError(error, this.#request).finally(this.#onDisposed);
    disposal.then(this.#onDisposed, report);
  }
}

function passOn(result: unknown): unknown {
  return result;
}

function rethrow(error: Error): never {
  throw error;
}

function tooLate(name: string): TenonError {
  return new TenonError(
    'scope-disposed',
    `The request ended, and its scope was disposed, before ${name} could start.\n` +
      'To go on after a client hangs up, move earlier async steps into setup or handle().',
  );
}
