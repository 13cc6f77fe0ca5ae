import { isBrandedInstance } from '../protocol/brand.js';
import { isClass, isFunction, isObject } from '../util/values.js';

/** A relationship, as every copy of Tenon makes it. */
interface Relation {
  readonly kind: string;
  readonly inner: unknown;
  readonly detail: unknown;
}

/** Gets a service, and the kinds of the relationships around it, outermost first. */
type Replace = (service: unknown, via: readonly string[]) => unknown;

/** The dependency with each service in it replaced. */
export function mapServices(dependency: unknown, replace: Replace, via: readonly string[] = []): unknown {
  if (!isBrandedInstance(dependency, 'Relation')) return replace(dependency, via);
  const { kind, inner, detail } = dependency as Relation;
  const within = (each: unknown): unknown => mapServices(each, replace, kind === 'fields' ? [] : [...via, kind]);
  const changed = (parts: Partial<Relation>): unknown =>
    Object.assign(Object.create(Object.getPrototypeOf(dependency) as object), dependency, parts);
  // What is malformed stays as it is, for the planner to report.
  if (kind === 'forwardRef' && isFunction(detail) && !isClass(detail))
    return changed({ detail: () => within(detail()) });
  if (kind === 'fields' && isObject(detail) && !(Symbol.iterator in detail) && !isBrandedInstance(detail, 'Relation')) {
    const fields = { ...detail };
    for (const name of Reflect.ownKeys(fields)) fields[name] = within(fields[name]);
    return changed({ detail: fields });
  }
  const replaced = within(inner);
  return replaced === inner ? dependency : changed({ inner: replaced });
}
