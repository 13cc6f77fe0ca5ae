// The shortcut for a plain transient that always waits: for its async factory, or for a dependency of this kind.
// It stands beside the reference way because a tree of such nodes resolves more than twice as fast with it.
import { none } from '../registering/definition.js';
import { currentScopeHolder, withCurrentScope } from '../../protocol/current-scope.js';
import { Pending, type Waiter } from '../../lifetimes/pending.js';
import { beginWork, endWork } from '../../lifetimes/scope-state.js';
import { Construction } from './construction.js';
import { prependToPath } from './errors.js';
import { refuseAsyncLoop, running } from './loops.js';
import { settleDisposal, takeOwnership } from './owning.js';
import { resolveNode } from './reference.js';
import { cellOf, type Cell, type State } from './runtime.js';
import { invoke, isPlain } from './steps.js';

/** Nobody else can ask for a transient, and a plain one has no steps, so it needs little of what an `Activation` has. */
class Assembly extends Construction implements Waiter<number> {
  declare readonly args: unknown[];
  /** How many arguments are pending. */
  declare pendingCount: number;

  constructor(cell: Cell, scope: State, key: unknown, consumer: Construction | undefined, arity: number) {
    super(cell, scope, key, consumer);
    this.currentScope = currentScopeHolder().storage?.getStore();
    this.args = arity ? new Array<unknown>(arity) : (none as never[]);
    this.pendingCount = 0;
  }

  resume(hasFailed: boolean, outcome: unknown, position: number): void {
    if (this.isDone) return;
    if (hasFailed) return void this.end(true, outcome);
    this.args[position] = outcome;
    if (--this.pendingCount > 0) return;
    if (currentScopeHolder().storage) withCurrentScope(this.currentScope, this.createOrFail.bind(this));
    else this.createOrFail();
  }

  createOrFail(): void {
    try {
      this.create();
    } catch (error) {
      this.end(true, error);
    }
  }

  create(): void {
    const { component } = this.cell.node;
    let result;
    running.asker = this;
    running.depth++;
    try {
      result = invoke(component, this.args);
    } finally {
      running.asker = undefined;
      running.depth--;
    }
    if (!component.definition.awaitsResult) this.end(false, result);
    else Promise.resolve(result).then(this.succeed.bind(this), this.end.bind(this, true));
  }

  succeed(instance: unknown): void {
    this.end(false, instance);
  }

  end(hasFailed: boolean, outcome: unknown): unknown {
    const { cell, scope } = this;
    this.isDone = true;
    this.parent = undefined;
    try {
      if (!hasFailed) takeOwnership(cell, scope, outcome);
    } catch (error) {
      [hasFailed, outcome] = [true, error];
    }
    if (hasFailed) outcome = prependToPath(cell.node, outcome);
    this.settle(hasFailed, outcome);
    endWork(scope);
    return outcome;
  }
}

export function giveAssembly(cell: Cell): void {
  const { node, runtime } = cell;
  const { lifetime, definition } = node.component;
  if (cell.assemble || lifetime !== 'transient' || node.edges || node.args !== node.needs || !isPlain(node)) return;
  const needs = node.needs.map((need) => cellOf(need, runtime));
  if (!definition.awaitsResult && !needs.some((need) => need.assemble)) return;
  settleDisposal(cell);
  cell.assemble = (scope, key, consumer) => {
    const assembly = new Assembly(cell, scope, key, consumer, needs.length);
    if (assembly.depth) refuseAsyncLoop(assembly);
    beginWork(scope);
    try {
      for (let position = 0; position < needs.length; position++) {
        const need = needs[position]!;
        const { assemble } = need;
        const value = assemble
          ? assemble(scope, undefined, assembly as never)
          : resolveNode(need, scope, true, undefined, assembly);
        if (!assemble && !Pending.is((assembly.args[position] = value))) continue;
        assembly.pendingCount++;
        (value as Pending).wait(assembly, position);
      }
      if (!assembly.pendingCount) assembly.create();
      return assembly;
    } catch (error) {
      throw assembly.end(true, error);
    }
  };
}
