// Links all that a registration needs: its parameters, properties, hooks, choices, mixins and interceptors.
import { nameOf } from '../../util/names.js';
import type { Fault } from '../../parameters/binding.js';
import { isSettledBy } from '../../parameters/declared.js';
import { withoutName } from '../../services/dependency.js';
import { textOf } from '../../services/errors.js';
import { classOf, hasParameters, laterNamesOf, titleOf, type Definition } from '../registering/definition.js';
import { linkAttachments } from './attachments.js';
import { bindingOf, scopeLink, siteOf, type Link, type Node } from './graph.js';
import type { Linker } from './linker.js';
import { at } from './messages.js';

export function linkNode(linker: Linker, node: Node): void {
  const { definition } = node.component;
  // A mock needs nothing, and a large index is linked by its first consumer.
  if (definition.isStandIn) return;
  const { catalog } = node.plan;
  catalog.asker = node;
  try {
    if (definition.hookFaults) reportFaults(linker, node, definition.hookFaults);
    if (definition.needsInterfaces) checkInterfaces(linker, node, definition);
    if (definition.starters) checkStartable(linker, node);
    if (definition.takesScope) node.args = [scopeLink];
    if (hasParameters(definition)) linkParameters(linker, node);
    else if (definition.values && [...definition.values.keys()].some((name) => !laterNamesOf(definition).has(name))) {
      linker.report(node, 'unknown-parameter', `${titleOf(definition)} has no parameters.\nRemove withParameter().`);
    }
    if (definition.properties || definition.hooks) linkPropertiesAndHooks(linker, node);
    if (definition.kind === 'selector') linkChoices(linker, node);
    linkAttachments(linker, node);
  } catch (error) {
    linker.reportThrown(node, error);
  }
  catalog.asker = undefined;
}

function checkInterfaces(linker: Linker, node: Node, definition: Definition): void {
  if (definition.defaults?.interfaces?.length || 'interfaces' in (classOf(definition) ?? {})) return;
  const text = `${titleOf(definition)} has no static interfaces.\nAdd static interfaces = [IFoo], run tenon generate and register autowire, or use as(). The notes of tenon generate name any type that is not exported.`;
  linker.report(node, 'invalid-registration', text);
}

/** `start()` builds only what a scope has one of for its whole life. */
function checkStartable(linker: Linker, node: Node): void {
  const { definition, lifetime, tags, isPerKey } = node.component;
  if (!isPerKey && definition.kind !== 'scope-value' && (lifetime === 'singleton' || tags)) return;
  const text = `${titleOf(definition)} has onStarted(), but start() builds only what is singleton() or scoped(tag), and has no anyKey.\nChange that, or use onActivated().`;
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
  while (position < needs.length && (needs[position] = plan.defaults.get(withoutName(dependencies[position]))!))
    position++;
  if (position === needs.length && !component.inner) node.args = node.needs = needs;
  else node.args = linkEach(linker, node, 'parameter', dependencies);
}

function linkEach(linker: Linker, node: Node, role: 'parameter' | 'hook', dependencies: readonly unknown[]): Link[] {
  // Spreading fills the holes of a list, which `map` would skip.
  return [...dependencies].map((each, position) => linker.link(each, siteOf(node.plan, node, role, position)));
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
