import type { Constructor, Service, Token } from '../entries/index.js';
import { nameOf } from '../util/names.js';
import { isGenerated } from './identity.js';
import { refusal } from './refusal.js';
import { headOf, isHandMade, isOpen, parameterAt, positionOf, typeOf, wildcard } from './shapes.js';

/** What a generic class may know of one of its type arguments. */
export interface TypeArgument<T> {
  /** The type as it was written, such as `Order`. Under `tenon generate` it survives a minifier. */
  readonly name: string;
  /** It is `undefined` for an interface, and for any other type that is no class. */
  readonly class: Constructor<T> | undefined;
}

/**
 * Gives the token of a generic type with these arguments; equal arguments give the same token. With none it gives the
 * open token, which stands for all of them.
 *
 * @example const Store = generic<Store<any>>(token('Store'));
 * @example container.resolve(generic<Store<Order>>(Store, Order));
 */
export function generic<T = unknown>(service: Service, ...typeArguments: Service[]): Token<T> {
  needServices('generic', [service, ...typeArguments]);
  if (service === wildcard || positionOf(service) !== undefined) {
    throw refusal('generic() got a type argument first.\nWrite generic(Store, typeArgument(0)).');
  }
  return closedWith(headOf(service), typeArguments.length ? typeArguments : [wildcard]);
}

/** Refuses to make a second token for a type that `tenon generate` knows under another. */
export function closedWith(head: unknown, args: readonly unknown[]): symbol {
  const stranger = isGenerated(head) ? args.find(isHandMade) : undefined;
  if (stranger === undefined) return typeOf(head, args);
  throw refusal(
    `${nameOf(head)} is a generated token, so it cannot take ${nameOf(stranger)}, which is not.\n` +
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
  needServices('typeArgument', constraints);
  if (constraints.some(isOpen)) throw refusal('typeArgument() got an open type as a constraint.\nGive a closed one.');
  return constraints.length ? typeOf(parameterAt(position), constraints) : parameterAt(position);
}

function needServices(call: string, values: readonly unknown[]): void {
  for (const value of values) {
    if (typeof value === 'function' || typeof value === 'symbol' || typeof value === 'string') continue;
    const got =
      value === undefined ? 'undefined.\nAn import cycle may have left it so' : `a value of type ${typeof value}`;
    throw refusal(`${call}() needs tokens or classes, but got ${got}.`);
  }
}
