import { oncePerProcess } from '../protocol/once-per-process.js';
import { isObject } from '../util/values.js';
import type { Place } from './component.js';
import type { Name } from './reflection.js';

/** What a wrapper tells about itself. Another copy of Tenon may read it, so this shape is kept for good. */
export interface KnownWrapper {
  readonly proxy: object;
  /** The host. */
  readonly target: object;
  /** The real objects behind the proxy: the host, then its mixins. */
  parts(): readonly object[];
  /** Where a member of the proxy really is. */
  locate(name: Name): Place;
  /** One entry for each object after the host. Only a wrapper with mixins or composed parts has it. */
  readonly mixins?: readonly { readonly mixin?: unknown }[];
}

/** A wrapper that is asked whether it has this key says no, and leaves itself in `probe().answer`. */
export const probeKey = /* @__PURE__ */ Symbol.for('tenon-di.wrapperProbe');

export const probe = /* @__PURE__ */ oncePerProcess('wrapperProbe', (): { answer?: KnownWrapper | undefined } => ({}));

/**
 * The wrapper behind one of our proxies, or behind an object that forwards to one.
 *
 * It reads no property, because a strict proxy would throw and a mock would make one up. A `WeakMap` of all proxies
 * would serve too, but adding to it costs more than making the wrapper.
 */
export function wrapperOf(value: unknown): KnownWrapper | undefined {
  try {
    if (isObject(value)) Reflect.has(value, probeKey);
  } catch {
    // Our proxies never refuse the question.
  }
  const { answer } = probe();
  probe().answer = undefined;
  return answer;
}
