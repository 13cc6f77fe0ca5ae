import { invalidRegistration } from '../services/errors.js';
import { overlayKey, type ParameterOverlay } from '../protocol/class-metadata.js';
import { nameOf } from '../util/names.js';
import { emittedTypesOf, mayHaveMetadata } from '../util/reflect-metadata.js';
import { isClass, isFunction, lineageOf, type Callable } from '../util/values.js';
import { isNative } from '../function-text/native.js';
import { constructorChain, readSignature } from '../function-text/signature.js';
import { refuseUnreadDecorators } from './unread-decorators.js';

/** Where a class's or function's dependencies may come from, besides the class itself. */
export interface Declaring {
  readonly implementation?: Callable | undefined;
  readonly dependencies?: readonly unknown[] | undefined;
  readonly defaults?: {
    readonly dependencies?: readonly unknown[];
    readonly requiredParameters?: number;
    readonly [overlayKey]?: ParameterOverlay;
  };
  readonly properties?: ReadonlyMap<PropertyKey, unknown> | undefined;
}

export interface Declaration {
  readonly list: readonly unknown[];
  /** The list comes from compiler metadata or a module, so it may have gaps. */
  readonly inferred?: boolean;
  /** How many leading parameters have no default value. */
  readonly required: number;
  /** A base that passes for the platform's, whose parameters are therefore left out although nothing says so. */
  readonly unsuppliedBase?: Callable;
}

/** Built-in bases such as `Error` and `EventEmitter` count their optional parameters in `length`. */
function isPlatformBase(Class: Callable): boolean {
  return isNative(Class) || (!isClass(Class) && 'setMaxListeners' in Class.prototype);
}

/** A subclass that cannot be read may have no constructor, and its base must not silently get `undefined`. */
function requiredIfInherited(Class: Callable): number {
  const base = lineageOf(Class).find(({ length }) => length > 0);
  return base && !readSignature(Class) && !isPlatformBase(base) ? base.length : 0;
}

export function declarationOf(owner: Callable, declaring: Declaring): Declaration {
  const { implementation, dependencies, defaults } = declaring;
  // A list that is long enough for every base settles the matter without reading any source.
  const chain = !implementation || (dependencies && covers(dependencies, owner)) ? [owner] : constructorChain(owner);
  const constructorOwner = chain.at(-1)!;
  const isOnPlatform = chain.length > 1 && isPlatformBase(constructorOwner);
  const required = defaults?.requiredParameters ?? (isOnPlatform ? 0 : constructorOwner.length);
  const list = dependencies ?? staticInjectOf(chain);
  const overlay = defaults?.[overlayKey];
  const hasMetadata = mayHaveMetadata(implementation);
  if (hasMetadata && !overlay) refuseUnreadDecorators(chain, !list, declaring.properties);
  if (list) return { list, required };
  const types = hasMetadata ? emittedTypesOf(chain) : undefined;
  const given = defaults?.dependencies ?? types ?? [];
  const inferred = overlay?.(given) ?? given;
  if (inferred.length || defaults?.requiredParameters !== undefined)
    return { list: inferred, inferred: true, required };
  if (isOnPlatform && !types && !defaults?.dependencies)
    return { list: [], inferred: true, required, unsuppliedBase: constructorOwner };
  return { list: [], inferred: true, required: required || (types ? 0 : requiredIfInherited(constructorOwner)) };
}

function covers(list: readonly unknown[], Class: unknown): boolean {
  for (; typeof Class === 'function' && Class !== Function.prototype; Class = Object.getPrototypeOf(Class)) {
    if (Class.length > list.length) return false;
  }
  return true;
}

/** Whether a written list says all there is to say, so that nothing about the class needs to be read. */
export function isSettledBy(list: readonly unknown[], owner: Callable): boolean {
  return !mayHaveMetadata(owner) && covers(list, owner);
}

function staticInjectOf(chain: Callable[]): unknown[] | undefined {
  const Class = chain.find((each) => Object.hasOwn(each, 'inject')) as { inject: unknown } | undefined;
  const list = Class?.inject;
  if (Array.isArray(list)) return list as unknown[];
  // A static method may be called `inject` for reasons of its own.
  if (list === undefined || (isFunction(list) && !list.prototype)) return;
  throw invalidRegistration(`${nameOf(Class)}.inject is not an array.\nWrite static inject = [First, Second].`);
}
