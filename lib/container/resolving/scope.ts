// Scopes as users see them.
import type { CompilerParts } from '../../protocol/compiler.js';
import { resolveAmbientKey } from '../../protocol/current-scope.js';
import { asyncDisposeSymbol, disposeSymbol } from '../../protocol/disposal-symbols.js';
import { identitiesKey } from '../../protocol/instance-owner.js';
import { nameOf } from '../../util/names.js';
import { holdOpenKey, resolveNowOrLaterKey } from '../../protocol/scope-hold.js';
import { isFunction, isObject } from '../../util/values.js';
import { disposeFromUserCode } from '../../lifetimes/disposal.js';
import { leaveToUser, setProvision } from '../../lifetimes/ownership.js';
import { promiseIfPending } from '../../lifetimes/pending.js';
import { assertOpen, findProvision, lineOf, open, scopeDisposed } from '../../lifetimes/scope-state.js';
import { setTimeLimit } from '../../lifetimes/time-limit.js';
import { holdOpen } from '../../lifetimes/work.js';
import { all, keyed, optional, type Dependency, type ResolveParameters } from '../../services/dependency.js';
import { callUserCode, invalidRegistration, TenonError } from '../../services/errors.js';
import { anyKey, type Service } from '../../services/service.js';
import { Scope, type BuildOptions, type Container, type ContainerBuilder, type TimeoutOptions } from '../contracts.js';
import type { Graph } from '../graph-data.js';
import { Catalog } from '../planning/catalog.js';
import type { Component } from '../planning/component.js';
import type { Link, Planned } from '../planning/graph.js';
import { inspect } from '../checking/inspection.js';
import { planDependency, planRegistrations } from '../plans.js';
import type { Reviewer } from '../checking/review.js';
import { titleOf } from '../registering/definition.js';
import { needFunction, needService, refuse } from '../registering/guards.js';
import { running, type Construction } from './construction.js';
import { provisionsOf } from './instance-owner.js';
import { takeGiven } from './owning.js';
import { resolveForHolder, resolveFromUserCode, resolveLink, resolveNode } from './reference.js';
import { cellOf, type Cell, type Engine, type Runtime, type State } from './runtime.js';
import { openScopeOn } from './slots.js';
import { startOf } from './start.js';
import { linksToStart } from './start-list.js';
import { timeoutIn } from './timeout.js';

type Configure = (builder: ContainerBuilder) => void;

/** Its state is private, so that logging a scope shows no instance and no setting. */
class ScopeHandle extends Scope {
  readonly #state: State;
  /** On a stand-in for the real scope: the async construction that it was given to. */
  readonly #holder: Construction | undefined;

  constructor(state: State, holder?: Construction) {
    super();
    this.#state = state;
    this.#holder = holder;
    if (holder) leaveToUser(state, this);
    else state.handle = this;
  }

  get tag(): unknown {
    return this.#state.tag;
  }

  resolve<T>(dependency: Dependency<T>, parameters?: ResolveParameters): T {
    const state = this.#state;
    const cell = state.runtime.defaults.get(dependency) ?? ownDefaultOf(state.runtime, dependency);
    if (cell !== undefined && parameters === undefined && this.#holder === undefined) {
      assertOpen(state);
      if (cell.value !== undefined) return cell.value as T;
      // This is all that `resolveFromUserCode` would do for an outermost resolve.
      if (running.depth === 0) {
        running.depth = 1;
        try {
          return (cell.shortcut ? cell.shortcut(state) : resolveNode(cell, state, false)) as T;
        } finally {
          running.depth = 0;
        }
      }
    }
    return this.#resolve(dependency, false, parameters) as T;
  }

  async resolveAsync<T>(dependency: Dependency<T>, parameters?: ResolveParameters): Promise<T> {
    // Async factories that resolve from each other nest on the stack, so a long chain lets it unwind.
    if (this.#holder && running.depth > 100) await Promise.resolve();
    return this[resolveNowOrLaterKey](dependency, parameters) as T;
  }

  [resolveNowOrLaterKey](dependency: unknown, parameters?: ResolveParameters): unknown {
    return promiseIfPending(this.#resolve(dependency, true, parameters));
  }

  [resolveAmbientKey](dependency: unknown, parameters?: ResolveParameters, onlyValue?: boolean): unknown {
    if (onlyValue && !findProvision(this.#state, dependency)) return undefined;
    return this.#resolve(dependency, false, parameters, true);
  }

  tryResolve<T>(dependency: Dependency<T>, parameters?: ResolveParameters): T | undefined {
    return this.resolve(optional(dependency), parameters);
  }

  resolveAll<T>(service: Dependency<T>): T[] {
    return this.resolve(all(service));
  }

  resolveKeyed<T>(service: Service<T>, key: unknown, parameters?: ResolveParameters): T {
    const state = this.#state;
    const { catalog, nodes } = state.runtime.plan;
    const chosen = key !== anyKey && catalog.registered(service)?.keyed?.get(key)?.chosen;
    const node = chosen && nodes.get(catalog.decorate(chosen));
    if (!node || parameters !== undefined || this.#holder) return this.resolve(keyed(service, key), parameters);
    assertOpen(state);
    return resolveFromUserCode({ kind: 'keyed', node, key }, state, false) as T;
  }

  resolveNamed<T>(service: Service<T>, name: string, parameters?: ResolveParameters): T {
    return this.resolveKeyed(service, name, parameters);
  }

  isRegistered(dependency: Dependency): boolean {
    return callUserCode('isRegistered()', () => this.#state.runtime.plan.catalog.isRegistered(dependency));
  }

  beginScope(tag?: unknown, configure?: Configure): Scope {
    const parent = this.#state;
    if (!configure && isFunction(tag)) return this.beginScope(undefined, tag);
    const holder = this.#holder?.isDone === false ? this.#holder : undefined;
    if (!holder) assertOpen(parent);
    const state = configure ? configuredScope(parent, tag, configure) : openScopeOn(parent.runtime, parent, tag);
    return new ScopeHandle(state, holder);
  }

  provide<T>(service: Service<T>, value: T): this {
    const state = this.#state;
    assertOpen(state);
    const usual = state.runtime.plan.defaults.get(service)?.component;
    const { definition } = usual && isScopeValue(usual) ? usual : declarationOf(state, service);
    setProvision(state, definition.subject, value);
    takeGiven(state, definition, value);
    return this;
  }

  /** There are none if the scope runs on `sharedPlan`, in which the caller has found nothing that differs. */
  [identitiesKey](sharedPlan: unknown): object[] {
    return this.#state.runtime.plan === sharedPlan ? [] : [this.#state, ...provisionsOf(this.#state)];
  }

  keepOpen<T>(work: () => T): Promise<Awaited<T>> {
    needFunction('keepOpen', work);
    return keepOpen(this.#state, work);
  }

  [holdOpenKey](): () => void {
    return holdOpen(this.#state);
  }

  override async start(options?: TimeoutOptions): Promise<void> {
    const state = this.#state;
    const timeoutMs = timeoutIn('start', options);
    // A scope that is being disposed may be kept open for its work, but has nothing more to start.
    if (lineOf(state).some(({ phase }) => phase !== open)) throw scopeDisposed();
    const links = linksToStart(state);
    const start = startOf(state);
    await start.run(() => links.map((link) => start.failure ?? resolveLink(link, state, true)), timeoutMs);
  }

  dispose(options?: TimeoutOptions): Promise<void> {
    return options === undefined ? disposeFromUserCode(this.#state) : disposeInTime(this.#state, options);
  }

  [asyncDisposeSymbol](): Promise<void> {
    return this.dispose();
  }

  /** Without this, a `using` that lacks its `await` would only say that the object is not disposable. */
  [disposeSymbol](): never {
    void this.dispose();
    throw new TenonError(
      'async-required',
      'The disposal of a scope must be awaited.\nWrite "await using", not "using".',
    );
  }

  #resolve(dependency: unknown, canAwait: boolean, parameters?: ResolveParameters, isHeld = !!this.#holder): unknown {
    const state = this.#state;
    const { runtime } = state;
    if (parameters !== undefined && !isObject(parameters)) refuse('resolve', 'an object of parameters', parameters);
    if (!isHeld) assertOpen(state);
    let link: Link | undefined = (runtime.defaults.get(dependency) ?? ownDefaultOf(runtime, dependency))?.node;
    if (!link) {
      link = planDependency(runtime.plan, dependency);
      // A relationship is usually made for one call, and keeping it would be a leak.
      if (link.kind === 'node' && typeof dependency !== 'object')
        runtime.defaults.set(dependency, cellOf(link, runtime));
    }
    return (isHeld ? resolveForHolder : resolveFromUserCode)(link, state, canAwait, this.#holder, parameters);
  }
}

class RootScope extends ScopeHandle implements Container {
  readonly #root: State;

  constructor(state: State) {
    super(state);
    this.#root = state;
  }

  inspect(): Graph {
    return inspect({ plan: this.#root.runtime.plan, nodes: [], issues: [] });
  }
}

/** The cell of a service that the runtime's own plan has. It is remembered once it has served before. */
function ownDefaultOf(runtime: Runtime, service: unknown): Cell | undefined {
  const node = runtime.plan.defaults.get(service);
  const known = node && runtime.cells[node.id];
  if (known) runtime.defaults.set(service, known);
  return known ?? (node && cellOf(node, runtime));
}

async function disposeInTime(scope: State, options: TimeoutOptions): Promise<void> {
  const timeoutMs = timeoutIn('dispose', options);
  if (timeoutMs !== undefined) setTimeLimit(scope, timeoutMs, titleOf);
  await disposeFromUserCode(scope);
}

async function keepOpen<T>(scope: State, work: () => T): Promise<Awaited<T>> {
  const letGo = holdOpen(scope);
  try {
    return await work();
  } finally {
    letGo();
  }
}

function isScopeValue({ definition }: Component): boolean {
  return definition.kind === 'scope-value';
}

function declarationOf({ runtime }: State, service: Service): Component {
  needService('provide', service);
  const members = callUserCode('provide()', () => runtime.plan.catalog.find(service))?.members;
  const declaration = members?.findLast(({ component }) => isScopeValue(component));
  if (declaration) return declaration.component;
  const name = nameOf(service);
  throw invalidRegistration(`provide() got ${name}, which is no scope value.\nAdd registerScopeValue(${name}).`);
}

function configuredScope(parent: State, tag: unknown, configure: Configure): State {
  needFunction('beginScope', configure);
  const { plan, engine } = parent.runtime;
  const { collect, modules } = plan.catalog;
  const draft = callUserCode('beginScope()', () => collect(modules, configure));
  const catalog = new Catalog(plan.catalog, collect, draft);
  draft.isSealed = true;
  return openHome(planRegistrations(catalog, plan), engine, parent, tag);
}

/** Opens the scope that a plan's registrations were made for, if they are sound. */
function openHome(planned: Planned, engine: Engine, parent?: State, tag?: unknown): State {
  engine.review(planned);
  const { plan } = planned;
  const cells = new Array<undefined>(plan.nodeCount);
  const runtime = { plan, engine, parent: parent?.runtime, cells, defaults: new Map(), slotCount: 0 } as Runtime;
  runtime.root = parent?.runtime.root ?? runtime;
  const home = (runtime.home = openScopeOn(runtime, parent, tag));
  plan.catalog.watchInstances((definition) => {
    const instance = definition.create!();
    takeGiven(home, definition, instance);
    leaveToUser(home, instance);
  });
  return home;
}

export function openContainer(
  planned: Planned,
  review: Reviewer,
  compiler: CompilerParts | undefined,
  observe?: BuildOptions['observe'],
): Container {
  return new RootScope(
    openHome(planned, {
      review,
      compiler,
      observe,
      takesShortcuts: !observe && !compiler?.skipsShortcuts,
      handleOf: (state, holder) => (!holder && state.handle) || new ScopeHandle(state, holder as Construction),
    }),
  );
}
