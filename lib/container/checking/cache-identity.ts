// Tells a registration from the others of its name, in words that are the same in every process.
import { anyKey, type Service } from '../../services/service.js';
import { nameOf } from '../../util/names.js';
import { undecorated, type Component } from '../planning/component.js';
import { homeOf, type Node, type Plan } from '../planning/graph.js';
import { exposuresOf, servicesOf, titleOf, unkeyed } from '../registering/definition.js';

/** The intercepted components of a plan, by their labels and then their keys. */
type Namesakes = Map<string, Map<unknown, [Component, Service][]>>;

const indexes = new WeakMap<Plan, { readonly nodeCount: number; readonly namesakes: Namesakes }>();

/**
 * What a store needs beside the registration's name and `key`: usually nothing, and its services if it has a namesake.
 * It is `undefined` if even those are the same.
 */
export function qualifiersOf({ plan, component }: Node, key: unknown): string[] | undefined {
  const label = labelOf(component);
  const rivals: Component[] = [];
  const home = homeOf(plan, component);
  for (let each: Plan | undefined = home; each; each = each.parent) {
    const byKey = namesakesIn(each).get(JSON.stringify(label));
    const fallbacks = byKey?.get(anyKey)?.filter(([, service]) => answersByFallback(home, service, key));
    for (const [other] of [...(byKey?.get(key) ?? []), ...(fallbacks ?? [])])
      if (other !== component) rivals.push(other);
  }
  if (!rivals.length) return label.slice(1);
  const services = serviceNamesOf(component);
  return rivals.some((other) => serviceNamesOf(other) === services) ? undefined : [...label.slice(1), services];
}

function answersByFallback({ catalog }: Plan, service: Service, key: unknown): boolean {
  return key !== unkeyed && !catalog.registered(service)?.keyed?.has(key);
}

/**
 * Its name, and then what a decorator wraps. A closed generic, or what a source adds, always has its
 * services too, since another process may have added a namesake that this one has not.
 */
function labelOf(component: Component): string[] {
  const { definition, inner } = component;
  return [
    titleOf(definition),
    ...(definition.template || definition.draft.isLate ? [serviceNamesOf(component)] : []),
    ...(inner ? ['around', ...labelOf(inner)] : []),
  ];
}

/** The whole description of a generated token also tells where its type is declared. */
function serviceNamesOf({ definition, inner }: Component): string {
  const names = servicesOf(definition).map((each) => (typeof each === 'symbol' ? each.description : nameOf(each)));
  return JSON.stringify(names.sort()) + (inner ? serviceNamesOf(inner) : '');
}

function namesakesIn(plan: Plan): Namesakes {
  const { nodeCount } = plan;
  if (indexes.get(plan)?.nodeCount === nodeCount) return indexes.get(plan)!.namesakes;
  const namesakes: Namesakes = new Map();
  for (const [component, { extras }] of plan.nodes) {
    if (!extras?.interceptors?.length) continue;
    const label = JSON.stringify(labelOf(component));
    const byKey = namesakes.get(label) ?? new Map<unknown, [Component, Service][]>();
    namesakes.set(label, byKey);
    for (const { service, key } of exposuresOf(undecorated(component).definition)) {
      if (!byKey.has(key)) byKey.set(key, []);
      byKey.get(key)!.push([component, service]);
    }
  }
  indexes.set(plan, { nodeCount, namesakes });
  return namesakes;
}
