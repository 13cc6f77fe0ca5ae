// Where shared instances are kept.
import { currentScopeHolder, withCurrentScope } from '../../protocol/current-scope.js';
import { Pending } from '../../lifetimes/pending.js';
import { openScope } from '../../lifetimes/scope-state.js';
import { planOnDemand } from '../planning/planner.js';
import { noScope } from './errors.js';
import { cellOf, type Cell, type Runtime, type State } from './runtime.js';

// A slot holds `undefined` while it is empty, an instance, a construction that is waiting, or one of these two.
/** Stands for an instance that is itself `undefined`. */
export const nothing = /* @__PURE__ */ new Pending();
/** Stands for an instance whose construction is on the call stack. */
export const building = /* @__PURE__ */ new Pending();

/** A scope makes only the pages that it uses, so that a request does not pay for every scoped service there is. */
export const pageSize = 32;

export function openScopeOn(runtime: Runtime, parent: State | undefined, tag?: unknown): State {
  return openScope(parent, runtime, runtime.slotCount < pageSize ? runtime.slotCount : pageSize, tag);
}

export function pageOf(scope: State, page: number): unknown[] {
  if (page === 0) return scope.slots;
  const pages = (scope.pages ??= new Array<unknown[]>(Math.ceil(scope.runtime.slotCount / pageSize)));
  return (pages[page] ??= new Array<unknown>(pageSize));
}

/** A scope value is looked up afresh each time, because a descendant may be given another. */
export function isShared({ node: { component } }: Cell): boolean {
  return component.lifetime !== 'transient' && component.definition.kind !== 'scope-value';
}

/** The scope that a shared instance is built from, kept in and disposed by, whoever asks. */
export function ownerOf({ node, runtime }: Cell, scope: State): State {
  const { lifetime, tags, level } = node.component;
  if (lifetime === 'singleton') return runtime.home;
  let owner: State | undefined = scope;
  if (tags) while (owner && !tags.includes(owner.tag)) owner = owner.parent;
  if (!owner?.parent) throw noScope(node);
  if (owner.runtime.plan.catalog.level >= level) return owner;
  // An instance cannot outlive the scope that its registration was made for.
  while (runtime.plan.catalog.level > level) runtime = runtime.parent!;
  return runtime.home;
}

/** The same registration as its owner sees it, without what scopes below the owner have added. */
export function cellSeenBy({ runtime }: State, { node: { component } }: Cell): Cell {
  const { plan } = runtime;
  return cellOf(plan.nodes.get(component) ?? planOnDemand((linker) => linker.nodeOf(plan, component)), runtime);
}

function heldFor(cell: Cell, owner: State): unknown {
  if (cell.node.component.lifetime === 'singleton') return cell.held;
  // Slots are given out at first use, so a scope has room only for what the program resolves.
  if (cell.slot < 0) cell.slot = cell.runtime.slotCount++;
  return pageOf(owner, Math.floor(cell.slot / pageSize))[cell.slot % pageSize];
}

export function readSlot(cell: Cell, owner: State, key: unknown): unknown {
  const held = heldFor(cell, owner);
  return cell.node.component.isPerKey ? (held as Map<unknown, unknown> | undefined)?.get(key) : held;
}

export function writeSlot(cell: Cell, owner: State, key: unknown, held: unknown): void {
  const { isPerKey, lifetime } = cell.node.component;
  if (isPerKey) {
    const byKey = (heldFor(cell, owner) ?? new Map()) as Map<unknown, unknown>;
    if (held === undefined) byKey.delete(key);
    else byKey.set(key, held);
    held = byKey;
  }
  if (lifetime === 'singleton') cell.held = held;
  else pageOf(owner, Math.floor(cell.slot / pageSize))[cell.slot % pageSize] = held;
}

/** Whether there is a current scope, such as a request's, that may end before what `owner` keeps. */
export function outlivesCurrentScope(owner: State | undefined): boolean {
  const current = currentScopeHolder().storage?.getStore();
  if (current === undefined) return false;
  while (owner && owner.handle !== current) owner = owner.parent;
  return !owner;
}

/** Builds something that outlives the current scope. Otherwise it, and its timers, would keep one request's user. */
export function outsideCurrentScope<T>(owner: State, build: () => T): T {
  return withCurrentScope(owner.parent && owner.runtime.engine.handleOf(owner), build);
}
