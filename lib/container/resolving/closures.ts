// The closures that most resolves spend their time in. `tenon-di/jit` copies these functions from their source
// text, so they may use nothing but their parameters. Nor may they name an inner function, since a bundler that keeps
// names wraps such a one in a helper of its own.
import type { Cell, Shortcut, State } from './runtime.js';

/** Does what is left to do for a new instance, and gives it back. */
export type Take = (scope: State, instance: unknown) => unknown;

/**
 * Spelt out by arity, because spreading an array into `new` costs more than the construction itself. Each closure is
 * small enough for V8 to inline a compiled copy into its consumer's, and parameters spare it the checks on a `const`.
 */
// prettier-ignore
export function constructing(
  Class: new (...args: unknown[]) => unknown, fail: (error: unknown) => unknown,
  own: Take, valuesIn: (scope: State) => unknown[], arity: number,
  a?: Shortcut, b?: Shortcut, c?: Shortcut, d?: Shortcut, e?: Shortcut,
  f?: Shortcut, g?: Shortcut, h?: Shortcut, i?: Shortcut, j?: Shortcut,
): Shortcut {
  switch (arity) {
    case 0: return (s) => { try { return own(s, new Class()); } catch (error) { throw fail(error); } };
    case 1: return (s) => { try { return own(s, new Class(a!(s))); } catch (error) { throw fail(error); } };
    case 2: return (s) => { try { return own(s, new Class(a!(s), b!(s))); } catch (error) { throw fail(error); } };
    case 3: return (s) => { try { return own(s, new Class(a!(s), b!(s), c!(s))); } catch (error) { throw fail(error); } };
    case 4: return (s) => { try { return own(s, new Class(a!(s), b!(s), c!(s), d!(s))); } catch (error) { throw fail(error); } };
    case 5: return (s) => { try { return own(s, new Class(a!(s), b!(s), c!(s), d!(s), e!(s))); } catch (error) { throw fail(error); } };
    case 6: return (s) => { try { return own(s, new Class(a!(s), b!(s), c!(s), d!(s), e!(s), f!(s))); } catch (error) { throw fail(error); } };
    case 7: return (s) => { try { return own(s, new Class(a!(s), b!(s), c!(s), d!(s), e!(s), f!(s), g!(s))); } catch (error) { throw fail(error); } };
    case 8: return (s) => { try { return own(s, new Class(a!(s), b!(s), c!(s), d!(s), e!(s), f!(s), g!(s), h!(s))); } catch (error) { throw fail(error); } };
    case 9: return (s) => { try { return own(s, new Class(a!(s), b!(s), c!(s), d!(s), e!(s), f!(s), g!(s), h!(s), i!(s))); } catch (error) { throw fail(error); } };
    case 10: return (s) => { try { return own(s, new Class(a!(s), b!(s), c!(s), d!(s), e!(s), f!(s), g!(s), h!(s), i!(s), j!(s))); } catch (error) { throw fail(error); } };
    default: return (s) => { try { return own(s, Reflect.construct(Class, valuesIn(s))); } catch (error) { throw fail(error); } };
  }
}

/**
 * Gives to `take` each instance if `takesAll`, and else those that may have a disposal method. It asks every one, since a
 * class may give such a method to only some. These reads are much faster than `Reflect.get`, once V8 has seen the shape.
 * Every class goes through it, so that `constructing` always calls the same code, which V8 can then inline.
 */
export function owning(take: Take, takesAll: boolean, asyncDispose: symbol, dispose: symbol): Take {
  return (scope, made) => {
    const instance = made as Record<PropertyKey, unknown>;
    try {
      if (!takesAll && !instance[asyncDispose] && !instance[dispose] && !instance.dispose) return instance;
    } catch {
      // A strict proxy throws for each name that it lacks. `take` knows which of these errors to pass on.
    }
    return take(scope, instance);
  };
}

/** Keeps what `make` gives in the slot of the scope that asks, if `mayKeep` says that this scope is its owner. */
export function scoping(
  make: Shortcut,
  byReference: Shortcut,
  mayKeep: (scope: State) => boolean,
  pageOf: (scope: State, cell: Cell) => unknown[],
  /** It is `undefined` if the slot is on the first page, which every scope has at hand. */
  paged: Cell | undefined,
  place: number,
  building: object,
  nothing: object,
): Shortcut {
  return (scope, key) => {
    const slots = paged === undefined ? scope.slots : pageOf(scope, paged);
    const held = slots[place];
    if (held !== undefined) return held === building || held === nothing ? byReference(scope, key) : held;
    if (!mayKeep(scope)) return byReference(scope, key);
    slots[place] = building;
    try {
      const instance = make(scope, key);
      slots[place] = instance === undefined ? nothing : instance;
      return instance;
    } catch (error) {
      slots[place] = undefined;
      throw error;
    }
  };
}
