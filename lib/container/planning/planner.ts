import { nameOf } from '../../util/names.js';
import type { Fault } from '../../parameters/binding.js';
import { isSettledBy } from '../../parameters/declared.js';
import { TenonError, textOf } from '../../services/errors.js';
import { classOf, titleOf, unkeyed, type Definition } from '../registering/definition.js';
import { breakConventionLoops, linkAttachments, planWrapperOf } from './attachments.js';
import type { Catalog } from './catalog.js';
import { bindingOf, siteOf, type Issue, type Link, type Node, type Plan } from './graph.js';
import { Linker, scopeLinkFor } from './linker.js';
import { at } from './messages.js';
import { problemsOf } from '../checking/problems.js';
import { validate } from '../checking/validation.js';

/** A plan, the nodes that were made with it, and their mistakes. */
export interface Planned {
  readonly plan: Plan;
  readonly nodes: readonly Node[];
  readonly issues: readonly Issue[];
}

/** Plans every registration that the catalog adds to its parent's. */
export function planRegistrations(catalog: Catalog, parent?: Plan): Planned {
  const plan: Plan = { catalog, parent, nodes: new Map(), defaults: new Map(), nodeCount: 0 };
  const linker = new Linker();
  if (parent) planDecorated(linker, plan);
  const { offers, decorators } = catalog;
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
      if (decorators.size) node = linker.nodeOf(plan, catalog.decorate(offer));
      if (offer.isDefault && offer.key === unkeyed) plan.defaults.set(offer.service, node);
    }
    for (; linked < queue.length; linked++) linkNode(linker, queue[linked]!);
  } while (planned < offers.length);
  for (const fault of catalog.faults) linker.reportThrown(undefined, fault);
  check(linker);
  if (parent && issues.length) forget(linker);
  return { plan, nodes: queue, issues };
}

/** A configured scope's decorator also wraps inherited registrations. */
function planDecorated(linker: Linker, plan: Plan): void {
  const { catalog } = plan;
  catalog.decorators.forEach((decorators, service) => {
    if (decorators.at(-1)!.level < catalog.level) return;
    for (const each of catalog.allOffers()) if (each.service === service) linker.nodeOf(plan, catalog.decorate(each));
  });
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

function linkNode(linker: Linker, node: Node): void {
  const { definition } = node.component;
  try {
    if (definition.hookFaults) reportFaults(linker, node, definition.hookFaults);
    if (definition.needsInterfaces) checkInterfaces(linker, node, definition);
    if (definition.starters) checkStartable(linker, node);
    if (definition.takesScope) node.args = [scopeLinkFor(definition)];
    if (definition.dependencies || definition.implementation) linkParameters(linker, node);
    else if (definition.values) {
      linker.report(node, 'unknown-parameter', `${titleOf(definition)} has no parameters.\nRemove withParameter().`);
    }
    if (definition.properties || definition.hooks) linkPropertiesAndHooks(linker, node);
    if (definition.kind === 'selector') linkChoices(linker, node);
    if (definition.mixins || definition.interceptors) linkAttachments(linker, node);
  } catch (error) {
    linker.reportThrown(node, error);
  }
}

function checkInterfaces(linker: Linker, node: Node, definition: Definition): void {
  if (definition.defaults?.interfaces?.length || 'interfaces' in (classOf(definition) ?? {})) return;
  const text = `${titleOf(definition)} has no static interfaces.\nAdd static interfaces = [IFoo], run tenon generate and register autowire, or use as().`;
  linker.report(node, 'invalid-registration', text);
}

/** `start()` builds only what a scope has one of for its whole life. */
function checkStartable(linker: Linker, node: Node): void {
  const { definition, lifetime, tags, isPerKey } = node.component;
  if (!isPerKey && (lifetime === 'singleton' || tags)) return;
  const mend = isPerKey ? 'Give it a key of its own in place of anyKey' : 'Make it singleton() or scoped(tag)';
  const text = `${titleOf(definition)} has onStarted(), but start() never builds it.\n${mend}, or use onActivated().`;
  linker.report(node, 'invalid-registration', text);
}

function linkParameters(linker: Linker, node: Node): void {
  const { plan, component } = node;
  const { implementation, create, rules, values } = component.definition;
  let { dependencies } = component.definition;
  if (!dependencies || rules || values || !isSettledBy(dependencies, (implementation ?? create)!)) {
    const binding = bindingOf(node)!;
    if (binding.faults) reportFaults(linker, node, binding.faults);
    dependencies = binding.dependencies;
  }
  // Most lists hold only services with a default, and need no more than that. A decorator's own service is not one.
  const needs = new Array<Node>(dependencies.length);
  let position = 0;
  while (position < needs.length && (needs[position] = plan.defaults.get(dependencies[position])!)) position++;
  if (position === needs.length && !component.inner) node.args = node.needs = needs;
  else node.args = linkEach(linker, node, 'parameter', dependencies);
}

function linkEach(linker: Linker, node: Node, role: 'parameter' | 'hook', dependencies: readonly unknown[]): Link[] {
  // `Array.from` visits the holes of a list too.
  return Array.from(dependencies, (each, position) => linker.link(each, siteOf(node.plan, node, role, position)));
}

function linkPropertiesAndHooks(linker: Linker, node: Node): void {
  const { properties = [], hooks = [] } = node.component.definition;
  node.extras = {
    properties: [...properties].map(([name, each]) => linker.link(each, siteOf(node.plan, node, 'property', name))),
    hooks: hooks.flatMap(({ dependencies }) => linkEach(linker, node, 'hook', dependencies)),
  };
}

function linkChoices(linker: Linker, node: Node): void {
  const service = node.component.definition.subject!;
  const choices = ((node.extras ??= {}).choices = linker.choices(service, siteOf(node.plan, node, 'choice')));
  if (choices.links.size || choices.other) return;
  const name = nameOf(service);
  const text = `The selector for ${name} has nothing to choose from.\nRegister something keyed(${name}, key).`;
  linker.report(node, 'missing-service', text);
}

function reportFaults(linker: Linker, node: Node, faults: readonly Fault[]): void {
  for (const [error, position] of faults) {
    const text = textOf(error);
    const title = titleOf(node.component.definition);
    const located = position === undefined ? text : at(siteOf(node.plan, node, 'parameter', position), text);
    linker.reportThrown(node, error, located.startsWith(title) ? located : `${title}: ${located}`);
  }
}
