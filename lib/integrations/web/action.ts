import { TenonError, type Dependency, type Scope } from '../../index.js';

/** The names of the methods of `T` that fit `Shape`. Any name will do where `T` is unknown, as for a string service. */
export type MethodName<T, Shape> = unknown extends T
  ? string | symbol
  : { [Name in keyof T]-?: T[Name] extends Shape ? Name : never }[keyof T];

/** The type of the method `Name` of `T`, or `Otherwise` where `T` is unknown. */
export type MethodOf<T, Name, Otherwise> = Name extends keyof T ? T[Name] : Otherwise;

/** A controller's method, as given to `handle`. */
export class Action {
  /** What messages call it, such as `OrderController.place`. */
  readonly name: string;
  readonly #controller: Dependency;
  readonly #method: PropertyKey;

  constructor(controller: Dependency, method: PropertyKey) {
    if (!controller || !['string', 'symbol'].includes(typeof method)) {
      throw new TenonError(
        'invalid-registration',
        "handle() needs a controller and the name of its method.\nCall it as handle(Controller, 'method'). " +
          'If the controller is undefined, look for an import cycle.',
      );
    }
    this.name = `${labelOf(controller)}.${labelOf(method)}`;
    this.#controller = controller;
    this.#method = method;
  }

  /** Resolves the controller, async dependencies included. */
  resolveIn(scope: Scope): Promise<unknown> {
    return scope.resolveAsync(this.#controller);
  }

  call(controller: unknown, ...args: unknown[]): unknown {
    // Fields, mixins and factories supply methods too, so only the instance can tell.
    const method = (controller as Record<PropertyKey, unknown> | undefined)?.[this.#method];
    if (typeof method === 'function') return Reflect.apply(method, controller, args);
    throw new TenonError('invalid-registration', `${this.name} is not a method.\nCheck the name given to handle().`);
  }
}

function labelOf(value: unknown): string {
  if (typeof value === 'function') return value.name;
  if (typeof value === 'symbol') return value.description ?? '(symbol)';
  return typeof value === 'string' ? value : 'controller';
}
