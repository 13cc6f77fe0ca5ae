import { brand, isTenonError as isBrandedError } from '../protocol/brand.js';
import { nameOf } from '../util/names.js';
import { isObject } from '../util/values.js';

/** What went wrong, for programs to switch on. */
export type ErrorCode =
  | 'missing-service'
  | 'circular-dependency'
  | 'captive-dependency'
  | 'unresolved-parameter'
  | 'unknown-parameter'
  | 'missing-setting'
  | 'invalid-setting'
  | 'mixin-conflict'
  | 'missing-interceptor'
  | 'invalid-registration'
  | 'no-scope'
  | 'missing-scope-value'
  | 'scope-disposed'
  | 'async-required'
  | 'activation-failed'
  | 'too-deep'
  | 'timed-out'
  | 'transaction-blocked'
  | 'transaction-rolled-back'
  | 'transaction-ended'
  | 'suspect-wiring'
  | 'invalid-container';

/** One wiring mistake. */
export interface Problem {
  readonly code: ErrorCode;
  /** Service names, outermost first. */
  readonly path: readonly string[];
  /** What is wrong, where, and how to mend it. */
  readonly message: string;
  /** What a rule, hook or source of yours threw, if that is the problem. */
  readonly cause?: unknown;
}

// An error is made anew under a longer path as the stack unwinds, which needs its text without the path.
const texts = new WeakMap<object, string>();

/** Every error that Tenon throws. An error from your own code is its `cause`. */
export class TenonError extends Error {
  override name = 'TenonError';
  /** What went wrong, for programs to switch on. */
  readonly code: ErrorCode;
  /** Service names, outermost first. */
  readonly path: readonly string[];

  static {
    brand(this.prototype, 'TenonError');
  }

  /** Throw one from a parameter rule or a source to choose the code of the build problem. */
  constructor(code: ErrorCode, message: string, options: { path?: readonly string[]; cause?: unknown } = {}) {
    const { path = [] } = options;
    super(withPath(message, path), options);
    this.code = code;
    this.path = path;
    texts.set(this, message);
  }
}

/** Thrown by `build()`, and by `beginScope(configure)`, with every mistake in the registrations. */
export class BuildError extends TenonError {
  override name = 'BuildError';
  /** Every mistake, each root cause once. */
  readonly problems: readonly Problem[];

  constructor(problems: readonly Problem[]) {
    super('invalid-container', listOf('problem', problems));
    this.problems = problems;
  }
}

/** Such as `2 problems in the container:`, and then the numbered messages: the first few of each kind, and a count. */
export function listOf(noun: string, problems: readonly Problem[]): string {
  const counts = new Map<string, number>();
  const list: string[] = [];
  const omitted = new Map<string, number>();
  for (const { code, message } of problems) {
    // A slip's message ends in its own code.
    const slipCode = code === 'suspect-wiring' ? /\[([\w-]+)]$/.exec(message)?.[1] : undefined;
    const kind = slipCode ?? code;
    const tally = (counts.get(kind) ?? 0) < (slipCode ? 5 : 20) ? counts : omitted;
    tally.set(kind, (tally.get(kind) ?? 0) + 1);
    if (tally === counts) list.push(`\n\n${list.length + 1}. ${message.replaceAll('\n', '\n   ')}`);
  }
  for (const [kind, count] of omitted) list.push(`\n\nAnd ${count} more of the kind ${kind}, which inspect() lists.`);
  return `${problems.length} ${noun}${problems.length === 1 ? '' : 's'} in the container:${list.join('')}`;
}

/** The shared test, with this copy's type. */
export const isTenonError = isBrandedError<TenonError>;

/** Calls a function of the user's. What it throws becomes the cause of a `TenonError`, unless it is one already. */
export function callUserCode<T>(description: string, call: () => T): T {
  try {
    return call();
  } catch (cause) {
    if (isTenonError(cause)) throw cause;
    throw new TenonError('invalid-registration', `${description} failed: ${textOf(cause)}`, { cause });
  }
}

/** A text's first line says what is wrong and the rest how to mend it; the path goes between them. */
export function withPath(text: string, path: readonly string[]): string {
  if (path.length < 2) return text;
  const shown = path.length > 40 ? [...path.slice(0, 10), '...', ...path.slice(-10)] : path;
  return text.replace(/$/m, () => `\n  ${shown.join(' -> ')}`);
}

/** The text of anything thrown, without the path that a `TenonError` adds. */
export function textOf(error: unknown): string {
  // `instanceof Error` would miss an error of another realm, as Node's own are under Jest.
  return isObject(error) && typeof error.message === 'string' ? (texts.get(error) ?? error.message) : nameOf(error);
}

export function invalidRegistration(text: string): TenonError {
  return new TenonError('invalid-registration', text);
}
