import { isFunction } from '../util/values.js';
import { oncePerProcess } from './once-per-process.js';

/** What an attribute has marked. One that 0.2.0 made has only the first two members. */
export interface Marks {
  /** The values on a prototype, function or service, by member name. */
  readonly on: (holder: unknown) => Map<unknown, unknown> | undefined;
  /** The names of the members that carry a mark on their function, as a standard decorator leaves it. */
  readonly functionNames: Set<unknown>;
  readonly name?: string;
  readonly isRequired?: boolean;
  /** It is a standard decorator of some field, so only an instance can tell whether a class has it. */
  marksFields?: boolean;
}

/** The key under which an attribute carries its `Marks`. */
export const marksKey: unique symbol = /* @__PURE__ */ Symbol.for('tenon-di.marks');

/** What all attributes together have marked. */
interface AllMarks {
  readonly classes: WeakSet<object>;
  readonly functionNames: Set<unknown>;
  /** The required attributes that have marked anything. It is absent until there is one. */
  required?: Set<object>;
}

export const allMarks = /* @__PURE__ */ oncePerProcess<AllMarks>('allMarks', () => ({
  classes: new WeakSet(),
  functionNames: new Set(),
}));

interface Handler {
  readonly handlesAttributes?: readonly object[];
  readonly intercept?: Handler;
}

/** The marks that an interceptor, or its class, says that it acts on. It is `undefined` if it does not say. */
export function marksHandledBy(interceptor: unknown): readonly object[] | undefined {
  const handler = interceptor as Handler | undefined;
  // A function that serves as an interceptor has become the `intercept` of an object.
  const marks =
    handler?.handlesAttributes ??
    (handler?.constructor as Handler | undefined)?.handlesAttributes ??
    (isFunction(handler) ? undefined : handler?.intercept?.handlesAttributes);
  return Array.isArray(marks) ? marks : undefined;
}
