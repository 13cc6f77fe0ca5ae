import { isObject } from '../util/values.js';
import { marksHandledBy } from './marks.js';
import { oncePerProcess } from './once-per-process.js';

/** Where a member of a wrapper really is. */
export interface Place {
  /** The member's name on the wrapper. */
  readonly name: string | symbol;
  /** The real object that has the member: the host or one of its mixins. */
  readonly part: object;
  /** The member's name on that object, which differs after a `rename`. */
  readonly realName: string | symbol;
  /** What was passed to `withMixin`, if the part is a mixin. */
  readonly mixin?: unknown;
}

/** What a wrapper tells about itself. */
export interface KnownWrapper {
  readonly proxy: object;
  /** The host. */
  readonly target: object;
  /** The real objects behind the proxy: the host, then its mixins. */
  parts(): readonly object[];
  /** Where a member of the proxy really is. */
  locate(name: string | symbol): Place;
  /** One entry for each object after the host. Only a wrapper with mixins or composed parts has it. */
  readonly mixins?: readonly { readonly mixin?: unknown }[];
  /** Whether one of its interceptors acts on the mark. A wrapper of 0.2.0 cannot tell. */
  handles?(mark: object): boolean;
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

/** An invocation's `route` is the head of a list, which has a node for each interceptor from its own inwards. */
interface KnownRoute {
  readonly interceptor: unknown;
  readonly next: KnownRoute | undefined;
}

/** Whether an interceptor that stands between this invocation and the method acts on the mark. */
export function isHandledFurtherIn(invocation: object, mark: object): boolean {
  for (let route = (invocation as { route?: KnownRoute }).route?.next; route; route = route.next) {
    if (marksHandledBy(route.interceptor)?.includes(mark)) return true;
  }
  return false;
}
