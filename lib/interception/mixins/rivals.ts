// The rules for when two members of one name are a conflict.
import { isFunction, type Callable } from '../../util/values.js';
import { hooks } from '../class-interception.js';
import type { Place } from '../../protocol/wrapper.js';
import { realPlaceOf } from '../component.js';
import { describe, holderOf, isMethod, layersOf, type Name } from '../reflection.js';

/** Whether both members are methods or accessors, and showing one would lose what the other does. */
export function areRivals(shown: Place, other: Place): boolean {
  const [first, second] = [shown, other].map(realPlaceOf) as [Place, Place];
  const [firstCode, secondCode] = [first, second].map(methodOrAccessorAt);
  if (!firstCode || !secondCode || isDisposalMethod(shown.name)) return false;
  if (first.realName !== second.realName) return true;
  const isCommonBase = (layer: unknown): boolean => layersOf(first.part).includes(layer as object);
  const holder = definerOf(second);
  if (firstCode === secondCode || isCommonBase(holder)) return false;
  // An arrow-function field of a common base class is a new function in each object, but has the same source text.
  return holder !== second.part || !layersOf(holder).some(isCommonBase) || sourceOf(firstCode) !== sourceOf(secondCode);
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

/** The layer on which the user defined the member. It skips the subclass that class interception makes. */
function definerOf({ part, realName }: Place): object | undefined {
  const holder = holderOf(part, realName)!;
  const base = Reflect.getPrototypeOf(holder);
  // That subclass's prototype is known by naming the base class as its own `constructor`.
  return Object.hasOwn(holder, 'constructor') && holder.constructor === base?.constructor
    ? holderOf(base, realName)
    : holder;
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
  return isFunction(code) ? Function.prototype.toString.call(hooks.get(code)?.method ?? code) : '';
}
