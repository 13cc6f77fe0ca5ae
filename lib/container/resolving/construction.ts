import { Pending } from '../../lifetimes/pending.js';
import type { StartUnderWay, Work } from '../../lifetimes/scope-state.js';
import type { ResolveParameters } from '../../services/dependency.js';
import type { Link } from '../planning/graph.js';
import type { Cell, State } from './runtime.js';
import { Stopwatch } from './stopwatch.js';

/** What is on the call stack now. */
export const running: {
  /** How many resolves and resumed constructions are under way. */
  depth: number;
  /** The construction whose own code is running. */
  construction: Construction | undefined;
  /** The start that wants what is being built. It is `undefined` beneath a resolve that user code makes. */
  start: StartUnderWay | undefined;
  /** How many constructions have failed after a wait. */
  failedCount: number;
} = { depth: 0, construction: undefined, start: undefined, failedCount: 0 };

/** The building of one instance on the reference way. While it waits, it stands in its slot, for later callers to join. */
export class Construction extends Pending {
  // The fields are assigned in the constructor, since V8 is slow to run field initialisers in a hierarchy of classes.
  declare readonly cell: Cell;
  declare readonly scope: State;
  declare readonly key: unknown;
  declare readonly canAwait: boolean;
  declare readonly parameters: ResolveParameters | undefined;
  /** What tells its instance from the node's others in the same slot. */
  declare slotKey: unknown;
  /** The construction that waits for this one. */
  declare parent: Construction | undefined;
  /** Those that asked for the same instance while it was waiting. */
  declare joiners: Construction[] | undefined;
  /** How long the chain of parents is, counted from where user code first asked for more. */
  declare readonly depth: number;
  /** The start that it is built for, until anybody else asks for it. */
  declare start: StartUnderWay | undefined;
  /** From when it first has to wait, its scope counts it as work under way. */
  declare work: Work | undefined;
  declare readonly stopwatch: Stopwatch | undefined;
  declare nextStep: number;
  /** The links that the next step needs resolved, and the values by name that go to them. */
  declare wanted: readonly Link[] | undefined;
  declare wantedWith: ResolveParameters | undefined;
  declare isDone: boolean;
  /** How it ended, for those who wait for its work. */
  declare ending: [hasFailed: boolean, outcome: unknown] | undefined;
  declare instance: unknown;
  /** The instance exists and has no owner yet. */
  declare isUnowned: boolean;
  /** For a mixin: the instance that it is made for. */
  declare readonly host: unknown;
  /** Its instance, while its mixins are being built. */
  declare hosting: unknown;
  /** What steps have fetched for later steps. */
  declare hookValues: unknown[] | undefined;
  declare mixins: unknown[] | undefined;
  declare interceptors: unknown[] | undefined;

  constructor(
    cell: Cell,
    scope: State,
    canAwait: boolean,
    key: unknown,
    consumer: Construction | undefined,
    parameters: ResolveParameters | undefined,
  ) {
    super();
    const parent = consumer?.isDone ? undefined : consumer;
    this.cell = cell;
    this.scope = scope;
    this.key = key;
    this.canAwait = canAwait;
    this.parameters = parameters;
    this.parent = parent;
    // A chain on which each node is lower than the one before cannot hold any of them twice, and needs no count.
    this.depth = parent && (parent.depth || cell.node.height >= parent.cell.node.height) ? parent.depth + 1 : 0;
    this.start = running.start;
    this.stopwatch = cell.runtime.engine.observe && new Stopwatch();
    this.host = parent?.hosting;
    this.nextStep = 0;
    this.isDone = this.isUnowned = false;
    this.slotKey = this.joiners = this.work = this.wanted = this.wantedWith = this.ending = undefined;
    this.instance = this.hosting = this.hookValues = this.mixins = this.interceptors = undefined;
  }
}

/** The construction, and all those that wait for it, directly or not. */
export function* withWaiters(construction: Construction): Generator<Construction> {
  const found = new Set([construction]);
  for (const each of found) {
    yield each;
    if (each.parent) found.add(each.parent);
    each.joiners?.forEach((joiner) => found.add(joiner));
  }
}
