import { Pending } from '../lifetimes/pending.js';
import type { ResolveParameters } from '../services/dependency.js';
import type { Node, State } from './graph.js';

/** Holds the construction whose code is on the stack, so that a resolve from inside a constructor knows its asker. */
export const running: { construction: Construction | undefined } = { construction: undefined };

/** The building of one instance. While it is under way it stands in the instance's slot, for later callers to join. */
export class Construction extends Pending {
  /** The construction that asked for this one. */
  parent = running.construction;
  /** Those that asked while it was under way. */
  joiners: Construction[] | undefined;
  readonly depth: number = (this.parent?.depth ?? 0) + 1;
  /** A chain on which each node is lower than the one before cannot hold any of them twice. */
  readonly mayRepeat: boolean;
  /** For a mixin: the instance that it is made for. */
  readonly host: unknown = this.parent?.hosting;
  /** Its instance, while its mixins are being built. */
  hosting: unknown;
  instance: unknown;
  parts: unknown[] | undefined;
  /** The instance exists and has no owner yet. */
  unowned = false;
  /** Its scope counts it as work under way. */
  suspended = false;
  done = false;
  step = 0;

  constructor(
    readonly node: Node,
    readonly scope: State,
    readonly canAwait: boolean,
    readonly key: unknown,
    readonly parameters: ResolveParameters | undefined,
  ) {
    super();
    const { parent } = this;
    this.mayRepeat = parent !== undefined && (parent.mayRepeat || node.height >= parent.node.height);
  }
}

/** Whether `target` is waiting for `construction`, directly or not. If so, waiting for `target` would never end. */
export function isAwaitedBy(construction: Construction | undefined, target: Pending): boolean {
  const waiting = new Set([construction]);
  for (const each of waiting) {
    if (each === target) return true;
    waiting.add(each?.parent);
    each?.joiners?.forEach((joiner) => waiting.add(joiner));
  }
  return false;
}

/** Whether the same thing is being asked for, in the same way, from inside its own construction. */
export function repeats({ parent, node, scope, key, parameters }: Construction): boolean {
  for (let outer = parent; outer && !parameters; outer = outer.parent) {
    if (outer.node === node && outer.scope === scope && Object.is(outer.key, key) && !outer.parameters) return true;
  }
  return false;
}
