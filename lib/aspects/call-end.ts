import { isFunction } from '../util/values.js';
import { hasMethods } from './cache/contents.js';
import { isPromise } from './promises.js';

/** How a call ended. */
export type CallEnd = { readonly outcome: 'success' } | { readonly outcome: 'failure'; readonly error: unknown };

/** Runs a piece of the method's own code: the call itself, or one step of the generator that it returned. */
export type RunStep = (step: () => unknown) => unknown;

const success: CallEnd = { outcome: 'success' };
const runDirectly: RunStep = (step) => step();

/**
 * Makes the call, and tells `onEnd` once when it is over: when it returns or throws, when its promise settles, or when
 * its generator finishes. A lazy query is handed on untouched, so that call is over as soon as it returns.
 */
export function observeCall(call: () => unknown, onEnd: (end: CallEnd) => void, runStep = runDirectly): unknown {
  const fail = failingWith(onEnd);
  const succeed = (value: unknown): unknown => {
    onEnd(success);
    return value;
  };

  let result: unknown;
  try {
    result = runStep(call);
  } catch (error) {
    fail(error);
  }
  if (isGenerator(result)) return observeGenerator(result, onEnd, runStep);
  if (!isPromise(result)) return succeed(result);

  // The caller gets the derived promise, so that a rejection which nobody handles is still noticed,
  // unless the original has more to offer, such as a `cancel`.
  const observed = result.then(succeed, fail);
  if (Object.keys(result).length === 0) return observed;
  observed.catch(() => {});
  return result;
}

const stepNames = ['next', 'return', 'throw'] as const;
const iteratorKeys = [Symbol.iterator, Symbol.asyncIterator];

/** Whether this is a generator, sync or async. It goes by the members, which are all that a compiled one has to show. */
export function isGenerator(value: unknown): value is Generator | AsyncGenerator {
  if (typeof value !== 'object' || value === null) return false;
  return hasMethods(value, ...stepNames) && iteratorKeys.some((key) => hasMethods(value, key));
}

/**
 * Gives a generator that yields what this one does, and tells `onEnd` when it finishes, throws or is closed early.
 * The last step of an async generator waits for a promise that `onEnd` returns.
 */
export function observeGenerator(
  generator: Generator | AsyncGenerator,
  onEnd: (end: CallEnd) => unknown,
  runStep = runDirectly,
): unknown {
  let hasEnded = false;
  const endOnce = (end: CallEnd): unknown => {
    if (hasEnded) return undefined;
    hasEnded = true;
    return onEnd(end);
  };
  const fail = failingWith(endOnce);
  const endIfDone = (step: unknown): unknown => (step as IteratorResult<unknown>).done && endOnce(success);

  // A generator function that delegated to it would not do: closed before its first step, it runs no `finally`.
  const observed = Object.create(forwarderTo(generator)) as object;
  const define = (name: string | symbol, value: unknown): unknown =>
    Object.defineProperty(observed, name, { value, writable: true, configurable: true });
  // A compiled generator's own method may give the generator itself, whatever it is called on.
  for (const key of iteratorKeys) if (key in generator) define(key, () => observed);
  for (const name of stepNames) {
    define(name, (argument: unknown): unknown => {
      let step: unknown;
      try {
        step = runStep(() => generator[name](argument));
      } catch (error) {
        fail(error);
      }
      if (isPromise(step)) return step.then(async (settled) => (await endIfDone(settled), settled), fail);
      endIfDone(step);
      return step;
    });
  }
  return observed;
}

/**
 * An iterator of the user's own class may have more members, which need the real object for its private fields. What
 * every iterator inherits, such as `map`, must step through the observed one.
 */
function forwarderTo(generator: object): object {
  return new Proxy(Object.create(generator) as object, {
    get(_shell, name) {
      const member: unknown = Reflect.get(generator, name);
      return isFunction(member) && !nativeGenerators().some((native) => name in native)
        ? member.bind(generator)
        : member;
    },
  });
}

function nativeGenerators(): object[] {
  return [(function* () {})(), (async function* () {})()];
}

function failingWith(onEnd: (end: CallEnd) => unknown): (error: unknown) => never {
  return (error) => {
    onEnd({ outcome: 'failure', error });
    throw error;
  };
}
