import { nameOf } from '../../util/names.js';
import { resolveNowOrLater } from '../../protocol/scope-hold.js';
import { isFunction, isObject, isThenable, lineageOf } from '../../util/values.js';
import { TenonError, type Dependency, type Scope } from '../../entries/index.js';

/** The names of the methods of `T` that fit `Shape`. Any name will do where `T` is unknown, as for a string service. */
export type MethodName<T, Shape> = unknown extends T
  ? string | symbol
  : { [Name in keyof T]-?: T[Name] extends Shape ? Name : never }[keyof T];

/** The type of the method `Name` of `T`, or `Otherwise` where `T` is unknown. */
export type MethodOf<T, Name, Otherwise> = Name extends keyof T ? T[Name] : Otherwise;

/** A handler with the method's own types, so that the framework checks them as it would the method's. */
export type AsyncHandlerFor<Method> = Method extends (...args: infer Args) => infer Result
  ? (...args: Args) => Promise<Awaited<Result>>
  : never;

export type Method = (...args: unknown[]) => unknown;

/** A controller's method, as given to `handle`. */
export class Action {
  /** What messages call it, such as `OrderController.place`. */
  readonly name: string;
  readonly #controller: Dependency;
  readonly #method: PropertyKey;
  readonly #caller: string;

  /** @param caller The function that the user called, for messages. */
  constructor(controller: Dependency, method: PropertyKey, caller = 'handle') {
    if (!controller || !['string', 'symbol'].includes(typeof method)) {
      throw new TenonError(
        'invalid-registration',
        `${caller}() needs a controller and the name of its method.\nCall it as ${caller}(Controller, 'method'). ` +
          'If the controller is undefined, look for an import cycle.',
      );
    }
    this.name = `${typeof controller === 'object' ? 'controller' : nameOf(controller)}.${nameOf(method)}`;
    this.#controller = controller;
    this.#method = method;
    this.#caller = caller;
  }

  /** The method, if the controller is a class that shows it before it is built. */
  get declaredMethod(): Method | undefined {
    for (const Class of lineageOf(this.#controller)) {
      const member = Object.getOwnPropertyDescriptor(Class.prototype, this.#method);
      if (member) return isFunction(member.value) ? member.value : undefined;
    }
    return undefined;
  }

  /** Resolves the controller, async dependencies included, and calls the method. */
  call(scope: Scope, args: unknown[]): unknown {
    return this.withMethod(scope, (method, controller) => method.apply(controller, args));
  }

  /** Resolves the controller, and gives what `use` returns: at once, unless a dependency has to be awaited. */
  withMethod(scope: Scope, use: (method: Method, controller: unknown) => unknown): unknown {
    const controller = resolveNowOrLater(scope, this.#controller);
    if (!isThenable(controller)) return use(this.#methodOf(controller), controller);
    return Promise.resolve(controller).then((resolved) => use(this.#methodOf(resolved), resolved));
  }

  #methodOf(controller: unknown): Method {
    // Fields, mixins and factories supply methods too, so only the instance can tell.
    const method = isObject(controller) ? controller[this.#method] : undefined;
    if (isFunction(method)) return method;
    throw new TenonError(
      'invalid-registration',
      `${this.name} is not a method.\nCheck the name given to ${this.#caller}().`,
    );
  }
}
