import { compilerFrom, type Compiler } from '../protocol/compiler.js';

let copiesMade = 0;
let isForbidden = false;

/**
 * All closures of one function share V8's notes on what they have called, so a `new` that serves every class is fast
 * for none. A copy has notes of its own. Its source is Tenon's own function and a number, and never a user's text.
 */
function copy<F>(original: F): F {
  if (isForbidden) return original;
  try {
    // The number keeps V8 from finding the source in its cache, which would share the notes again.
    // eslint-disable-next-line no-new-func, @typescript-eslint/no-implied-eval -- generating code is this entry's job
    return (new Function(`'use strict'; return ${String(original)} // ${++copiesMade}`) as () => F)();
  } catch {
    // A browser reports each refused attempt as a violation of its content security policy, so one is enough.
    isForbidden = true;
    return original;
  }
}

/**
 * Speeds up the services that are resolved often, by generating code for them. Where the runtime forbids that, it
 * changes nothing.
 *
 * @example const container = builder.build({ compiler: jit });
 */
export const jit: Compiler = /* @__PURE__ */ compilerFrom({ usesBeforeCopy: 500, copy });
