import { describe, isMethod, namesOf } from '../reflection.js';
import { wrapperOf } from '../../protocol/wrapper.js';
import type { Dependency } from '../../services/dependency.js';
import { invalidRegistration } from '../../services/errors.js';
import { nameOf } from '../../util/names.js';
import type { AbstractConstructor } from '../../services/service.js';
import { isFunction, isObject, lineageOf } from '../../util/values.js';
import type { Layout } from './layout.js';

/**
 * Gives one part of an object that has mixins or was composed, with all its members and without the host's
 * interceptors. If there is no such part, it gives `undefined`.
 *
 * @param mixin What was passed to `withMixin`, or the class of a part or of the host.
 */
export function mixinOf<T>(object: unknown, mixin: Dependency<T>): T | undefined {
  const wrapper = wrapperOf(object);
  if (!wrapper?.mixins) return wrapper && mixinOf(wrapper.target, mixin);
  const mixins = wrapper.parts().slice(1);
  const candidates = [...mixins, wrapper.target];
  // It looks for what `withMixin` was given, then inside parts that are wrappers themselves, then by class.
  return (mixins[wrapper.mixins.findIndex((use) => use.mixin === mixin)] ??
    candidates.map((part) => mixinOf(part, mixin)).find(Boolean) ??
    candidates.find((part) => lineageOf(part.constructor).includes(mixin as AbstractConstructor))) as T | undefined;
}

/** The real objects directly behind one of our proxies, the host first. For any other object it is `undefined`. */
export function partsOf(value: object): readonly object[] | undefined {
  const wrapper = wrapperOf(value);
  return wrapper?.proxy === value ? wrapper.parts() : undefined;
}

/** Whether the object has all of the class's methods and accessors. Fields and abstract members cannot be checked. */
export function conformsTo<T>(object: unknown, Class: AbstractConstructor<T>): object is T {
  const prototype: unknown = isFunction(Class) && Class.prototype;
  if (!isObject(prototype)) throw invalidRegistration(`conformsTo got ${nameOf(Class)}.\nPass a class.`);
  return (
    isObject(object) &&
    namesOf(prototype).every((name) =>
      isMethod(describe(prototype, name)?.value) ? isFunction(object[name]) : name in object,
    )
  );
}

/** Gives the parts back if they can be joined into one object, and otherwise throws the reason. */
export function checkParts(parts: readonly unknown[], layout: Layout, advice: string): readonly object[] {
  for (const part of parts) {
    if (!isObject(part)) throw invalidRegistration('A part to mix is not an object.\nMix only objects.');
  }
  const conflict = layout.conflicts(parts as object[], advice)[0];
  if (conflict) throw conflict;
  return parts as object[];
}
