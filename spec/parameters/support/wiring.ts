import { BuildError, constant, type Constructor, ContainerBuilder, type Problem, TenonError } from 'tenon-di';
import { shorthand } from './oracle.js';

/** The parameters that a rule is shown for a class, in shorthand. */
export function parametersOf(Class: Constructor): string[] {
  const seen: string[] = [];
  const builder = new ContainerBuilder();
  builder.register(Class, undefined).withParameterRule(({ name, position, isOptional }) => {
    seen[position] = shorthand(name, isOptional);
    return constant(0);
  });
  builder.inspect();
  return seen;
}

/** The `TenonError` that `action` must throw. */
export function errorOf(action: () => unknown): TenonError {
  try {
    action();
  } catch (error) {
    if (error instanceof TenonError) return error;
    throw error;
  }
  throw new Error('Expected a TenonError, but nothing was thrown.');
}

/** The problems of a build that must fail. */
export function problemsOf(builder: ContainerBuilder): readonly Problem[] {
  const error = errorOf(() => builder.build());
  if (!(error instanceof BuildError)) throw error;
  return error.problems;
}

/** The problem of a build that must fail for exactly one reason. */
export function problemOf(builder: ContainerBuilder): Problem {
  const problems = problemsOf(builder);
  if (problems.length !== 1) throw new BuildError(problems);
  return problems[0]!;
}

/** Any decorator makes the compiler emit `design:paramtypes`. */
export const withMetadata: ClassDecorator = () => {};
