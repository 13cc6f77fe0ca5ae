// What the web adapters need of a scope for each request. They avoid promises, since a current scope makes each one dear.
import { oncePerProcess } from './once-per-process.js';

// It is made at import, since a promise keeps the current scope that it was made in.
const resolved = /* @__PURE__ */ Promise.resolve();

/** Gives what `dispose()` returns when it had nothing to wait for and nothing failed. */
export const alreadyDisposed = /* @__PURE__ */ oncePerProcess('alreadyDisposed', () => resolved);

/** The key of the method behind {@link holdOpen}. */
export const holdOpenKey: unique symbol = /* @__PURE__ */ Symbol.for('tenon-di.holdOpen');

/** Does what `scope.keepOpen` does, until the result is called. Call the result once. */
export function holdOpen(scope: object): () => void {
  return (scope as { [holdOpenKey](): () => void })[holdOpenKey]();
}

/** The key of the method behind {@link resolveNowOrLater}. */
export const resolveNowOrLaterKey: unique symbol = /* @__PURE__ */ Symbol.for('tenon-di.resolveNowOrLater');

/** Does what `scope.resolveAsync` does, but gives the value itself, or throws, if nothing has to be awaited. */
export function resolveNowOrLater(scope: object, dependency: unknown): unknown {
  return (scope as { [resolveNowOrLaterKey](dependency: unknown): unknown })[resolveNowOrLaterKey](dependency);
}
