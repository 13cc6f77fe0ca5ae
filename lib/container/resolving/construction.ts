import { Pending } from '../../lifetimes/pending.js';
import type { ResolveParameters } from '../../services/dependency.js';
import type { Cell, State } from './runtime.js';

// The fields are assigned in the constructors, since V8 is slow to run field initialisers in a hierarchy of classes.

/** The building of one instance, as its dependencies and the search for loops see it. */
export class Construction extends Pending {
  declare readonly cell: Cell;
  declare readonly scope: State;
  declare readonly key: unknown;
  /** The construction that waits for this one. */
  declare parent: Construction | undefined;
  /** How long the chain of parents is, counted from where user code first asked for more. */
  declare readonly depth: number;
  declare isDone: boolean;
  /** The current scope when it began to wait. */
  declare currentScope: unknown;
  /** Those that asked for the same instance while it was waiting. */
  declare joiners?: Construction[] | undefined;
  declare readonly parameters?: ResolveParameters | undefined;
  /** For a mixin: the instance that it is made for. */
  declare readonly host?: unknown;
  /** Its instance, while its mixins are being built. */
  declare hosting?: unknown;

  constructor(cell: Cell, scope: State, key: unknown, consumer: Construction | undefined) {
    super();
    const parent = consumer?.isDone ? undefined : consumer;
    this.cell = cell;
    this.scope = scope;
    this.key = key;
    this.parent = parent;
    // A chain on which each node is lower than the one before cannot hold any of them twice, and needs no count.
    this.depth = parent && (parent.depth || cell.node.height >= parent.cell.node.height) ? parent.depth + 1 : 0;
    this.isDone = false;
    this.currentScope = undefined;
  }
}

/** A construction that goes through the steps. While it waits, it stands in its slot, for later callers to join. */
export class Activation extends Construction {
  declare readonly canAwait: boolean;
  declare nextStep: number;
  declare instance: unknown;
  /** The instance exists and has no owner yet. */
  declare isUnowned: boolean;
  /** It has had to wait, so its scope counts it as work under way. */
  declare hasWaited: boolean;
  /** What steps have fetched for later steps. */
  declare hookValues: unknown[] | undefined;
  declare mixins: unknown[] | undefined;
  declare interceptors: unknown[] | undefined;
  declare parameters: ResolveParameters | undefined;
  declare host: unknown;

  constructor(
    cell: Cell,
    scope: State,
    canAwait: boolean,
    key: unknown,
    consumer?: Construction,
    parameters?: ResolveParameters,
  ) {
    super(cell, scope, key, consumer);
    this.canAwait = canAwait;
    this.parameters = parameters;
    this.host = this.parent?.hosting;
    this.nextStep = 0;
    this.isUnowned = this.hasWaited = false;
    this.instance = this.hosting = this.joiners = this.hookValues = this.mixins = this.interceptors = undefined;
  }
}
