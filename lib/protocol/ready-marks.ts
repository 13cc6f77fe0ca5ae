import { oncePerProcess } from './once-per-process.js';

/** An attribute of the ready interceptors, such as `@Cache`, as the build knows it when it looks for slips. */
export interface ReadyMark {
  readonly attribute: object;
  /** The name of the interceptor class without which the mark does nothing. */
  readonly interceptor: string;
  /** Whether a method with this value would give one scope the result that it made for another. */
  readonly isUnsafeWithScopeValues?: (value: unknown) => boolean;
}

/** The ready attributes that the process has loaded, by name. */
export const readyMarks = /* @__PURE__ */ oncePerProcess('readyMarks', () => new Map<string, ReadyMark>());

/** Makes the attribute of this name known to the build. Every copy of Tenon gets the attribute of the first. */
export function readyAttribute<A extends object>(name: string, mark: ReadyMark & { readonly attribute: A }): A {
  if (!readyMarks().has(name)) readyMarks().set(name, mark);
  return readyMarks().get(name)!.attribute as A;
}
