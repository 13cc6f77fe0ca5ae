import type { Dependency } from '../services/dependency.js';
import type { Service } from '../services/service.js';
import type { Callable } from '../util/values.js';

/** A parameter of a constructor or factory, as a rule sees it. */
export interface Parameter {
  /** From `parameter(name, …)`, else from the source; `undefined` if it is destructured or cannot be read. */
  readonly name: string | undefined;
  /** Counted from 0. */
  readonly position: number;
  /** The declared service, also inside `optional`, `parameter` and `forwardRef`; else `undefined`. */
  readonly service: Service | undefined;
  /** Whether it has any declared dependency: a service, or a relationship such as `lazy(…)`. */
  readonly isDeclared: boolean;
  /** Whether it is declared `optional` or has a default value. */
  readonly isOptional: boolean;
  /** The registered class, or the function of a factory or selector. */
  readonly owner: Callable;
}

/** What a rule may ask about the other registrations. */
export interface Registry {
  /** Whether something answers the dependency. */
  isRegistered(dependency: Dependency): boolean;
}

/** Chooses a parameter's dependency, or passes with `undefined`. It runs at build, never per resolve. */
export type ParameterRule = (parameter: Parameter, registry: Registry) => Dependency | undefined;
