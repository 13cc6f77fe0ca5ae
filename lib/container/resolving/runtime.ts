// What changes while a program runs. Resolving writes these records, and no earlier phase knows of them.
import type { CompilerParts } from '../../protocol/compiler.js';
import type { BuildOptions } from '../contracts.js';
import type { Reviewer } from '../checking/review.js';
import type { ScopeState } from '../../lifetimes/scope-state.js';
import type { Node, Plan } from '../planning/graph.js';
import type { Definition } from '../registering/definition.js';

export type State = ScopeState<Runtime>;

/** Gives a node's instance synchronously. `key` is the key that was asked for. */
export type Shortcut = (scope: State, key?: unknown) => unknown;

/** What `build()` chose for a container, and for all its scopes. */
export interface Engine {
  readonly review: Reviewer;
  readonly compiler: CompilerParts | undefined;
  readonly observe: BuildOptions['observe'];
  /** It is false under `observe`, which only the reference way serves, and in specs that compare the two ways. */
  readonly takesShortcuts: boolean;
  /** The `Scope` that users see, or a stand-in for it that remembers an async construction. */
  handleOf(scope: State, holder?: object): unknown;
}

/** The running side of one plan. */
export interface Runtime {
  readonly plan: Plan;
  readonly engine: Engine;
  readonly parent: Runtime | undefined;
  /** That of the container itself. */
  root: Runtime;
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
  /** Its instances are kept in slots. */
  readonly isShared: boolean;
  /** Building it may have to wait. This turns false for good once the async singletons beneath it are built. */
  mayWait: boolean;
  /** How many of its constructions are waiting now. */
  waitingCount: number;
  /** Where a scope keeps its instance, among the slots of this runtime; -1 until the first one needs to. */
  slot: number;
  /** A singleton's slot. */
  held: unknown;
  /** An instance has been made, and no later one can have to wait. */
  isReadyForShortcut: boolean;
  /** The steps from its arguments to an instance, which `steps.ts` lists when they are first needed. */
  steps: readonly unknown[] | undefined;
  isCompiled?: boolean;
}

/** Whether it is a registered instance or a scope value, which the container does not make. */
export function isGiven({ kind }: Definition): boolean {
  return kind === 'instance' || kind === 'scope-value';
}

/** Whether there is nothing to do for a new instance but to give it an owner. */
export function isPlain({ extras, component: { definition } }: Node): boolean {
  const { starters, stoppers, defaults } = definition;
  if (extras?.properties || extras?.interceptors || starters || defaults?.initialize) return false;
  return !stoppers || isGiven(definition);
}

/** The node belongs to the plan of `runtime` or to that of an ancestor. */
export function cellOf(node: Node, runtime: Runtime): Cell {
  while (runtime.plan !== node.plan) runtime = runtime.parent!;
  return (runtime.cells[node.id] ??= {
    node,
    runtime,
    value: undefined,
    shortcut: undefined,
    // A given value that is handed on as it is needs no slot, and so none for each key that it is asked for by.
    isShared: node.component.lifetime !== 'transient' && !(isGiven(node.component.definition) && isPlain(node)),
    mayWait: node.mayWait,
    waitingCount: 0,
    slot: -1,
    held: undefined,
    isReadyForShortcut: false,
    steps: undefined,
  });
}
