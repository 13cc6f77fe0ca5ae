// What happens to marks once an instance exists. The build has dealt with those that it could see.
import type { InstanceOwner } from '../protocol/instance-owner.js';
import { allMarks, marksHandledBy } from '../protocol/marks.js';
import { wrapperOf } from '../protocol/wrapper.js';
import type { Attribute } from '../services/attribute-type.js';
import { invalidRegistration, TenonError } from '../services/errors.js';
import { isFunction, isObject } from '../util/values.js';
import { Assignment, type Attached } from './assignment.js';
import { hasMark, isRequired, marksOf } from './attribute.js';
import type { Interceptor, Member } from './interceptor.js';
import { remember } from './remember.js';

/** One call of `registerInterceptor`. */
export interface MarkRule {
  readonly source: unknown;
  /** What stands for the interceptor, however it is named. */
  readonly identity: unknown;
  readonly marks: readonly object[];
  /** The marks of earlier calls with the same interceptor, which runs only once for a member. */
  readonly earlierMarks: readonly object[];
}

/** One interceptor of one node. */
export interface InterceptorUse {
  readonly source: unknown;
  readonly isConvention: boolean;
  /** The calls of `registerInterceptor` that it answers. */
  readonly rules: readonly MarkRule[];
  /** The registration has it by `interceptedBy`, so it is not limited to the marked members. */
  readonly isListed: boolean;
  /** The build saw no mark for it, but an instance may yet show one. */
  readonly isStandby?: boolean;
}

/** The marks that must not go unnoticed in one container or configured scope. */
export class MarkWatch {
  readonly #byPrototype = new WeakMap<object, readonly object[]>();
  #marks: readonly object[] = [];
  #requiredCount: number | undefined = -1;

  constructor(readonly rules: readonly MarkRule[]) {}

  get isIdle(): boolean {
    return !this.rules.length && !allMarks().required;
  }

  /** The required marks, and those that `registerInterceptor` names. */
  get marks(): readonly object[] {
    const { required } = allMarks();
    // A module that is imported after the build may bring a required mark.
    if (this.#requiredCount !== required?.size) {
      this.#requiredCount = required?.size;
      this.#marks = [...new Set([...(required ?? []), ...this.rules.flatMap(({ marks }) => marks)])];
    }
    return this.#marks;
  }

  /** Those of them that the object has, unless it is a wrapper that handles them already. */
  openMarksOf(value: unknown): readonly object[] {
    const wrapper = wrapperOf(value);
    if (wrapper)
      return wrapper.parts().flatMap((part) => this.openMarksOf(part).filter((it) => !wrapper.handles?.(it)));
    const prototype = isObject(value) && Reflect.getPrototypeOf(value);
    if (!prototype) return [];
    return remember(this.#byPrototype, prototype, () => this.marks.filter((mark) => hasMark(mark, prototype)));
  }
}

/** What the build knows about the marks and interceptors of one node. */
export interface Guarding {
  readonly title: string;
  readonly watch: MarkWatch;
  /** One for each link of the node's interceptors. */
  readonly uses: readonly InterceptorUse[];
  /** The marks that the registration adds to its instances' own: those of its services and of `withAttribute`. */
  readonly addedMarks: readonly object[];
  /** It is an unregistered mixin, whose own marks are its host's business. */
  readonly hasHost: boolean;
}

/** Gives the wrapper of an instance. `found` has what each of the node's interceptors resolved to. */
export type Wrap<Found = unknown> = (
  instance: object,
  mixins: readonly unknown[],
  found: readonly Found[],
  key: unknown,
  owner?: InstanceOwner,
) => object;

/** Makes the last step of a node's instances. It hands out an instance as it is if nothing applies to it. */
export function guardedWrap(guarding: Guarding, wrap: Wrap<Attached>): Wrap {
  const { title, watch, uses, addedMarks, hasHost } = guarding;
  const listsAny = uses.some(({ isListed }) => isListed);
  const unreached = watch.rules.filter((rule) => !uses.some(({ rules }) => rules.includes(rule)));
  const hasRules = unreached.length < watch.rules.length;

  return (instance, mixins, found, key, owner) => {
    if (watch.isIdle && !addedMarks.length) return wrap(instance, mixins, interceptorsIn(found, title), key, owner);
    let marks = hasHost ? addedMarks : addedMarks.concat(watch.openMarksOf(instance));
    for (const mixin of mixins) marks = marks.concat(watch.openMarksOf(mixin));
    if (!marks.length && !listsAny && !mixins.length) return instance;

    const attached = hasRules
      ? uses.flatMap((use, position) => interceptorsIn([found[position]], title).map((it) => assign(it, use, instance)))
      : interceptorsIn(found, title);
    refuseUnguarded(title, marks, unreached, attached);
    return wrap(instance, mixins, attached, key, owner);
  };

  function assign(interceptor: Interceptor, { rules, isListed }: InterceptorUse, instance: object): Attached {
    if (!rules.length) return interceptor;
    if (isListed) {
      const handled = [...rules.flatMap(({ marks }) => marks), ...(marksHandledBy(interceptor) ?? [])];
      return new Assignment(interceptor, handled, () => true);
    }
    const { marks, earlierMarks } = rules[0]!;
    const isNamed = (mark: object): boolean => marks.includes(mark);
    // A wrapper beneath may run the interceptor already. That is not enough for a mixin whose host lists interceptors,
    // since a cache among those would answer first.
    const isOpen = (part: object): boolean =>
      addedMarks.some(isNamed) || (listsAny && part !== instance) || watch.openMarksOf(part).some(isNamed);
    return new Assignment(
      interceptor,
      marks,
      (member, part) => hasAny(member, marks) && !hasAny(member, earlierMarks) && isOpen(part),
    );
  }
}

function hasAny(member: Member, marks: readonly object[]): boolean {
  return marks.some((mark) => member.attribute(mark as Attribute<unknown>) !== undefined);
}

/** Throws if one of the marks is required and not handled, or if an interceptor that is registered for it is not there. */
export function refuseUnguarded(
  title: string,
  marks: readonly object[],
  unreached: readonly MarkRule[],
  attached: readonly Attached[],
): void {
  for (const mark of marks) {
    if (unreached.some((rule) => rule.marks.includes(mark))) {
      throw new TenonError(
        'missing-interceptor',
        `${title} has a @${marksOf(mark).name ?? 'ready'} mark that only its instance shows, which is too late for registerInterceptor().\n` +
          'Give the same interceptor to interceptedBy() on this registration.',
      );
    }
    if (isRequired(mark) && !attached.some((each) => marksHandledBy(each)?.includes(mark))) {
      throw missingInterceptor(title, mark);
    }
  }
}

export function missingInterceptor(title: string, mark: object): TenonError {
  const { name } = marksOf(mark);
  return new TenonError(
    'missing-interceptor',
    `${title} has a @${name} mark, but no interceptor for it, so it would run unguarded.\n` +
      `Call registerInterceptor(interceptor, ${name}), or give interceptedBy() one with ${name} in its handlesAttributes (static, on a class).`,
  );
}

function isInterceptor(value: unknown): value is Interceptor {
  return isFunction((value as Partial<Interceptor> | null | undefined)?.intercept);
}

/** An interceptor may be `optional` or come from `all`. */
function interceptorsIn(found: readonly unknown[], title: string): readonly Interceptor[] {
  let position = 0;
  while (position < found.length && isInterceptor(found[position])) position++;
  if (position === found.length) return found as Interceptor[];
  const interceptors = found.flat().filter((each) => each !== undefined);
  if (interceptors.every(isInterceptor)) return interceptors;
  throw invalidRegistration(`An interceptor of ${title} has no intercept() method.`);
}
