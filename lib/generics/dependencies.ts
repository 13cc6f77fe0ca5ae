import { isBrandedInstance } from '../protocol/brand.js';
import { isClass, isFunction, isObject } from '../util/values.js';

/** A relationship, as every copy of Tenon makes it. */
interface Relation {
  readonly constructor: new (kind: string, inner: unknown, detail: unknown) => Relation;
  readonly kind: string;
  readonly inner: unknown;
  readonly detail: unknown;
}

/** What the relationships around a service ask for: its default, its members or keys, or an index of either. */
export type Demand = 'one' | 'many' | 'index' | 'index of arrays';

type Replace = (service: unknown, demand: Demand) => unknown;

function demandWithin(kind: string, outer: Demand): Demand {
  if (kind === 'index') return kind;
  if (kind === 'all' && outer === 'index') return 'index of arrays';
  return outer === 'one' && (kind === 'all' || kind === 'keyed') ? 'many' : outer;
}

/** The dependency with each service in it replaced. What is malformed stays as it is, for the planner to report. */
export function mapServices(dependency: unknown, replace: Replace, demand: Demand = 'one'): unknown {
  if (!isBrandedInstance(dependency, 'Relation')) return replace(dependency, demand);
  const { constructor: Relation, kind, inner, detail } = dependency as Relation;
  if (kind === 'forwardRef' && isFunction(detail) && !isClass(detail))
    return mapLater(Relation, detail, replace, demand);
  if (kind === 'fields' && isObject(detail) && !(Symbol.iterator in detail) && !isBrandedInstance(detail, 'Relation')) {
    const fields = { ...detail };
    for (const name of Reflect.ownKeys(fields)) fields[name] = mapServices(fields[name], replace);
    return new Relation(kind, inner, fields);
  }
  const replaced = mapServices(inner, replace, demandWithin(kind, demand));
  return replaced === inner ? dependency : new Relation(kind, replaced, detail);
}

function mapLater(
  Relation: Relation['constructor'],
  follow: () => unknown,
  replace: Replace,
  demand: Demand,
): Relation {
  return new Relation('forwardRef', undefined, () => mapServices(follow(), replace, demand));
}
