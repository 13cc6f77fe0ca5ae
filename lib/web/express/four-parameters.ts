// The one place where a function's text decides what a program does. Programs rely on `handle` taking a method with four
// parameters for error middleware, and others on its taking one for a route, and only the names can tell them apart.
import { readSignature } from '../../function-text/signature.js';
import { TenonError } from '../../entries/index.js';
import type { Action, Method } from '../shared/action.js';

/** Express tells error middleware by this number of parameters. */
export const errorMiddlewareLength = 4;

/** A route's method may have a fourth parameter for other callers, and Express would then never call it. */
export function isErrorMethod(method: Method | undefined): boolean {
  return method?.length === errorMiddlewareLength && kindByNames(method) !== 'route';
}

/** A guard that is taken for error middleware lets every request through, so this cannot wait for the first one. */
export function warnIfUnclear({ name, declaredMethod }: Action): void {
  if (declaredMethod?.length !== errorMiddlewareLength || kindByNames(declaredMethod)) return;
  console.warn(
    `${name} has four parameters, and their names do not show whether it is a route or error middleware. ` +
      `handle() takes it for error middleware, so ordinary requests skip it.\n${mends}`,
  );
}

export function unseenErrorMethod({ name }: Action): TenonError {
  return new TenonError(
    'invalid-registration',
    `${name} has the four parameters of error middleware, but handle() could not see that before the controller was built.\n${mends}`,
  );
}

const mends =
  'If it handles errors, use handleError() in place of handle(). If not, give its fourth parameter a default value.';

function kindByNames(method: Method): 'route' | 'error' | undefined {
  const signature = readSignature(method);
  const [first = '', , third = '', fourth = ''] =
    typeof signature === 'object' ? signature.map(({ name }) => name) : [];
  if (/^_?req(uest)?$/.test(first) || /^_?next$/.test(third)) return 'route';
  // An `e` shows nothing, since minifiers choose it too.
  return /^_?err(or)?$/.test(first) || /^_?next$/.test(fourth) ? 'error' : undefined;
}
