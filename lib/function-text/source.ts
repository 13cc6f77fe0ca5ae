import type { Callable } from '../util/values.js';

// Below ES2017, tsc and esbuild move the parameters of an async function to a generator, and leave stand-ins:
// `(db_1, ...args_1) => __awaiter(void 0, [db_1, ...args_1], void 0, function* (db, size = 5) {`.
const asyncShell =
  /^[^(]*\([\s\w$.,]*\)\s*(?:=>|{\s*return\b)[\s\w$.]*(?:\(0,[\s\w$.]*\))?\((?:this|null|void 0|exports),\s*(?:arguments|\[[\s\w$.,]*]),(?:\s*void 0,)?\s*(?=function\s*\*)/;

/** The text of a function or class, from where its parameters stand as they were written. */
export function sourceOf(fn: Callable): string {
  const source = Function.prototype.toString.call(fn);
  return source.startsWith('class') ? source : source.replace(asyncShell, '');
}
