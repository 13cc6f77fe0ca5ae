// The rules for when two members of one name are a conflict.
import { isFunction, type Callable } from '../common/values.js';
import type { Place } from '../interception/component.js';
import { describe, holderOf, isMethod, layersOf, type Name } from '../interception/reflection.js';

/** Whether both members are methods or accessors, and showing one would lose what the other does. */
export function areRivals(shown: Place, other: Place): boolean {
  const [first, second] = [shown, other].map(methodOrAccessorAt);
  if (!first || !second || isDisposalMethod(shown.name)) return false;
  if (shown.realName !== other.realName) return true;
  const isCommonBase = (layer: unknown): boolean => layersOf(shown.part).includes(layer as object);
  const holder = holderOf(other.part, other.realName);
  if (first === second || isCommonBase(holder)) return false;
  // An arrow-function field of a common base class is a new function in each object, but has the same source text.
  return holder !== other.part || !layersOf(holder).some(isCommonBase) || sourceOf(first) !== sourceOf(second);
}

/** A function in an instance's field is data, such as an injected logger, unless the instance's class defines it. */
export function isInjectedFunction({ part, realName }: Place): boolean {
  const value: unknown = Reflect.getOwnPropertyDescriptor(part, realName)?.value;
  const prototypes = layersOf(part).slice(1);
  return (
    isMethod(value) &&
    prototypes.length > 0 &&
    !prototypes.some((each) => Object.hasOwn(each, realName) || sourceOf(each.constructor).includes(sourceOf(value)))
  );
}

/** The container disposes each part itself, so none of these is lost. */
function isDisposalMethod(name: Name): boolean {
  return ['dispose', Symbol.dispose, Symbol.asyncDispose].includes(name);
}

function methodOrAccessorAt({ part, realName }: Place): Callable | false {
  const { get, set, value } = describe(part, realName)!;
  return get ?? set ?? (isMethod(value) && value);
}

function sourceOf(code: unknown): string {
  return isFunction(code) ? Function.prototype.toString.call(code) : '';
}
