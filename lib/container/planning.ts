import { mixinProblems, planWrapper } from '../mixins/wrapper-plan.js';
import type { Fault } from '../parameters/binding.js';
import { isSettledBy } from '../parameters/declared.js';
import { TenonError, textOf } from '../services/errors.js';
import { nameOf } from '../common/names.js';
import type { Constructor, Service } from '../services/service.js';
import { isFunction } from '../common/values.js';
import { servicesOf, titleOf, unkeyed, type Definition } from './definition.js';
import type { GraphEdge } from './graph-data.js';
import {
  absent,
  bindingOf,
  homeOf,
  plainParameter,
  type Issue,
  type Link,
  type Node,
  type Plan,
  type Site,
} from './graph.js';
import { Linker } from './linker.js';
import { at } from './messages.js';
import { problemsOf } from './problems.js';
import { validate } from './validation.js';

/** Plans every registration that the plan's own catalog adds, and gives the mistakes. */
export function planRegistrations(plan: Plan): { queue: Node[]; issues: Issue[] } {
  const { catalog } = plan;
  const linker = new Linker();
  if (plan.parent) planDecorated(linker, plan);
  const { exposures, decorators } = catalog;
  const { queue } = linker;
  // Sources add exposures along the way.
  let planned = 0;
  let linked = 0;
  do {
    for (; planned < exposures.length; planned++) {
      const exposure = exposures[planned]!;
      if (exposure.order === undefined) continue;
      // A decorator might not use its inner one, which is checked all the same.
      let node = linker.nodeOf(plan, exposure.definition);
      if (decorators.size) node = linker.nodeOf(plan, catalog.decorate(exposure));
      if (exposure.isDefault && exposure.key === unkeyed) plan.defaults.set(exposure.service, node);
    }
    for (; linked < queue.length; linked++) linkNode(linker, queue[linked]!);
  } while (planned < exposures.length);
  for (const { kind, module } of catalog.unexposed) {
    const text = `A registered ${kind}${module ? ` in ${module}` : ''} is exposed as nothing.\nAdd as(), keyed() or named().`;
    linker.report(undefined, 'invalid-registration', text);
  }
  validate(linker.queue, linker.issues);
  if (plan.parent && linker.issues.length) forget(linker);
  return linker;
}

/** A configured scope's decorator also wraps inherited registrations. */
function planDecorated(linker: Linker, plan: Plan): void {
  const { catalog } = plan;
  catalog.decorators.forEach((decorators, service) => {
    if (decorators.at(-1)!.level < catalog.level) return;
    for (const each of catalog.allExposures())
      if (each.service === service) linker.nodeOf(plan, catalog.decorate(each));
  });
}

/** Plans what the build has not met: a relationship given to `resolve`, or an inherited registration in a child's view. */
export function planOnDemand<T>(start: (linker: Linker) => T): T {
  const linker = new Linker();
  const result = start(linker);
  const { queue, issues } = linker;
  if (queue.length) {
    for (const node of queue) linkNode(linker, node);
    validate(queue, issues);
  }
  if (!issues.length) return result;
  forget(linker);
  const [problem] = problemsOf(queue, issues, false);
  throw new TenonError(problem!.code, problem!.message, problem);
}

export function planDependency(plan: Plan, dependency: unknown): Link {
  return planOnDemand((linker) => linker.link(dependency, siteOf(plan, undefined, 'parameter')));
}

/** Unsound nodes must not be found by a later resolve, which would take them for checked. */
function forget({ queue }: Linker): void {
  for (const { plan, definition } of queue) plan.nodes.delete(definition);
}

function siteOf(plan: Plan, node: Node | undefined, role: GraphEdge['role'], place?: unknown): Site {
  return { plan, node, role, place, via: plainParameter.via, key: unkeyed };
}

function linkNode(linker: Linker, node: Node): void {
  const { definition } = node;
  try {
    if (definition.hookFaults) reportFaults(linker, node, definition.hookFaults);
    if (definition.opaque) node.args = [{ kind: 'scope' }];
    if (definition.dependencies || definition.implementation) linkParameters(linker, node);
    else if (definition.values) {
      linker.report(node, 'unknown-parameter', `${titleOf(definition)} has no parameters.\nRemove withParameter().`);
    }
    if (definition.properties) linkProperties(linker, node);
    if (definition.kind === 'selector') linkChoices(linker, node);
    if (definition.mixins || definition.interceptors) linkWrapper(linker, node);
  } catch (error) {
    linker.reportThrown(node, error, textOf(error));
  }
}

function linkParameters(linker: Linker, node: Node): void {
  const { plan, definition } = node;
  const { implementation, create, rules, values } = definition;
  let { dependencies } = definition;
  if (!dependencies || rules || values || !isSettledBy(dependencies, (implementation ?? create)!)) {
    const binding = bindingOf(node)!;
    if (binding.faults) reportFaults(linker, node, binding.faults);
    dependencies = binding.dependencies;
  }
  // Most lists hold only services with a default, and need no more than that. A decorator's own service is not one.
  const needs = new Array<Node>(dependencies.length);
  let position = 0;
  while (position < needs.length && (needs[position] = plan.defaults.get(dependencies[position])!)) position++;
  if (position === needs.length && !definition.inner) node.args = node.needs = needs;
  else node.args = linkEach(linker, node, dependencies);
}

function linkEach(linker: Linker, node: Node, dependencies: readonly unknown[]): Link[] {
  // `Array.from` visits the holes of a list too.
  return Array.from(dependencies, (each, position) =>
    linker.link(each, siteOf(node.plan, node, 'parameter', position)),
  );
}

function linkProperties(linker: Linker, node: Node): void {
  node.properties = [...node.definition.properties!].map(([name, each]) =>
    linker.link(each, siteOf(node.plan, node, 'property', name)),
  );
}

function linkChoices(linker: Linker, node: Node): void {
  const service = node.definition.subject!;
  node.choices = linker.choices(service, siteOf(node.plan, node, 'choice'));
  if (node.choices.nodes.size) return;
  const name = nameOf(service);
  const text = `The selector for ${name} has nothing to choose from.\nRegister something keyed(${name}, key).`;
  linker.report(node, 'missing-service', text);
}

function reportFaults(linker: Linker, node: Node, faults: readonly Fault[]): void {
  for (const [error, position] of faults) {
    const text = textOf(error);
    const title = titleOf(node.definition);
    const located = position === undefined ? text : at(siteOf(node.plan, node, 'parameter', position), text);
    linker.reportThrown(node, error, located.startsWith(title) ? located : `${title}: ${located}`);
  }
}

function linkWrapper(linker: Linker, node: Node): void {
  const { plan, definition } = node;
  const { implementation, helps } = definition;
  // A hook that gives every class an interceptor or a mixin reaches those classes too, and must not make them loop.
  const services = servicesOf(definition);
  const mixins = helps ? [] : (definition.mixins?.filter(({ mixin }) => mixin !== implementation) ?? []);
  const interceptors =
    helps === 'interceptor' ? [] : definition.interceptors?.filter((each) => !services.includes(each as Service));
  if (!mixins.length && !interceptors?.length) return;

  const linkHelper = (role: 'mixin' | 'interceptor', source: unknown, dependencies?: readonly unknown[]): Link => {
    const site = siteOf(plan, node, role);
    if (!isFunction(source) || (!dependencies && plan.catalog.isRegistered(source))) return linker.link(source, site);
    const { catalog } = homeOf(plan, definition);
    return linker.edgeTo(catalog.helper(role, source as unknown as Constructor, dependencies), site);
  };
  node.mixins = mixins.map(({ mixin, options }) => linkHelper('mixin', mixin, options.dependencies));
  node.interceptors = interceptors?.map((each) => linkHelper('interceptor', each)) ?? [];

  const parts = mixins.map(({ options }, position) => ({ Class: classOf(node.mixins![position]), options }));
  for (const error of mixinProblems(implementation ?? definition.self, parts)) {
    linker.reportThrown(node, error, textOf(error));
  }
  definition.wrapper ??= planWrapper({
    name: titleOf(definition),
    implementation,
    services,
    classInterception: !!definition.classInterception,
    mixins,
  });
}

function classOf(link: Link = absent): Constructor | undefined {
  const definition: Definition | undefined =
    link.kind === 'node' ? link.definition : link.kind === 'keyed' ? link.node.definition : undefined;
  return definition?.implementation ?? definition?.self;
}
