import { nameOf } from '../../util/names.js';
import { isOptional } from '../../util/options.js';
import { isClass, isFunction, isObject, isThenable } from '../../util/values.js';
import { TenonError, type Scope } from '../../entries/index.js';
import { withNoCurrentScope } from '../../ambient/current.js';
import { errorForFramework } from './failure.js';
import type { AdapterOptions, ParentScope } from './options.js';

/** Writes an error where the framework writes its own. */
type Log<Request> = (message: string, error: unknown, request: Request) => void;

const parentFunction = 'The function that gives the parent scope';

/** What a user has told an adapter about the scopes of its requests. `Request` is the framework's request or context. */
export class ScopePolicy<Request> {
  readonly isAmbient: boolean;
  readonly #container: ParentScope<never>;
  readonly #onDisposeError: AdapterOptions<Request>['onDisposeError'];
  readonly #log: Log<Request>;

  /**
   * Refuses, at start-up, what would otherwise fail on every request.
   *
   * @param usage A correct call, for messages to show.
   */
  constructor(
    usage: string,
    container: ParentScope<never>,
    setup: unknown,
    options: AdapterOptions<Request>,
    log: Log<Request> = (message, error) => console.error(message, error),
  ) {
    if (typeof options !== 'object' || options === null) {
      throw refusal('The options are not an object', `Call it as ${usage}`);
    }
    const { onDisposeError, ambient = true, ...others } = options;
    // Fastify passes on options of its own, such as `prefix`. None that is a function is known.
    const unknown = Object.entries(others).find(([, value]) => isFunction(value));
    if (unknown) throw refusal(`There is no option ${unknown[0]}`, `Call it as ${usage}`);
    if (isFunction(container) ? isClass(container) : !isScope(container)) {
      throw refusal(
        'Request scopes need a container',
        `Pass what builder.build() returns, or a function that gives each request's parent scope: ${usage}`,
      );
    }
    for (const [name, callback] of Object.entries({ setup, onDisposeError })) {
      if (!isOptional(callback, 'function')) {
        throw refusal(`${name} is not a function`, `Pass one, or leave it out: ${usage}`);
      }
    }
    if (typeof ambient !== 'boolean') throw refusal('ambient is not a boolean', 'Pass false, or leave it out');

    this.isAmbient = ambient;
    this.#container = container;
    this.#onDisposeError = onDisposeError;
    this.#log = log;
  }

  /** The parent of a request's scope. It is a promise only if the user's function returns one. */
  parentFor(request: Request, rest: readonly unknown[] = []): Scope | Promise<Scope> {
    const container = this.#container;
    if (typeof container !== 'function') return container;
    // The function may make a tenant's scope and its services, which must not remember the request that came first.
    return withNoCurrentScope(() => {
      try {
        const parent: unknown = Reflect.apply(container, undefined, [request, ...rest]);
        return isThenable(parent) ? Promise.resolve(parent).then(needScope, failToFindParent) : needScope(parent);
      } catch (error) {
        return failToFindParent(error);
      }
    });
  }

  /** Gives a disposal error to the user's callback, or else to the log. Nobody awaits this, so it never rejects. */
  async reportDisposeError(error: AggregateError, request: Request): Promise<void> {
    const onDisposeError = this.#onDisposeError;
    if (onDisposeError) {
      try {
        await onDisposeError(error, request);
        return;
      } catch (failure) {
        this.#log('onDisposeError failed.', failure, request);
      }
    }
    this.#log('A request scope failed to dispose.', error, request);
  }
}

function isScope(value: unknown): value is Scope {
  return isObject(value) && isFunction(value.beginScope);
}

function needScope(parent: unknown): Scope {
  if (isScope(parent)) return parent;
  // The value may be a tenant's name or key, which a framework would send to the client with the message.
  const given = parent === undefined || parent === null ? nameOf(parent) : 'something that is not a scope';
  throw new TenonError(
    'no-scope',
    `${parentFunction} returned ${given}.\nReturn the container or one of its scopes, or throw to refuse the request.`,
  );
}

function failToFindParent(error: unknown): never {
  throw errorForFramework(parentFunction, error);
}

function refusal(fault: string, remedy: string): TenonError {
  return new TenonError('invalid-registration', `${fault}.\n${remedy}.`);
}
