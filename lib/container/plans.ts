// Joins planning to checking. No node is added to a plan but through this file, so each one that runs has been checked.
import { TenonError } from '../services/errors.js';
import { checkDeclaredScopes, linkDeclaredScopes } from './checking/declared-scopes.js';
import { problemsOf } from './checking/problems.js';
import { validate } from './checking/validation.js';
import { breakConventionLoops, planWrapperOf } from './planning/attachments.js';
import type { Catalog } from './planning/catalog.js';
import type { Component } from './planning/component.js';
import { siteOf, type Link, type Node, type Plan, type Planned } from './planning/graph.js';
import { inheritanceOf } from './planning/inheritance.js';
import { linkNode } from './planning/link-node.js';
import { Linker } from './planning/linker.js';
import { markWatchOf } from './planning/marks.js';
import { unkeyed } from './registering/definition.js';

/** Plans every registration that the catalog adds to its parent's. */
export function planRegistrations(catalog: Catalog, parent?: Plan): Planned {
  const inheritance = parent && inheritanceOf(catalog, parent);
  const plan: Plan = { catalog, parent, nodes: new Map(), defaults: new Map(), nodeCount: 0, inheritance };
  const linker = new Linker();
  if (parent) planDecorated(linker, plan);
  const resolved = catalog.scopes.length ? linkDeclaredScopes(linker, plan) : undefined;
  const { offers } = catalog;
  const { queue, issues } = linker;
  // Sources add offers along the way.
  let planned = 0;
  let linked = 0;
  do {
    for (; planned < offers.length; planned++) {
      const offer = offers[planned]!;
      if (offer.order === undefined) continue;
      // A decorator might not use its inner one, which is checked all the same.
      let node = linker.nodeOf(plan, offer.component);
      if (catalog.decorators.size) node = linker.nodeOf(plan, catalog.decorate(offer));
      if (offer.isDefault && offer.key === unkeyed) plan.defaults.set(offer.service, node);
    }
    for (; linked < queue.length; linked++) linkNode(linker, queue[linked]!);
  } while (planned < offers.length);
  markWatchOf(catalog);
  for (const fault of catalog.faults) linker.reportThrown(undefined, fault);
  check(linker);
  if (resolved) checkDeclaredScopes(plan, queue, resolved, issues);
  if (parent && issues.length) forget(linker);
  return { plan, nodes: queue, issues };
}

/** A configured scope's decorator also wraps inherited registrations. */
function planDecorated(linker: Linker, plan: Plan): void {
  const { catalog } = plan;
  if (!catalog.hasOwnDecorators) return;
  for (const offer of catalog.parent!.allOffers()) {
    const decorated = catalog.decorate(offer);
    if (decorated.level === catalog.level) linker.nodeOf(plan, decorated);
  }
}

/** Plans what the build has not met: a relationship given to `resolve`, or an inherited registration in a child's view. */
export function planOnDemand<T>(start: (linker: Linker) => T): T {
  const linker = new Linker();
  const result = start(linker);
  const { queue, issues } = linker;
  if (queue.length) {
    for (const node of queue) linkNode(linker, node);
    check(linker);
  }
  if (!issues.length) return result;
  forget(linker);
  const [problem] = problemsOf(queue, issues, false);
  throw new TenonError(problem!.code, problem!.message, problem);
}

export function planDependency(plan: Plan, dependency: unknown): Link {
  return planOnDemand((linker) => linker.link(dependency, siteOf(plan, undefined, 'parameter')));
}

/** The component's node in this plan, which is made if there is none yet. */
export function nodeIn(plan: Plan, component: Component): Node {
  return plan.nodes.get(component) ?? planOnDemand((linker) => linker.nodeOf(plan, component));
}

function check(linker: Linker): void {
  const { wrapped } = linker;
  if (wrapped.length) breakConventionLoops(wrapped);
  for (const node of wrapped) planWrapperOf(linker, node);
  validate(linker.queue, linker.issues);
}

/** Unsound nodes must not be found by a later resolve, which would take them for checked. */
function forget({ queue }: Linker): void {
  for (const { plan, component } of queue) plan.nodes.delete(component);
}
