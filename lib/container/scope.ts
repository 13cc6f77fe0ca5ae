import { disposeScope, keepOpen } from '../lifetimes/disposal.js';
import { asyncDisposeSymbol, claim, ownWithHooks } from '../lifetimes/ownership.js';
import { toPromise } from '../lifetimes/pending.js';
import { holdOpenKey } from '../common/scope-hold.js';
import { assertOpen, beginWork, endWork, openScope } from '../lifetimes/scope-state.js';
import { all, keyed, optional, type Dependency, type ResolveParameters } from '../services/dependency.js';
import { BuildError, invalidRegistration } from '../services/errors.js';
import { nameOf } from '../common/names.js';
import { anyKey, type Service } from '../services/service.js';
import { isFunction, isObject } from '../common/values.js';
import { Catalog } from './catalog.js';
import type { Construction } from './construction.js';
import { Scope, type Container, type ContainerBuilder } from './contracts.js';
import { lifetimeOf, unkeyed } from './definition.js';
import type { Graph } from './graph-data.js';
import { createPlan, type Issue, type Link, type Node, type Plan, type State } from './graph.js';
import { needFunction, needService, refuse } from './guards.js';
import { inspect } from './inspection.js';
import { planDependency, planOnDemand, planRegistrations } from './planning.js';
import { problemsOf } from './problems.js';
import { enter, handles, obtain } from './resolution.js';

type Configure = (builder: ContainerBuilder) => void;

/** A scope as users see it. Its state is private, so that logging a scope shows no instance and no setting. */
class ScopeHandle extends Scope {
  readonly #state: State;
  /** The async construction that this handle was made for, if any. */
  readonly #within: Construction | undefined;

  constructor(state: State, within?: Construction) {
    super();
    this.#state = state;
    this.#within = within;
    if (within) claim(state, this);
    else state.handle = this;
  }

  get tag(): unknown {
    return this.#state.tag;
  }

  resolve<T>(dependency: Dependency<T>, parameters?: ResolveParameters): T {
    const state = this.#state;
    const node = state.plan.defaults.get(dependency);
    if (node === undefined || parameters !== undefined || this.#within !== undefined) {
      return this.#produce(dependency, false, parameters) as T;
    }
    assertOpen(state);
    const { value } = node;
    return (value !== undefined ? value : obtain(node, state, false, undefined)) as T;
  }

  async resolveAsync<T>(dependency: Dependency<T>, parameters?: ResolveParameters): Promise<T> {
    // Async factories that resolve from each other nest on the stack, so a long chain lets it unwind.
    if (this.#within && this.#within.depth > 100) await Promise.resolve();
    return toPromise(this.#produce(dependency, true, parameters)) as Promise<T>;
  }

  tryResolve<T>(dependency: Dependency<T>, parameters?: ResolveParameters): T | undefined {
    return this.resolve(optional(dependency), parameters);
  }

  resolveAll<T>(service: Dependency<T>): T[] {
    return this.resolve(all(service));
  }

  resolveKeyed<T>(service: Service<T>, key: unknown, parameters?: ResolveParameters): T {
    const state = this.#state;
    const { catalog, nodes } = state.plan;
    const chosen = key !== anyKey && catalog.registered(service)?.keyed?.get(key)?.chosen;
    const node = chosen && nodes.get(catalog.decorate(chosen));
    if (!node || parameters !== undefined || this.#within) return this.resolve(keyed(service, key), parameters);
    assertOpen(state);
    return obtain(node, state, false, key) as T;
  }

  resolveNamed<T>(service: Service<T>, name: string, parameters?: ResolveParameters): T {
    return this.resolveKeyed(service, name, parameters);
  }

  isRegistered(dependency: Dependency): boolean {
    return this.#state.plan.catalog.isRegistered(dependency);
  }

  beginScope(tag?: unknown, configure?: Configure): Scope {
    const parent = this.#state;
    const { plan } = parent;
    if (!configure && isFunction(tag)) return this.beginScope(undefined, tag);
    if (this.#within?.done !== false) assertOpen(parent);
    const state = configure ? configuredScope(parent, tag, configure) : openScope(parent, plan, plan.slotCount, tag);
    return new ScopeHandle(state, this.#within?.done === false ? this.#within : undefined);
  }

  provide<T>(service: Service<T>, value: T): this {
    const state = this.#state;
    assertOpen(state);
    const { defaults, catalog } = state.plan;
    const usual = defaults.get(service);
    const declaration = (usual && isScopeValue(usual) ? usual : catalog.find(service)?.members.findLast(isScopeValue))
      ?.definition;
    if (!declaration) {
      needService('provide', service);
      const name = nameOf(service);
      throw invalidRegistration(`provide() got ${name}, which is no scope value.\nAdd registerScopeValue(${name}).`);
    }
    state.provisions = { service: declaration.subject, value, older: state.provisions };
    if (declaration.releases) ownWithHooks(state, value, declaration.releases);
    return this;
  }

  keepOpen<T>(work: () => T): Promise<Awaited<T>> {
    needFunction('keepOpen', work);
    return keepOpen(this.#state, work);
  }

  [holdOpenKey](): () => void {
    const state = this.#state;
    assertOpen(state);
    state.keptOpen++;
    beginWork(state);
    return () => {
      state.keptOpen--;
      endWork(state);
    };
  }

  dispose(): Promise<void> {
    return disposeScope(this.#state);
  }

  [asyncDisposeSymbol](): Promise<void> {
    return this.dispose();
  }

  #produce(dependency: unknown, canAwait: boolean, parameters?: ResolveParameters): unknown {
    const state = this.#state;
    const { plan } = state;
    if (parameters !== undefined && !isObject(parameters)) refuse('resolve', 'an object of parameters', parameters);
    let link: Link | undefined = plan.defaults.get(dependency);
    if (!link) {
      if (!this.#within) assertOpen(state);
      link = planDependency(plan, dependency);
      // A relationship is usually made for one call, and keeping it would be a leak.
      if (link.kind === 'node' && typeof dependency !== 'object') plan.defaults.set(dependency, link);
    }
    return enter(link, state, canAwait, this.#within, parameters);
  }
}

handles.of = (state, within) => (!within && state.handle) || new ScopeHandle(state, within);

class RootScope extends ScopeHandle implements Container {
  readonly #root: State;

  constructor(state: State) {
    super(state);
    this.#root = state;
  }

  async start(): Promise<void> {
    const { plan } = this.#root;
    const { catalog } = plan;
    const members = planOnDemand((linker) =>
      catalog
        .allExposures()
        .filter(({ definition, key }) => key !== anyKey && lifetimeOf(definition) === 'singleton')
        .map((exposure): Link => {
          const node = linker.nodeOf(plan, catalog.decorate(exposure));
          return exposure.key === unkeyed ? node : { kind: 'keyed', node, key: exposure.key };
        }),
    );
    await toPromise(enter({ kind: 'all', members }, this.#root, true));
  }

  inspect(): Graph {
    return inspect(this.#root.plan, []);
  }
}

function isScopeValue({ definition }: { definition: { kind: string } }): boolean {
  return definition.kind === 'scope-value';
}

function configuredScope(parent: State, tag: unknown, configure: Configure): State {
  needFunction('beginScope', configure);
  const outer = parent.plan.catalog;
  const draft = outer.collect(outer.modules, configure);
  const plan = createPlan(new Catalog(outer, outer.collect, draft), parent.plan);
  draft.sealed = true;
  return openHome(plan, planRegistrations(plan), parent, tag);
}

/** Opens the scope that a plan's registrations were made for, if they are sound. */
function openHome(
  plan: Plan,
  { queue, issues }: { queue: Node[]; issues: Issue[] },
  parent?: State,
  tag?: unknown,
): State {
  if (issues.length) throw new BuildError(problemsOf(queue, issues));
  const state = (plan.scope = openScope(parent, plan, 0, tag));
  plan.catalog.watchInstances(({ create, releases }) => {
    if (releases) ownWithHooks(state, create!(), releases);
    else claim(state, create!());
  });
  return state;
}

export function openContainer(plan: Plan, planned: { queue: Node[]; issues: Issue[] }): Container {
  return new RootScope(openHome(plan, planned));
}
