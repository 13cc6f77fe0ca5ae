import { interceptClass } from '../class-interception.js';
import type { Attached } from '../assignment.js';
import { MemberTable, type MemberTableOptions } from '../member-table.js';
import type { Wrap } from '../guarding.js';
import { metadataCopier } from '../member-metadata.js';
import { isName } from '../reflection.js';
import { remember } from '../remember.js';
import { Wrapper } from '../wrapper.js';
import { invalidRegistration, type TenonError } from '../../services/errors.js';
import { nameOf } from '../../util/names.js';
import type { Constructor } from '../../services/service.js';
import { isObject } from '../../util/values.js';
import { Composite } from './composite.js';
import { Layout, type MixinUse, type Origin } from './layout.js';
import type { MixinOptions } from './options.js';
import { checkParts } from './parts.js';

/** What the container tells `planWrapper` about a registration that has interceptors or mixins. */
export interface WrapperOptions extends MemberTableOptions {
  name: string;
  implementation: Constructor | undefined;
  classInterception: boolean;
  origin?: Origin;
  mixins: readonly MixinUse[];
}

/** How one registration's instances are made and wrapped. */
export interface WrapperPlan {
  /** The class to construct: the implementation, or a subclass of it under class interception. */
  Class: Constructor | undefined;
  /**
   * Wraps an instance with its built mixins. `key` is the key that was asked for. Every invocation on the instance gives
   * `owner` under `instanceOwnerKey`.
   */
  readonly wrap: Wrap<Attached>;
}

const advice = 'Settle it with the prefer, omit or rename option of withMixin.';

/** Prepares what all the wrappers of one registration share. */
export function planWrapper(options: WrapperOptions): WrapperPlan {
  const { name, implementation, classInterception, mixins } = options;
  const selfCalls = classInterception && implementation ? interceptClass(implementation) : undefined;
  const tables = new Map<unknown, MemberTable>();
  // Most registrations have one key or none, so the last one's table spares a look-up.
  let table: MemberTable | undefined;
  const copyMetadataTo = metadataCopier();
  // A layout cannot be made from bad options, so it waits for the first instance. By then the build has checked them.
  let layout: Layout | undefined;

  return {
    Class: selfCalls?.Class ?? implementation,
    wrap(target, parts, interceptors, key, owner) {
      if (!table || table.identity.key !== key) {
        table = remember(tables, key, () => new MemberTable({ name, key }, options, selfCalls?.hookedMethodOf));
      }
      let wrapper: Wrapper;
      if (mixins.length) {
        // Filling an array of known size is quicker than spreading or pushing.
        const allParts = new Array<unknown>(parts.length + 1);
        allParts[0] = target;
        // An absent `optional` mixin adds nothing.
        for (let position = 0; position < parts.length; position++) allParts[position + 1] = parts[position] ?? {};
        layout ??= new Layout(mixins, options);
        wrapper = new Composite(checkParts(allParts, layout, advice), layout, table, interceptors, owner);
      } else {
        wrapper = new Wrapper(target, table, interceptors, owner);
      }
      selfCalls?.attach(wrapper);
      copyMetadataTo(wrapper);
      return wrapper.proxy;
    },
  };
}

/** The errors for a registration's mixins: their bad options or, if all are good, the conflicts between their classes. */
export function mixinProblems(
  host: Constructor | undefined,
  mixins: readonly { Class: Constructor | undefined; options: MixinOptions }[],
): readonly TenonError[] {
  if (!mixins.length) return [];
  const problems = mixins
    .filter(({ options }) => !isWellFormed(options))
    .map(({ Class }) =>
      invalidRegistration(
        `The mixin ${Class ? nameOf(Class) + ' ' : ''}has bad options.\n` +
          "They are dependencies, prefer: 'host' | 'mixin', omit: [name] and rename: { from: to }.",
      ),
    );
  if (problems.length) return problems;
  // The build constructs nothing, so an empty object with a class's prototype stands in for its instance.
  const standIns = [host, ...mixins.map(({ Class }) => Class)].map(
    (Class) => Object.create((Class?.prototype ?? null) as object | null) as object,
  );
  return new Layout(mixins).conflicts(standIns, advice);
}

function isWellFormed(options: unknown): boolean {
  if (!isObject(options)) return false;
  const { prefer = 'host', omit = [], rename = {} } = options;
  return (
    Object.keys(options).every((name) => ['dependencies', 'prefer', 'omit', 'rename'].includes(name)) &&
    (prefer === 'host' || prefer === 'mixin') &&
    Array.isArray(omit) &&
    isObject(rename) &&
    !Array.isArray(rename) &&
    [...(omit as unknown[]), ...Object.values(rename)].every(isName)
  );
}
