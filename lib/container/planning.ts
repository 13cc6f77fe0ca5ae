import { mixinProblems, planWrapper } from '../mixins/wrapper-plan.js';
import { bindParameters, type Fault } from '../parameters/binding.js';
import { TenonError, textOf } from '../services/errors.js';
import { nameOf } from '../services/names.js';
import type { Constructor } from '../services/service.js';
import { isFunction } from '../services/values.js';
import { servicesOf, titleOf, unkeyed, type Definition } from './definition.js';
import type { GraphEdge } from './graph-data.js';
import { absent, homeOf, type Issue, type Link, type Node, type Plan, type Site } from './graph.js';
import { Linker } from './linker.js';
import { at } from './messages.js';
import { problemsOf } from './problems.js';
import { validate } from './validation.js';

const direct: readonly string[] = [];

/** Plans every registration that the plan's own catalog adds, and gives the mistakes. */
export function planRegistrations(plan: Plan): { queue: Node[]; issues: Issue[] } {
  const { catalog } = plan;
  const linker = new Linker();
  // A configured scope's decorator also wraps inherited registrations.
  catalog.decorators.forEach((decorators, service) => {
    if (!plan.parent || decorators.at(-1)!.level < catalog.level) return;
    for (const each of catalog.allExposures())
      if (each.service === service) linker.nodeOf(plan, catalog.decorate(each));
  });
  // Sources add exposures along the way.
  let planned = 0;
  let linked = 0;
  do {
    for (; planned < catalog.exposures.length; planned++) {
      const exposure = catalog.exposures[planned]!;
      if (exposure.order === undefined) continue;
      // A decorator might not use its inner one, which is checked all the same.
      if (catalog.decorators.size) linker.nodeOf(plan, exposure.definition);
      linker.nodeOf(plan, catalog.decorate(exposure));
    }
    for (; linked < linker.queue.length; linked++) linkNode(linker, linker.queue[linked]!);
  } while (planned < catalog.exposures.length);
  for (const { kind, module } of catalog.unexposed) {
    const text = `A registered ${kind}${module ? ` in ${module}` : ''} is exposed as nothing.\nAdd as(), keyed() or named().`;
    linker.report(undefined, 'invalid-registration', text);
  }
  validate(linker.queue, linker.issues);
  if (plan.parent && linker.issues.length) forget(linker);
  return linker;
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
  return { plan, node, role, place, via: direct, key: unkeyed };
}

function linkNode(linker: Linker, node: Node): void {
  const { plan, definition } = node;
  const { properties, subject } = definition;
  try {
    if (definition.hookFaults) reportFaults(linker, node, definition.hookFaults);
    if (definition.opaque) node.args.push({ kind: 'scope' });
    if (definition.dependencies || definition.implementation) linkParameters(linker, node);
    else if (definition.values) {
      linker.report(node, 'unknown-parameter', `${titleOf(definition)} has no parameters.\nRemove withParameter().`);
    }
    if (properties) {
      node.properties = [...properties].map(([name, each]) => linker.link(each, siteOf(plan, node, 'property', name)));
    }
    if (definition.kind === 'selector') {
      node.choices = linker.choices(subject!, siteOf(plan, node, 'choice'));
      if (!node.choices.nodes.size) {
        const name = nameOf(subject);
        const text = `The selector for ${name} has nothing to choose from.\nRegister something keyed(${name}, key).`;
        linker.report(node, 'missing-service', text);
      }
    }
    if (definition.mixins || definition.interceptors) linkWrapper(linker, node);
  } catch (error) {
    linker.reportThrown(node, error, textOf(error));
  }
}

function linkParameters(linker: Linker, node: Node): void {
  const { plan, definition } = node;
  const original = definition.original ?? definition;
  // Bound once, at home, so rules never run again for a child scope and never see its registrations.
  const { registry } = homeOf(plan, original).catalog;
  const binding = (original.binding ??= bindParameters(
    (original.implementation ?? original.create)!,
    original,
    registry,
  ));
  const { dependencies, faults } = (node.binding = binding);
  if (faults) reportFaults(linker, node, faults);
  for (let position = 0; position < dependencies.length; position++) {
    node.args.push(linker.link(dependencies[position], siteOf(plan, node, 'parameter', position)));
  }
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
  const services: unknown[] = servicesOf(definition);
  const mixins = helps ? [] : (definition.mixins?.filter(({ mixin }) => mixin !== implementation) ?? []);
  const interceptors =
    helps === 'interceptor' ? [] : definition.interceptors?.filter((each) => !services.includes(each));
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
    services: servicesOf(definition),
    classInterception: !!definition.classInterception,
    mixins,
  });
}

function classOf(link: Link = absent): Constructor | undefined {
  const definition: Definition | undefined =
    link.kind === 'node' ? link.definition : link.kind === 'keyed' ? link.node.definition : undefined;
  return definition?.implementation ?? definition?.self;
}
