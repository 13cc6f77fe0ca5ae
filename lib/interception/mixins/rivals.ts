// The rules for when two members of one name are a conflict.
import type { Callable } from '../../util/values.js';
import type { Place } from '../../protocol/wrapper.js';
import { realPlaceOf } from '../member-table.js';
import { describe, holderOf, isMethod, layersOf, type Method, type Name } from '../reflection.js';

/** Whether both members are methods or accessors, and showing one would lose what the other does. */
export function areRivals(shown: Place, other: Place): boolean {
  const [first, second] = [shown, other].map(realPlaceOf) as [Place, Place];
  const [firstCode, secondCode] = [first, second].map(methodOrAccessorAt);
  if (!firstCode || !secondCode || isDisposalMethod(shown.name)) return false;
  if (first.realName !== second.realName) return true;
  return firstCode !== secondCode && !layersOf(first.part).includes(definerOf(second)!);
}

/**
 * Whether the member is a function in a field that may be data, such as an injected logger. Nothing about such a
 * function tells it from an arrow-function method, so it counts as a method only if the part is self-contained.
 */
export function mayBeData(place: Place, rival: Place, isSelfContained: boolean): boolean {
  const value = fieldFunctionAt(place);
  if (!value) return false;
  // A library's function has properties or is bound. And a field that both have may come from a common base class.
  return (
    !isSelfContained ||
    Object.keys(value).length > 0 ||
    String(value.name).startsWith('bound ') ||
    (!!fieldFunctionAt(rival) && layersOf(place.part).some((layer) => layersOf(rival.part).includes(layer)))
  );
}

/** The function in a field of a class's instance, unless it stands in for one of the class's methods. */
function fieldFunctionAt({ part, realName }: Place): Method | false {
  const value: unknown = Reflect.getOwnPropertyDescriptor(part, realName)?.value;
  const prototypes = layersOf(part).slice(1);
  return isMethod(value) && prototypes.length > 0 && !prototypes.some((each) => Object.hasOwn(each, realName)) && value;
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
