// A subclass inherits its base's interfaces, so `asImplementedInterfaces()` can make it the default for one unasked.
import { isFieldList } from '../../parameters/binding.js';
import { isRelation } from '../../services/dependency.js';
import { nameOf } from '../../util/names.js';
import { lineageOf } from '../../util/values.js';
import { titleOf, unkeyed } from '../registering/definition.js';
import type { Catalog } from '../planning/catalog.js';
import type { Node } from '../planning/graph.js';
import type { Warn } from './warnings.js';

export function findInheritedServices(catalog: Catalog, nodes: readonly Node[], warn: Warn): void {
  let askedFor: Set<unknown> | undefined;
  for (const { component, service, key, isDefault } of catalog.offers) {
    const { definition, level } = component;
    if (!definition.exposesInterfaces || !isDefault || key !== unkeyed) continue;
    const { members } = catalog.registered(service)!;
    if (members.length < 2) continue;
    const bases: unknown[] = lineageOf(definition.implementation).slice(1);
    // A child scope that registers a subclass means to override.
    const base = members.find(
      ({ component: other }) => other.level === level && bases.includes(other.definition.implementation),
    );
    if (!base || !(askedFor ??= defaultsAskedFor(nodes, catalog)).has(service)) continue;
    const [name, baseName] = [nameOf(service), titleOf(base.component.definition)];
    const text =
      `inherits ${name} from ${baseName}, and will be injected in its place.\n` +
      `Add preserveExistingDefaults() to keep ${baseName}, or write as(${name}) in place of asImplementedInterfaces().`;
    warn(definition, 'inherited-service', text);
  }
}

/** The services whose default somebody takes. Where all are collected, it does not matter which one that is. */
function defaultsAskedFor(nodes: readonly Node[], { scopes }: Catalog): Set<unknown> {
  const services = new Set<unknown>();
  function note(dependency: unknown, wrapped?: unknown): void {
    if (!isRelation(dependency)) {
      if (dependency !== wrapped) services.add(dependency);
      return;
    }
    const { kind, inner, detail } = dependency;
    if (kind === 'forwardRef') note((detail as () => unknown)(), wrapped);
    else if (kind === 'fields' && isFieldList(detail)) for (const field of Object.values(detail)) note(field, wrapped);
    else if (!/^(all|keyed|index|setting)$/.test(kind)) note(inner, wrapped);
  }
  for (const { component } of nodes) {
    const { binding, definition } = component.decorator ?? component;
    const { dependencies = [], properties = [], hooks = [], subject } = definition;
    for (const each of binding?.dependencies ?? dependencies) note(each, subject);
    for (const [, each] of properties) note(each, subject);
    for (const each of hooks.flatMap((hook) => hook.dependencies)) note(each, subject);
  }
  for (const { resolves } of scopes) for (const each of resolves) note(each);
  return services;
}
