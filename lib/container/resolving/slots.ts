// Where shared instances are kept.
import { currentScopeHolder, switchCurrentScope } from '../../protocol/current-scope.js';
import { currentTransaction, outsideTransactions } from '../../protocol/transactions.js';
import { Pending } from '../../lifetimes/pending.js';
import { findProvision, openScope } from '../../lifetimes/scope-state.js';
import { nodeIn } from '../plans.js';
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
  const { slotCount } = runtime.root;
  return openScope(parent, runtime, slotCount < pageSize ? slotCount : pageSize, tag);
}

/** A scope runs on its own runtime's cells and on its ancestors'. Each numbers its own slots, so each has its pages. */
export function pageOf(scope: State, { runtime, slot }: Cell): unknown[] {
  const page = Math.floor(slot / pageSize);
  const { level } = runtime.plan.catalog;
  if (page === 0 && level === 0) return scope.slots;
  const pages = ((scope.pages ??= new Array<unknown[][]>(level + 1))[level] ??= new Array<unknown[]>(
    Math.ceil(runtime.slotCount / pageSize),
  ));
  return (pages[page] ??= new Array<unknown>(pageSize));
}

/** The scope that a shared instance is built from, kept in and disposed by, whoever asks. */
export function ownerOf({ node, runtime }: Cell, scope: State): State {
  const { lifetime, tags, level, definition } = node.component;
  if (lifetime === 'singleton') return runtime.home;
  if (definition.kind === 'scope-value') return scope;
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
  return cellOf(nodeIn(runtime.plan, component), runtime);
}

function heldFor(cell: Cell, owner: State): unknown {
  if (cell.node.component.lifetime === 'singleton') return cell.held;
  // Slots are given out at first use, so a scope has room only for what the program resolves.
  if (cell.slot < 0) cell.slot = cell.runtime.slotCount++;
  return pageOf(owner, cell)[cell.slot % pageSize];
}

/**
 * What tells a node's instances in one slot apart: the key under `anyKey`, and for what stands for a scope value, the
 * call that provided that value. For all others it is `undefined`.
 */
export function slotKeyOf({ node: { component } }: Cell, owner: State, key: unknown): unknown {
  const { kind, subject } = component.definition;
  if (kind !== 'scope-value') return component.isPerKey ? key : undefined;
  const provision = findProvision(owner, subject);
  return provision ? (provision.identity ??= {}) : owner;
}

type ByKey = Map<unknown, unknown> | undefined;

export function readSlot(cell: Cell, owner: State, slotKey: unknown): unknown {
  const held = heldFor(cell, owner);
  return hasSlotKeys(cell) ? (held as ByKey)?.get(slotKey) : held;
}

export function hasSlotKeys({ node: { component } }: Cell): boolean {
  return component.isPerKey || component.definition.kind === 'scope-value';
}

export function writeSlot(cell: Cell, owner: State, slotKey: unknown, held: unknown): void {
  const { definition, lifetime } = cell.node.component;
  if (hasSlotKeys(cell)) {
    // A value that has been replaced is let go.
    const byKey = (heldFor(cell, owner) ?? (definition.kind === 'scope-value' ? new WeakMap() : new Map())) as ByKey;
    if (held === undefined) byKey!.delete(slotKey);
    else byKey!.set(slotKey, held);
    held = byKey;
  }
  if (lifetime === 'singleton') cell.held = held;
  else pageOf(owner, cell)[cell.slot % pageSize] = held;
}

/** Whether the caller is in something that may end before what `owner` keeps: a transaction, or a request's scope. */
export function outlivesCaller(owner: State | undefined): boolean {
  if (currentTransaction()) return true;
  const current = currentScopeHolder().storage?.getStore();
  if (current === undefined) return false;
  while (owner && owner.handle !== current) owner = owner.parent;
  return !owner;
}

/** Builds something that outlives its caller. Otherwise it, and its timers, would keep one request's user or transaction. */
export function apartFromCaller<T>(owner: State, build: () => T): T {
  return outsideTransactions(() =>
    outlivesCaller(owner) ? switchCurrentScope(owner.parent && owner.runtime.engine.handleOf(owner), build) : build(),
  );
}
