import { TenonError } from '../entries/index.js';

export function refusal(text: string): TenonError {
  return new TenonError('invalid-registration', text);
}

/** What to do where only `tenon generate` can tell something about a type. */
export const generateHint =
  'Export the types and the generic class from their packages. In the package that sees them all, ' +
  'import the open token from tenon.tokens, run tenon generate and register autowire.';
