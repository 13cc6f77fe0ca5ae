import { Pending } from '../../lifetimes/pending.js';
import type { ResolveParameters } from '../../services/dependency.js';
import type { Cell, State } from './runtime.js';

/** The building of one instance. While it waits, it stands in the instance's slot, for later callers to join. */
export class Construction extends Pending {
  /** The construction that waits for this one. */
  parent: Construction | undefined;
  /** Those that asked for the same instance while it was waiting. */
  joiners: Construction[] | undefined;
  /** How long the chain of parents is, counted from where user code first asked for more. */
  readonly depth: number;
  /** For a mixin: the instance that it is made for. */
  readonly host: unknown;
  /** Its instance, while its mixins are being built. */
  hosting: unknown;
  instance: unknown;
  /** What the steps have fetched for later steps. */
  hookValues: unknown[] | undefined;
  mixins: unknown[] | undefined;
  interceptors: unknown[] | undefined;
  /** The instance exists and has no owner yet. */
  isUnowned = false;
  /** It has had to wait, so its scope counts it as work under way. */
  hasWaited = false;
  /** The current scope when it began to wait. */
  currentScope: unknown;
  isDone = false;
  nextStep = 0;

  constructor(
    readonly cell: Cell,
    readonly scope: State,
    readonly canAwait: boolean,
    readonly key: unknown,
    consumer?: Construction,
    readonly parameters?: ResolveParameters,
  ) {
    super();
    const parent = (this.parent = consumer?.isDone ? undefined : consumer);
    this.host = parent?.hosting;
    // A chain on which each node is lower than the one before cannot hold any of them twice, and needs no count.
    this.depth = parent && (parent.depth || cell.node.height >= parent.cell.node.height) ? parent.depth + 1 : 0;
  }
}
