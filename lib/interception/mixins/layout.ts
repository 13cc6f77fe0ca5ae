import { nameOf, quote } from '../../util/names.js';
import type { Place } from '../../protocol/wrapper.js';
import { realPlaceOf } from '../member-table.js';
import { holderOf, namesOf, type Name } from '../reflection.js';
import { TenonError } from '../../services/errors.js';
import type { MixinOptions } from './options.js';
import { areRivals, mayBeData } from './rivals.js';

/** How the container constructs a part, if it does. It cannot have injected a function into a `'self-contained'` one. */
export type Origin = 'constructed' | 'self-contained' | undefined;

const noErrors: readonly TenonError[] = [];

/** One mixin of a registration. */
export interface MixinUse {
  readonly mixin?: unknown;
  readonly options: MixinOptions;
  readonly origin?: Origin;
}

/**
 * Some members of one part, under the names that they have on the wrapper. A renamed member has a view of its own, so
 * that it can conflict like any other.
 */
interface View extends MixinUse {
  /** The part's position in `parts`. */
  readonly position: number;
  /** Gives the part's name for a name on the wrapper, or `false` if this view does not show that name. */
  readonly realNameOf: (name: Name) => Name | false;
}

/**
 * Decides which part answers which name. One layout serves every instance of a registration, so its methods take the
 * instance's `parts`: the host, then its mixins. They run for each new instance, so they use plain loops and allocate
 * little.
 */
export class Layout {
  readonly #views: View[] = [];
  /** The names that `rename` gives. */
  readonly #newNames: Name[] = [];
  /** The prototypes of the last parts in which a full search found no conflict. */
  #checkedPrototypes: readonly unknown[] = [];
  /** The names of the members that those mixins had. */
  #checkedMixinNames: readonly Name[] = [];

  /** The container constructs every part, so the first instances of their classes show the fields of all. */
  readonly #areAllConstructed: boolean;
  /** One for each part. */
  readonly #uses: readonly MixinUse[];

  constructor(
    readonly mixins: readonly MixinUse[],
    host?: Pick<MixinUse, 'origin'>,
  ) {
    this.#uses = [{ options: {}, origin: host?.origin }, ...mixins];
    this.#areAllConstructed = this.#uses.every(({ origin }) => origin);
    this.#uses.forEach((use, position) => {
      const { omit = [], rename = {} } = use.options;
      const realNameOf = (name: Name): Name | false => !omit.includes(name) && !Object.hasOwn(rename, name) && name;
      this.#views.push({ ...use, position, realNameOf });
      for (const from of Reflect.ownKeys(rename)) {
        if (omit.includes(from)) continue;
        this.#newNames.push(rename[from]!);
        this.#views.push({ ...use, position, realNameOf: (name) => name === rename[from] && from });
      }
    });
  }

  /** Where a name leads now. The answer is not cached, because objects gain and lose fields. */
  locate(parts: readonly object[], name: Name, onConflict?: (shown: Place, other: Place) => void): Place {
    let shown: Place | undefined;
    // Most names are the host's alone, and this test is much quicker than the search.
    let mayLeadToMixin = this.#newNames.length > 0;
    for (let position = 1; position < parts.length; position++) mayLeadToMixin ||= Reflect.has(parts[position]!, name);
    if (mayLeadToMixin) {
      for (const { position, realNameOf, mixin, options } of this.#views) {
        if (shown && (options.prefer ? options.prefer === 'host' : !onConflict)) continue;
        const part = parts[position]!;
        const realName = realNameOf(name);
        if (realName === false || !holderOf(part, realName)) continue;
        const place = { name, part, realName, mixin };
        if (shown && !areRivals(shown, place)) continue;
        if (!shown || options.prefer) shown = place;
        else onConflict?.(shown, place);
      }
    }
    return shown ?? { name, part: parts[0]!, realName: name };
  }

  /** Every name that the wrapper may have. */
  names(parts: readonly object[]): Name[] {
    return [...new Set([...parts.flatMap(namesOf), ...this.#newNames])];
  }

  /** The conflicts that no option settles. */
  conflicts(parts: readonly object[], advice: string): readonly TenonError[] {
    let isChecked = true;
    for (let position = 0; position < parts.length; position++) {
      isChecked &&= Reflect.getPrototypeOf(parts[position]!) === this.#checkedPrototypes[position];
    }
    if (isChecked && this.#areAllConstructed) return noErrors;
    const errors: TenonError[] = [];
    for (const name of isChecked ? this.#namesLeftToCheck(parts) : this.names(parts)) {
      this.locate(parts, name, (...rivals) => {
        const places = rivals.map(realPlaceOf);
        const isData = ({ part }: Place, side: number): boolean =>
          mayBeData(places[side]!, places[1 - side]!, this.#uses[parts.indexOf(part)]!.origin === 'self-contained');
        if (rivals.some(isData)) return;
        const classNames = places.map(({ part }) => nameOf(part.constructor ?? part)).join(' and ');
        errors.push(new TenonError('mixin-conflict', `${classNames} both have ${quote(name)}.\n${advice}`));
      });
    }
    if (!isChecked && !errors.length) {
      this.#checkedPrototypes = parts.map(Reflect.getPrototypeOf);
      this.#checkedMixinNames = parts.slice(1).flatMap(namesOf);
    }
    return errors;
  }

  /** Once the classes are checked, only these can conflict: a new name, and a field whose name another part has too. */
  #namesLeftToCheck(parts: readonly object[]): Name[] {
    let names = this.#newNames;
    for (const name of this.#checkedMixinNames) if (Object.hasOwn(parts[0]!, name)) names = [...names, name];
    for (let position = 1; position < parts.length; position++) {
      const mixin = parts[position]!;
      for (const name of Reflect.ownKeys(mixin)) {
        for (const other of parts) if (other !== mixin && Reflect.has(other, name)) names = [...names, name];
      }
    }
    return names;
  }
}
