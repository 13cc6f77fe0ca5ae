// A component makes `keyed(Store, id)` anew at each render, so dependencies are compared by what they are made of.
import { isBrandedInstance } from '../protocol/brand.js';
import { isClass, isFunction, isObject } from '../util/values.js';

/** What a relationship holds, in every copy of Tenon. */
interface Relation {
  readonly kind: string;
  readonly inner: unknown;
  readonly detail: unknown;
}

/** No dependency of a user's is nested deeper, but a `forwardRef` may lead back to itself, which resolving reports. */
const maxDepth = 100;

/** A list whose items are the same, as in a `Map`, for two dependencies that mean the same. */
function partsOf(dependency: unknown, depth = 0): unknown[] {
  if (!isBrandedInstance(dependency, 'Relation') || depth > maxDepth) return [dependency];
  const { kind, inner, detail } = dependency as Relation;
  if (kind === 'forwardRef' && isFunction(detail) && !isClass(detail)) return partsOf(detail(), depth + 1);
  const fields = kind === 'fields' && isObject(detail) && Reflect.ownKeys(detail);
  const rest = fields
    ? [fields.length, ...fields.flatMap((name) => [name, ...partsOf(detail[name], depth + 1)])]
    : [detail];
  // The first item tells a kind from a service that is named by the same string.
  return [partsOf, kind, ...partsOf(inner, depth + 1), ...rest];
}

/** A tree with one branch for each part. Objects are held weakly, so that it keeps no scope and no key alive. */
export class Memory<T> {
  #byObject: WeakMap<object, Memory<T>> | undefined;
  #byValue: Map<unknown, Memory<T>> | undefined;
  #kept: T | undefined;

  /** What `make` gave the first time, for this scope and a dependency like this one. */
  recall(scope: object, dependency: unknown, make: () => T): T {
    const leaf = [scope, ...partsOf(dependency)].reduce<Memory<T>>((node, part) => node.#branch(part), this);
    return (leaf.#kept ??= make());
  }

  #branch(part: unknown): Memory<T> {
    const branches = isObject(part)
      ? (this.#byObject ??= new WeakMap<object, Memory<T>>())
      : (this.#byValue ??= new Map<unknown, Memory<T>>());
    if (!branches.has(part as object)) branches.set(part as object, new Memory());
    return branches.get(part as object)!;
  }
}
