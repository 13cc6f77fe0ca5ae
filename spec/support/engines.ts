import { jit } from 'tenon-di/jit';

/** Options for `build()`, one for each way that the engine can resolve. Every program must act alike under all of them. */
export const engines = {
  /** Never takes a shortcut. */
  reference: { compiler: { ...jit, skipsShortcuts: true } },
  /** What users get: a shortcut serves each node after its second instance. */
  default: {},
  /** Like `jit`, but compiles each shortcut at once, so that short programs reach the generated code. */
  compiled: { compiler: { ...jit, usesBeforeCopy: 0 } },
};
