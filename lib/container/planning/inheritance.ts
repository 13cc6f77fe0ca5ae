// A configured scope uses its ancestors' nodes wherever its registrations change nothing beneath them. So its plan
// grows with what it overrides, and not with the program.
import { servicesOf } from '../registering/definition.js';
import type { Catalog } from './catalog.js';
import type { Component } from './component.js';
import type { Inheritance, Node, Plan } from './graph.js';

/** For each service and node, the nodes of one plan that would be linked otherwise if it changed. */
interface Dependents {
  readonly of: Map<unknown, Node[]>;
  nodeCount: number;
  /** Scopes that are configured alike, such as tenants, share this. */
  last?: Inheritance & { readonly services: readonly unknown[] };
}

const dependentsByPlan = new WeakMap<Plan, Dependents>();

/** The ancestor's node that is also right for this plan, if there is one. */
export function inheritedNode({ parent, inheritance }: Plan, component: Component): Node | undefined {
  const node = inheritance && (parent!.nodes.get(component) ?? inheritedNode(parent!, component));
  const isJudged = node && node.id < inheritance.nodeCounts[node.plan.catalog.level]!;
  return isJudged && !inheritance.changed.has(node) ? node : undefined;
}

/** It is `undefined` if the catalog may change any node at all. */
export function inheritanceOf(catalog: Catalog, parent: Plan): Inheritance | undefined {
  const above = parent.catalog;
  const addsInterceptors = catalog.interceptors.length > above.interceptors.length;
  if (catalog.hasOwnSources || addsInterceptors || !catalog.closer !== !above.closer) return undefined;

  const ancestors: Dependents[] = [];
  for (let plan: Plan | undefined = parent; plan; plan = plan.parent) ancestors.unshift(dependentsIn(plan));
  const nodeCounts = ancestors.map(({ nodeCount }) => nodeCount);
  const services = catalog.definitions.flatMap(servicesOf).map((service) => familyOf(service, catalog));
  const nearest = ancestors.at(-1)!;
  if (nearest.last && isSame(nearest.last.services, services) && isSame(nearest.last.nodeCounts, nodeCounts))
    return nearest.last;

  const changed = new Set<unknown>(services);
  for (const each of changed) for (const { of } of ancestors) for (const node of of.get(each) ?? []) changed.add(node);
  nearest.last = { services, changed, nodeCounts };
  return nearest.last;
}

function dependentsIn(plan: Plan): Dependents {
  const dependents = dependentsByPlan.get(plan) ?? { of: new Map<unknown, Node[]>(), nodeCount: 0 };
  if (dependents.nodeCount < plan.nodeCount) {
    for (const node of plan.nodes.values()) {
      // A singleton is built from its home's registrations, whatever a child has.
      if (node.plan !== plan || node.id < dependents.nodeCount || node.component.lifetime === 'singleton') continue;
      const services = node.needs
        .flatMap(({ component }) => servicesOf(component.definition))
        .concat(node.lookups ?? []);
      for (const each of new Set([...node.needs, ...services.map((service) => familyOf(service, plan.catalog))])) {
        if (!dependents.of.get(each)?.push(node)) dependents.of.set(each, [node]);
      }
    }
    dependents.nodeCount = plan.nodeCount;
  }
  dependentsByPlan.set(plan, dependents);
  return dependents;
}

/** An open registration speaks for all closed types, and a closed one joins the collections of the open token. */
function familyOf(service: unknown, { closer }: Catalog): unknown {
  return closer?.openTokenOf(service) ?? service;
}

function isSame(first: readonly unknown[], second: readonly unknown[]): boolean {
  return first.length === second.length && first.every((each, position) => each === second[position]);
}
