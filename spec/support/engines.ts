/** Options for `build()`, one for each way that the engine can resolve. Every program must act alike under all of them. */
export const engines = {
  /** Never takes a shortcut. */
  reference: {},
  /** What users get: a shortcut serves each node after its first instance. */
  default: {},
  /** Like `jit`, but compiles each shortcut at once, so that short programs reach the generated code. */
  compiled: {},
};
