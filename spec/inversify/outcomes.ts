import { expect } from 'chai';
import { BuildError, type ContainerBuilder, type Problem, TenonError } from 'tenon-di';

function asTenonError(error: unknown): TenonError {
  if (error instanceof TenonError) return error;
  throw error;
}

export function errorOf(action: () => unknown): TenonError {
  try {
    action();
  } catch (error) {
    return asTenonError(error);
  }
  expect.fail('Nothing was thrown.');
}

export function rejectionOf(promise: Promise<unknown>): Promise<TenonError> {
  return promise.then(() => expect.fail('The promise was fulfilled.'), asTenonError);
}

export function onlyProblemOf(builder: ContainerBuilder): Problem & { firstLine: string } {
  const error = errorOf(() => builder.build());
  expect(error).to.be.instanceOf(BuildError);
  const { problems } = error as BuildError;
  expect(problems, error.message).to.have.lengthOf(1);
  return { ...problems[0]!, firstLine: problems[0]!.message.split('\n')[0]! };
}
