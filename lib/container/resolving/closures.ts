// The two closures that most resolves spend their time in. `tenon-di/jit` copies these functions from their source
// text, so they may use nothing but their parameters.
import type { Shortcut, State } from './runtime.js';

/**
 * Spelt out by arity, because spreading an array into `new` costs more than the construction itself. One function
 * serves every arity, so that V8 sees the same callee at each nested call; parameters spare it the checks on a `const`.
 */
// prettier-ignore
export function constructing(
  Class: new (...args: unknown[]) => unknown, fail: (error: unknown) => unknown,
  valuesIn: (scope: State) => unknown[], arity: number,
  a?: Shortcut, b?: Shortcut, c?: Shortcut, d?: Shortcut, e?: Shortcut,
  f?: Shortcut, g?: Shortcut, h?: Shortcut, i?: Shortcut, j?: Shortcut,
): Shortcut {
  return (s) => {
    try {
      switch (arity) {
        case 0: return new Class();
        case 1: return new Class(a!(s));
        case 2: return new Class(a!(s), b!(s));
        case 3: return new Class(a!(s), b!(s), c!(s));
        case 4: return new Class(a!(s), b!(s), c!(s), d!(s));
        case 5: return new Class(a!(s), b!(s), c!(s), d!(s), e!(s));
        case 6: return new Class(a!(s), b!(s), c!(s), d!(s), e!(s), f!(s));
        case 7: return new Class(a!(s), b!(s), c!(s), d!(s), e!(s), f!(s), g!(s));
        case 8: return new Class(a!(s), b!(s), c!(s), d!(s), e!(s), f!(s), g!(s), h!(s));
        case 9: return new Class(a!(s), b!(s), c!(s), d!(s), e!(s), f!(s), g!(s), h!(s), i!(s));
        case 10: return new Class(a!(s), b!(s), c!(s), d!(s), e!(s), f!(s), g!(s), h!(s), i!(s), j!(s));
        default: return Reflect.construct(Class, valuesIn(s));
      }
    } catch (error) {
      throw fail(error);
    }
  };
}

/** Keeps what `make` gives in the slot of the scope that asks, if `mayKeep` says that this scope is its owner. */
export function scoping(
  make: Shortcut,
  byReference: Shortcut,
  mayKeep: (scope: State) => boolean,
  pageOf: (scope: State, page: number) => unknown[],
  page: number,
  place: number,
  building: object,
  nothing: object,
): Shortcut {
  return (scope, key) => {
    const slots = page === 0 ? scope.slots : pageOf(scope, page);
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
