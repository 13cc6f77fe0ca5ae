import { setImmediate } from 'node:timers';
import { TenonError, type Scope } from '../../index.js';
import { runInScope } from '../ambient/ambient.js';
import { isThenable } from '../thenable.js';

/**
 * A request's scope in one container. It is disposed when the response is over and none of the user's code is running.
 * Every request pays for this class, and a current scope makes each promise dear, so it counts and calls back instead.
 */
export class Lease {
  readonly scope: Scope;
  #running = 0;
  #isResponding = true;
  #letGo!: () => void;

  /** @param report Gets a disposal error, and must not fail. */
  constructor(
    readonly container: Scope,
    report: (error: AggregateError) => unknown,
  ) {
    const scope = (this.scope = container.beginScope('request'));
    const hold = (): Promise<void> => new Promise((resolve) => (this.#letGo = resolve));
    const dispose = (): void => void scope.dispose().catch(report);
    // Holding the scope makes a container that is being disposed wait for the response, a streamed one too.
    runInScope(scope, () => void scope.keepOpen(hold).then(dispose, dispose));
  }

  endResponse(): void {
    this.#isResponding = false;
    if (this.#running === 0) this.#letGo();
  }

  /**
   * Runs a user's `setup` or controller with the scope current and open, then one of the callbacks: at once, unless
   * the work returns a promise. Even one needless await would let a body that is flowing slip past the next parser.
   *
   * @param name What messages call the work.
   */
  run(name: string, work: () => unknown, succeed: (result: unknown) => void, fail: (error: Error) => void): void {
    if (!this.#isResponding && this.#running === 0) return fail(tooLate(name));
    this.#running++;

    // The framework passes the outcome to an error handler or serializer next, which may use the scope too.
    const succeeded = (result: unknown): void => {
      if (this.#isResponding) this.#running--;
      else this.#leaveSoon();
      succeed(result);
    };
    const failed = (error: unknown): void => {
      this.#leaveSoon();
      // Both frameworks take a falsy error for success, and would let the request through.
      fail((error as Error) || failedSilently(name));
    };

    runInScope(this.scope, () => {
      let result;
      try {
        result = work();
        if (isThenable(result)) return void Promise.resolve(result).then(succeeded, failed);
      } catch (error) {
        return failed(error);
      }
      succeeded(result);
    });
  }

  #leaveSoon(): void {
    setImmediate(() => {
      if (--this.#running === 0 && !this.#isResponding) this.#letGo();
    });
  }
}

function tooLate(name: string): TenonError {
  return new TenonError(
    'scope-disposed',
    `The request ended, and its scope was disposed, before ${name} could start.\n` +
      'To go on after a client hangs up, move earlier async steps into setup or handle().',
  );
}

function failedSilently(name: string): TenonError {
  return new TenonError('activation-failed', `${name} failed without an error.\nThrow, or reject with, an Error.`);
}
