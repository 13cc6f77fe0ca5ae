import type { Place } from '../interception/members.js';
import { describe, holderOf, isMethod, layersOf, namesOf, type Name } from '../interception/reflection.js';
import { TenonError } from '../services/errors.js';
import { nameOf, quote } from '../common/names.js';
import { isFunction, type Callable } from '../common/values.js';
import type { MixinOptions } from './options.js';

/** One mixin of a registration. */
export interface MixinUse {
  readonly mixin?: unknown;
  readonly options: MixinOptions;
}

/** Some members of one object, as they show. A renamed member is a view of its own, and can conflict like any other. */
interface View extends MixinUse {
  readonly position: number;
  readonly sourceOf: (name: Name) => Name | false;
}

const disposalMethods: readonly Name[] = ['dispose', Symbol.dispose, Symbol.asyncDispose];

/** Which object answers which name. It serves every instance: `objects` is always a host, then its mixins. */
export class Layout {
  readonly #views: View[] = [];
  readonly #newNames: Name[] = [];
  #soundPrototypes: readonly unknown[] = [];

  constructor(readonly mixins: readonly MixinUse[]) {
    [{ options: {} } as MixinUse, ...mixins].forEach((use, position) => {
      const { omit = [], rename = {} } = use.options;
      const sourceOf = (name: Name): Name | false => !omit.includes(name) && !Object.hasOwn(rename, name) && name;
      this.#views.push({ ...use, position, sourceOf });
      for (const from of Reflect.ownKeys(rename)) {
        if (omit.includes(from)) continue;
        this.#newNames.push(rename[from]!);
        this.#views.push({ ...use, position, sourceOf: (name) => name === rename[from] && from });
      }
    });
  }

  /** Where a name leads now. Objects gain and lose fields, so this is not kept. */
  locate(objects: readonly object[], name: Name, onConflict?: (shown: Place, other: Place) => void): Place {
    let shown: Place | undefined;
    for (const { position, sourceOf, mixin, options } of this.#views) {
      if (shown && (options.prefer ? options.prefer === 'host' : !onConflict)) continue;
      const owner = objects[position]!;
      const source = sourceOf(name);
      if (source === false || !holderOf(owner, source)) continue;
      const place = { name, owner, source, mixin };
      if (shown && !areRivals(shown, place)) continue;
      if (!shown || options.prefer) shown = place;
      else onConflict?.(shown, place);
    }
    return shown ?? { name, owner: objects[0]!, source: name };
  }

  /** Every name that may show. */
  names(objects: readonly object[]): Name[] {
    return [...new Set([...objects.flatMap(namesOf), ...this.#newNames])];
  }

  /** Where the classes are sound, only a new name, or an own field that another object has too, can conflict. */
  #suspects(objects: readonly object[]): Name[] {
    const suspects = [...this.#newNames];
    for (const object of objects) {
      for (const name of Reflect.ownKeys(object)) {
        if (objects.some((other) => other !== object && name in other) && !suspects.includes(name)) suspects.push(name);
      }
    }
    return suspects;
  }

  /** The conflicts that no option settles. */
  conflicts(objects: readonly object[], advice: string): TenonError[] {
    const prototypes = objects.map(Reflect.getPrototypeOf);
    const isKnown = prototypes.every((prototype, position) => prototype === this.#soundPrototypes[position]);
    const errors: TenonError[] = [];
    for (const name of isKnown ? this.#suspects(objects) : this.names(objects)) {
      this.locate(objects, name, (...places) => {
        if (places.some(isHandedIn)) return;
        const owners = places.map(({ owner }) => nameOf(owner.constructor ?? owner)).join(' and ');
        errors.push(new TenonError('mixin-conflict', `${owners} both have ${quote(name)}.\n${advice}`));
      });
    }
    if (!errors.length) this.#soundPrototypes = prototypes;
    return errors;
  }
}

function behaviourAt({ owner, source }: Place): Callable | false {
  const { get, set, value } = describe(owner, source)!;
  return get ?? set ?? (isMethod(value) && value);
}

/** A function in an instance's field is data, such as an injected logger, unless its class spells it out. */
function isHandedIn({ owner, source }: Place): boolean {
  const value: unknown = Reflect.getOwnPropertyDescriptor(owner, source)?.value;
  const classes = layersOf(owner).slice(1);
  return (
    isMethod(value) &&
    classes.length > 0 &&
    !classes.some((layer) => Object.hasOwn(layer, source) || textOf(layer.constructor).includes(textOf(value)))
  );
}

function textOf(code: unknown): string {
  return isFunction(code) ? Function.prototype.toString.call(code) : '';
}

function areRivals(shown: Place, other: Place): boolean {
  const [first, second] = [shown, other].map(behaviourAt);
  if (!first || !second || disposalMethods.includes(shown.name)) return false;
  if (shown.source !== other.source) return true;
  const isShared = (layer: unknown): boolean => layersOf(shown.owner).includes(layer as object);
  const holder = holderOf(other.owner, other.source);
  if (first === second || isShared(holder)) return false;
  // An arrow-function field of a common base is a new function in each object, but has the same source.
  return holder !== other.owner || !layersOf(holder).some(isShared) || textOf(first) !== textOf(second);
}
