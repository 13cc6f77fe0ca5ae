// Components that nobody registered. They are no offers, so `all` and `isRegistered` never see them.
import { standInKey, type StandInMaker } from '../../protocol/services.js';
import type { Service } from '../../services/service.js';
import { unkeyed, type Definition } from '../registering/definition.js';
import type { Catalog } from './catalog.js';
import { createComponent, type Component } from './component.js';

const made = new WeakMap<Catalog, Map<unknown, Map<unknown, Component>>>();

/** From `autoMock`: the one mock for a service and key, which belongs to the scope that has the module. */
export function mockFor(catalog: Catalog, service: Service, key: unknown): Component | undefined {
  const module = catalog.modules.findLast((each) => standInKey in each);
  if (!module) return undefined;
  while (catalog.parent?.modules.includes(module)) catalog = catalog.parent;
  const create = (module as StandInMaker)[standInKey](service, key === unkeyed ? undefined : key);
  return create && standIn(catalog, service, key, create, { lifetime: 'singleton', isExternallyOwned: true });
}

/** What stands for a large index. A slip beneath it is its consumers' to suppress. */
export function tableFor(catalog: Catalog, service: Service, name: string, consumer?: Definition): Component {
  while (catalog.parent) catalog = catalog.parent;
  const suppressed = consumer?.suppressed;
  // A source may add keys later.
  const form = [name, catalog.written(service)?.keyed?.size, suppressed].join();
  return standIn(catalog, form, service, { [name]: () => {} }[name]!, { suppressed });
}

function standIn(
  catalog: Catalog,
  group: unknown,
  member: unknown,
  create: () => unknown,
  more: Partial<Definition>,
): Component {
  const groups = made.get(catalog) ?? new Map<unknown, Map<unknown, Component>>();
  const members = groups.get(group) ?? new Map<unknown, Component>();
  made.set(catalog, groups.set(group, members));
  if (!members.has(member)) {
    const [definition] = catalog.collect([], (builder) => builder.registerFactory([], create)).definitions;
    members.set(member, createComponent({ ...definition!, isStandIn: true, ...more }, catalog.level));
  }
  return members.get(member)!;
}
