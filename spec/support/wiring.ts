import { expect } from 'chai';
import {
  BuildError,
  type BuildOptions,
  type Container,
  ContainerBuilder,
  type ErrorCode,
  type Problem,
  TenonError,
} from 'tenon-di';

export type Wiring = (builder: ContainerBuilder) => unknown;

export function build(wire: Wiring = () => {}, options?: BuildOptions): Container {
  const builder = new ContainerBuilder();
  wire(builder);
  return builder.build(options);
}

/** A service's first construction and its later ones take different paths through the engine, so check both. */
export function repeatedly(check: () => unknown): void {
  for (let round = 0; round < 3; round++) check();
}

export async function repeatedlyAsync(check: () => Promise<unknown>): Promise<void> {
  for (let round = 0; round < 3; round++) await check();
}

function asTenonError(error: unknown, code: ErrorCode): TenonError {
  if (!(error instanceof TenonError)) throw error;
  expect(error.code, error.message).to.equal(code);
  return error;
}

/** The error that `action` throws, which must have the code. */
export function failure(code: ErrorCode, action: () => unknown): TenonError {
  try {
    action();
  } catch (error) {
    return asTenonError(error, code);
  }
  return expect.fail(`Expected ${code}, but nothing was thrown.`);
}

export function reasonOf(promise: Promise<unknown>): Promise<unknown> {
  return promise.then(
    () => expect.fail('Expected a rejection.'),
    (reason: unknown) => reason,
  );
}

/** The error that `promise` rejects with, which must have the code. */
export async function rejection(code: ErrorCode, promise: Promise<unknown>): Promise<TenonError> {
  return asTenonError(await reasonOf(promise), code);
}

export function problemsOf(wire: Wiring): readonly Problem[] {
  const error = failure('invalid-container', () => build(wire));
  expect(error).to.be.instanceOf(BuildError);
  return (error as BuildError).problems;
}

/** The build's only problem, which must have the code. */
export function problem(code: ErrorCode, wire: Wiring): Problem {
  const problems = problemsOf(wire);
  const codes = problems.map((each) => each.code);
  expect(codes, problems.map(({ message }) => message).join('\n')).to.eql([code]);
  return problems[0]!;
}

/** The message of an `invalid-registration`, whether the call itself throws it or the build reports it. */
export function refusalOf(wire: Wiring): string {
  try {
    build(wire);
  } catch (error) {
    if (!(error instanceof BuildError)) return asTenonError(error, 'invalid-registration').message;
    const codes = error.problems.map(({ code }) => code);
    expect(codes, error.message).to.eql(['invalid-registration']);
    return error.problems[0]!.message;
  }
  return expect.fail('Expected a refusal, but the container was built.');
}

export function expectWords(text: string, ...words: string[]): void {
  for (const word of words) expect(text).to.include(word);
}
