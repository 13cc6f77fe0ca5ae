// The two closures that most resolves spend their time in. `tenon-di/jit` copies these functions from their source
// text, so they may use nothing but their parameters.
import type { Shortcut, State } from './runtime.js';

/**
 * Spelt out by arity, because spreading an array into `new` costs more than the construction itself. Each closure is
 * small enough for V8 to inline a compiled copy into its consumer's, and parameters spare it the checks on a `const`.
 */
// prettier-ignore
export function constructing(
  Class: new (...args: unknown[]) => unknown, fail: (error: unknown) => unknown,
  valuesIn: (scope: State) => unknown[], arity: number,
  a?: Shortcut, b?: Shortcut, c?: Shortcut, d?: Shortcut, e?: Shortcut,
  f?: Shortcut, g?: Shortcut, h?: Shortcut, i?: Shortcut, j?: Shortcut,
): Shortcut {
  switch (arity) {
    case 0: return () => { try { return new Class(); } catch (error) { throw fail(error); } };
    case 1: return (s) => { try { return new Class(a!(s)); } catch (error) { throw fail(error); } };
    case 2: return (s) => { try { return new Class(a!(s), b!(s)); } catch (error) { throw fail(error); } };
    case 3: return (s) => { try { return new Class(a!(s), b!(s), c!(s)); } catch (error) { throw fail(error); } };
    case 4: return (s) => { try { return new Class(a!(s), b!(s), c!(s), d!(s)); } catch (error) { throw fail(error); } };
    case 5: return (s) => { try { return new Class(a!(s), b!(s), c!(s), d!(s), e!(s)); } catch (error) { throw fail(error); } };
    case 6: return (s) => { try { return new Class(a!(s), b!(s), c!(s), d!(s), e!(s), f!(s)); } catch (error) { throw fail(error); } };
    case 7: return (s) => { try { return new Class(a!(s), b!(s), c!(s), d!(s), e!(s), f!(s), g!(s)); } catch (error) { throw fail(error); } };
    case 8: return (s) => { try { return new Class(a!(s), b!(s), c!(s), d!(s), e!(s), f!(s), g!(s), h!(s)); } catch (error) { throw fail(error); } };
    case 9: return (s) => { try { return new Class(a!(s), b!(s), c!(s), d!(s), e!(s), f!(s), g!(s), h!(s), i!(s)); } catch (error) { throw fail(error); } };
    case 10: return (s) => { try { return new Class(a!(s), b!(s), c!(s), d!(s), e!(s), f!(s), g!(s), h!(s), i!(s), j!(s)); } catch (error) { throw fail(error); } };
    default: return (s) => { try { return Reflect.construct(Class, valuesIn(s)); } catch (error) { throw fail(error); } };
  }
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
