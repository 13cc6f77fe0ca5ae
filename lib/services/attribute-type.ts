import type { Service } from './service.js';

/** The value of a mark. It may be left out for a plain marker. */
export type ValueArgument<T> = [T] extends [true] ? [value?: T] : [value: T];

/** The value may also be left out where every option is optional. */
export type NoValue<T> = Record<never, never> extends T ? [] : never;

/** A mark that interceptors read with `member.attribute(…)`. Make one with `attribute(name)`. */
export interface Attribute<T> {
  /** Marks a class, method, accessor or field, as a legacy or a standard decorator. */
  (...value: ValueArgument<T> | NoValue<T>): (target: unknown, context?: unknown, descriptor?: unknown) => void;
  /** Marks a member of a class or a service without decorators. This is how an interface gets an attribute. */
  on<S>(
    service: Service<S>,
    member: unknown extends S ? string | symbol : keyof NoInfer<S>,
    ...value: ValueArgument<T> | NoValue<T>
  ): void;
}

/** An attribute, whatever its value. */
export type AnyAttribute = ((...value: never) => unknown) & { on(...args: never): void };
