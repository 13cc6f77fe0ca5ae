import { Pending } from '../lifetimes/pending.js';
import { homeOf, type Node, type State } from './graph.js';
import { noScope } from './messages.js';

// An empty slot holds `undefined`. These two are `Pending` so that one test tells a closure to take the long way.
/** Stands for an instance that is itself `undefined`. */
export const nothing = new Pending();
/** Stands for an instance whose closure is on the stack. */
export const building = new Pending();

/** The scope that a shared instance is built from, kept in and disposed by, whoever asks. */
export function ownerOf({ lifetime, plan, definition }: Node, scope: State): State {
  if (lifetime === 'singleton') return plan.scope!;
  const { tag } = definition;
  let owner: State | undefined = scope;
  if (tag !== undefined) while (owner && !Object.is(owner.tag, tag)) owner = owner.parent;
  if (!owner?.parent) throw noScope(definition);
  // An instance cannot outlive the scope that its registration was made for.
  return owner.plan.catalog.level < definition.level ? homeOf(plan, definition).scope! : owner;
}

function heldFor(node: Node, owner: State): unknown {
  if (node.lifetime === 'singleton') return node.held;
  // Slots are given out at first use, so a scope has room only for what the program resolves.
  if (node.slot < 0) node.slot = node.plan.slotCount++;
  return owner.slots[node.slot];
}

export function readSlot(node: Node, owner: State, key: unknown): unknown {
  const held = heldFor(node, owner);
  return node.definition.perKey ? (held as Map<unknown, unknown> | undefined)?.get(key) : held;
}

export function writeSlot(node: Node, owner: State, key: unknown, held: unknown): void {
  if (node.definition.perKey) {
    const byKey = (heldFor(node, owner) ?? new Map()) as Map<unknown, unknown>;
    if (held === undefined) byKey.delete(key);
    else byKey.set(key, held);
    held = byKey;
  }
  if (node.lifetime === 'singleton') node.held = held;
  else owner.slots[node.slot] = held;
}
