/** The command cannot start: it lacks a compiler or a project, or may not write its files. */
export class SetupError extends Error {}

/** Something in the user's code that stands in the way, or that the user should know of. */
export interface Finding {
  readonly file: string;
  readonly line: number;
  /** What is wrong and, on the next line, how to mend it. */
  readonly message: string;
}

export interface Report {
  readonly errors: Finding[];
  readonly notes: Finding[];
}

/** A type or class for which no code can be written. Whoever catches it knows the parameter, and adds its place. */
export class Unwirable extends Error {
  /**
   * @param fault Continues a sentence about a parameter or class, as in "Db is not exported".
   * @param isUnresolved The compiler cannot find a type, so nothing can be said about it yet.
   */
  constructor(
    fault: string,
    readonly mend: string,
    readonly isUnresolved = false,
  ) {
    super(fault);
  }
}

/** Gives `undefined` where the work meets something unwirable. A type that cannot be found is never passed over. */
export function unlessUnwirable<T>(work: () => T): T | undefined {
  try {
    return work();
  } catch (error) {
    if (error instanceof Unwirable && !error.isUnresolved) return undefined;
    throw error;
  }
}

/** The same for a search, which also goes on past a type that has been deleted. */
export function orNothing<T>(work: () => T): T | undefined {
  try {
    return work();
  } catch (error) {
    if (error instanceof Unwirable) return undefined;
    throw error;
  }
}
