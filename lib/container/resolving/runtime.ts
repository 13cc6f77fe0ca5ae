// What changes while a program runs. Resolving writes these records, and no earlier phase knows of them.
import type { Reviewer } from '../checking/review.js';
import type { Disposer, ScopeState } from '../../lifetimes/scope-state.js';
import type { Node, Plan } from '../planning/graph.js';
import type { ScopeDependence } from '../checking/scope-values.js';

export type State = ScopeState<Runtime>;

/** Gives a node's instance synchronously. `key` is the key that was asked for. */
export type Shortcut = (scope: State, key?: unknown) => unknown;

/** What `build()` chose for a container, and for all its scopes. */
export interface Engine {
  readonly review: Reviewer;
  /** It is false only in specs, which compare the shortcuts with the reference way. */
  readonly takesShortcuts: boolean;
  /** The `Scope` that users see, or a stand-in for it that remembers an async construction. */
  handleOf(scope: State, holder?: object): unknown;
  /** Gives the cell a shortcut, if its node can have one. */
  giveShortcut(cell: Cell): void;
}

/** The running side of one plan. */
export interface Runtime {
  readonly plan: Plan;
  readonly engine: Engine;
  readonly parent: Runtime | undefined;
  /** The scope that the registrations were made for. It owns their singletons. */
  home: State;
  /** By the number of the node. */
  readonly cells: (Cell | undefined)[];
  /** The cell of each service that users have asked for. */
  readonly defaults: Map<unknown, Cell>;
  slotCount: number;
}

/** The running side of one node. */
export interface Cell {
  readonly node: Node;
  readonly runtime: Runtime;
  /** A singleton's instance, once it is built. */
  value: unknown;
  /** What serves it once it has been built twice, if anything can. A singleton needs only its value. */
  shortcut: Shortcut | undefined;
  /** What serves `resolveAsync` in place of a shortcut, for a plain transient that always waits. */
  assemble: ((scope: State, key: unknown, consumer: never) => unknown) | undefined;
  /** Building it may have to wait. This turns false for good once the async singletons beneath it are built. */
  mayWait: boolean;
  /** How many of its constructions are waiting now. */
  waitingCount: number;
  /** Where a scope keeps its instance; -1 until the first one needs to. */
  slot: number;
  /** A singleton's slot. */
  held: unknown;
  /**
   * How its instances are disposed: by this disposer, never, or in a way that each must be asked about. It is `unseen`
   * if the first had no disposal method, until the node gets its shortcut.
   */
  disposal: Disposer | 'never' | 'ask' | 'unseen' | undefined;
  /** An instance has been made, and no later one can have to wait. */
  isReadyForShortcut: boolean;
  /** The steps from its arguments to an instance, which `steps.ts` lists when they are first needed. */
  steps: readonly unknown[] | undefined;
  isCompiled?: boolean;
  scopeDependence?: ScopeDependence;
}

/** The node belongs to the plan of `runtime` or, if it is a singleton's, maybe to that of an ancestor. */
export function cellOf(node: Node, runtime: Runtime): Cell {
  while (runtime.plan !== node.plan) runtime = runtime.parent!;
  return (runtime.cells[node.id] ??= {
    node,
    runtime,
    value: undefined,
    shortcut: undefined,
    assemble: undefined,
    mayWait: node.mayWait,
    waitingCount: 0,
    slot: -1,
    held: undefined,
    disposal: undefined,
    isReadyForShortcut: false,
    steps: undefined,
  });
}
