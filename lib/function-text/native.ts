import { isFunction } from '../util/values.js';
import { sourceOf } from './source.js';

/** Whether it is one of the platform's own functions. A proxy or a bound function shows native code too, but no name. */
export function isNative(value: unknown): boolean {
  return isFunction(value) && /^function \w+\(\) {\s*\[native code]/.test(sourceOf(value));
}
