import type { Constructor, Service, Token } from '../entries/index.js';
import { refusal } from './refusal.js';
import { parameterAt, Type } from './types.js';

/** What a generic class may know of one of its type arguments. */
export interface TypeArgument<T> {
  /** The type as it was written, such as `Order`. Under `tenon generate` it survives a minifier. */
  readonly name: string;
  /** It is `undefined` for an interface, and for any other type that is no class. */
  readonly class: Constructor<T> | undefined;
}

/**
 * Gives the token of a generic type with these arguments; equal arguments give the same token. With none it gives the
 * open token, which stands for all of them. The compiler takes it for the open token's type, unless you name another.
 *
 * @example const Store = generic<Store<any>>(token('Store'));
 * @example container.resolve(generic<Store<Order>>(Store, Order));
 */
export function generic<T>(service: Service<T>, ...typeArguments: Service[]): Token<T> {
  const [type, ...args] = typesOf('generic', [service, ...typeArguments]) as [Type, ...Type[]];
  if (type.head.isOpen) throw refusal('generic() got a type argument first.\nWrite generic(Store, typeArgument(0)).');
  return (args.length ? closedWith(type.head, args) : type.open).service as Token<T>;
}

/** Refuses to make a second token for a type that `tenon generate` knows under another. */
export function closedWith(head: Type, args: readonly Type[]): Type {
  const stranger = head.spelling && args.find((each) => each.isHandMade);
  if (!stranger) return head.with(args);
  throw refusal(
    `${head.name} is a generated token, so it cannot take ${stranger.name}, which is not.\n` +
      'Import the token of the closed type from tenon.tokens, as in RepositoryOfOrder.',
  );
}

/**
 * Stands for the type argument at this position, counted from 0. As a dependency it injects a {@link TypeArgument}.
 *
 * @param constraints In `as()` or `registerDecorator()`: the classes that the argument must be, or extend.
 */
export function typeArgument<T = never>(position: number, ...constraints: Service[]): Token<TypeArgument<T>> {
  if (!Number.isSafeInteger(position) || position < 0)
    throw refusal('typeArgument() needs a position, counted from 0.');
  const types = typesOf('typeArgument', constraints);
  if (types.some((each) => each.isOpen))
    throw refusal('typeArgument() got an open type as a constraint.\nGive a closed one.');
  const parameter = parameterAt(position);
  return (types.length ? parameter.with(types) : parameter).service as Token<TypeArgument<T>>;
}

function typesOf(call: string, values: readonly unknown[]): Type[] {
  return values.map((value) => {
    if (typeof value === 'function' || typeof value === 'symbol' || typeof value === 'string') return Type.of(value);
    const got =
      value === undefined ? 'undefined.\nAn import cycle may have left it so' : `a value of type ${typeof value}`;
    throw refusal(`${call}() needs tokens or classes, but got ${got}.`);
  });
}
