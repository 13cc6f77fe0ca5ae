declare const opaque: unique symbol;

/** What `build({ compiler })` takes: `jit`, from `tenon-di/jit`. */
export interface Compiler {
  readonly [opaque]: true;
}

/** What is inside a `Compiler`. */
export interface CompilerParts {
  /** How often a shortcut must run before it is worth a copy. */
  readonly usesBeforeCopy: number;
  /** Gives a function with the same source, which the JavaScript engine optimises on its own. It may throw. */
  readonly copy: <F>(original: F) => F;
  /** Only for Tenon's own specs, which compare each shortcut with the reference way. */
  readonly skipsShortcuts?: boolean;
}

export function compilerFrom(parts: CompilerParts): Compiler {
  return parts as unknown as Compiler;
}
