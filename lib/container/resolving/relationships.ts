// What `lazy`, `factory`, `ambient`, `index`, `owned`, `fields`, `meta`, `argument` and `host` inject.
import { resolveAmbientKey, type AmbientScope } from '../../protocol/current-scope.js';
import { asyncDisposeSymbol } from '../../protocol/disposal-symbols.js';
import { disposeFromUserCode, disposeScope } from '../../lifetimes/disposal.js';
import { addDisposer } from '../../lifetimes/ownership.js';
import { promiseIfPending, whenReady } from '../../lifetimes/pending.js';
import { markAsNewest, open } from '../../lifetimes/scope-state.js';
import {
  keyed,
  type Dependency,
  type AsyncIndex,
  type Lazy,
  type Meta,
  type ResolveParameters,
} from '../../services/dependency.js';
import { TenonError } from '../../services/errors.js';
import type { Component } from '../planning/component.js';
import {
  mapLink,
  otherKey,
  type AmbientLink,
  type Choices,
  type FieldsLink,
  type Link,
  type Node,
} from '../planning/graph.js';
import { missingArgument, missingHost } from '../planning/messages.js';
import { attributeOf, unkeyed } from '../registering/definition.js';
import type { Construction } from './construction.js';
import { choosesBySettings, missingChoice } from './errors.js';
import type { State } from './runtime.js';
import { apartFromCaller, openScopeOn } from './slots.js';

/** Resolves a link, later, for the service that holds it. */
export type ResolveLater = (link: Link, parameters?: ResolveParameters, canAwait?: boolean) => unknown;

export function lazyOf(resolve: ResolveLater, link: Link, scope: State, parameters?: ResolveParameters): Lazy<unknown> {
  let built: [unknown] | undefined;
  const build = (): unknown => resolve(link, parameters);
  return {
    get value() {
      return (built ??= [apartFromCaller(scope, build)])[0];
    },
  };
}

export function factoryOf(resolve: ResolveLater, link: Link): unknown {
  return (parameters?: ResolveParameters) => resolve(link, parameters);
}

export function ambientOf({ dependency, key, scopeOfCall }: AmbientLink): unknown {
  const wanted = key === unkeyed ? dependency : keyed(dependency as Dependency, key);
  return (parameters: unknown) => {
    const scope = scopeOfCall() as AmbientScope;
    return (scope[resolveAmbientKey] ?? scope.resolve).call(scope, wanted, parameters);
  };
}

export function indexOf(resolve: ResolveLater, choices: Choices): AsyncIndex<unknown> {
  return {
    get: (key) => resolve(chosenLink(choices, key)),
    getAsync: async (key) => await promiseIfPending(resolve(chosenLink(choices, key), undefined, true)),
    has: (key) => choices.links.has(key) || (choices.hasAnyKey && key !== undefined),
    keys: () => [...choices.links.keys()],
  };
}

/** If `selector` chooses by settings, the key is kept out of the error. */
export function chosenLink(choices: Choices, key: unknown, selector?: Node): Link {
  const link = choices.links.get(key);
  if (link) return link;
  if (!choices.other || key === undefined) throw missingChoice(choices, key, selector && choosesBySettings(selector));
  return mapLink(choices.other, (part) => 'key' in part && part.key === otherKey && { ...part, key });
}

export function ownedOf(parent: State, resolveIn: (scope: State) => unknown): unknown {
  const scope = openScopeOn(parent.runtime, parent);
  const dispose = (): Promise<void> => disposeFromUserCode(scope);
  // Nobody will get this scope, so it ends now; if that fails too, its parent's disposal tells.
  const abandon = (error: unknown): unknown => {
    if (scope.phase === open) disposeScope(scope).catch(() => addDisposer(parent, scope, () => scope.ending));
    return error;
  };
  const handOver = (value: unknown): unknown => {
    markAsNewest(scope);
    return { value, dispose, [asyncDisposeSymbol]: dispose };
  };
  try {
    return whenReady(resolveIn(scope), handOver, abandon);
  } catch (error) {
    throw abandon(error);
  }
}

export function fieldsOf({ shape, keys }: FieldsLink, values: unknown): object {
  const object: Record<PropertyKey, unknown> = { ...shape };
  for (let position = 0; position < keys.length; position++) object[keys[position]!] = (values as unknown[])[position];
  return object;
}

export function metaOf(component: Component | undefined, value: unknown): Meta<unknown> {
  return { value, attribute: (wanted) => attributeOf(component?.definition, wanted) as never };
}

/** What an `argument` or a `host` gets from the call that builds its consumer. */
export function valueFromCall(link: Link, { cell: { node }, parameters, host }: Construction): unknown {
  if (link.kind !== 'argument') {
    if (host !== undefined || !node.call!.requiresHost) return host;
  } else if (parameters && Object.hasOwn(parameters, link.name)) return parameters[link.name];
  else if (link.isOptional) return undefined;
  const { definition } = node.component;
  const text = link.kind === 'argument' ? missingArgument(definition, link.name) : missingHost(definition);
  throw new TenonError('unresolved-parameter', text);
}
