// The fast way to resolve a transient that must wait: for its arguments, or for what its async factory returns.
import { Pending, type Waiter } from '../lifetimes/pending.js';
import { beginWork, endWork } from '../lifetimes/scope-state.js';
import { invoke, own } from './activation.js';
import { running } from './construction.js';
import type { Link, Node, State } from './graph.js';
import { leaving } from './messages.js';

/** One instance on its way. Nobody else can ask for a transient, so it needs little of what a `Construction` has. */
class Assembly extends Pending implements Waiter<number> {
  readonly asker = running.construction;
  /** How many arguments are pending; below zero once it has ended. */
  left = 0;

  constructor(
    readonly node: Node,
    readonly scope: State,
    readonly args: unknown[],
  ) {
    super();
    beginWork(scope);
  }

  resume(failed: boolean, outcome: unknown, position: number): void {
    if (this.left < 0) return;
    if (failed) return this.end(true, outcome);
    this.args[position] = outcome;
    if (--this.left > 0) return;
    const outer = running.construction;
    running.construction = this.asker;
    try {
      outcome = invoke(this.node.definition, this.args);
    } catch (error) {
      [failed, outcome] = [true, error];
    }
    running.construction = outer;
    if (!failed && this.node.definition.awaitsResult) this.await(outcome);
    else this.end(failed, outcome);
  }

  await(result: unknown): this {
    Promise.resolve(result).then(
      (instance) => this.end(false, instance),
      (error) => this.end(true, error),
    );
    return this;
  }

  end(failed: boolean, outcome: unknown): void {
    this.left = -1;
    try {
      if (!failed) own(this.node, this.scope, outcome);
    } catch (error) {
      [failed, outcome] = [true, error];
    }
    this.settle(failed, failed ? leaving(this.node, outcome) : outcome);
    endWork(this.scope);
  }
}

/** Gives the instance, or something pending. */
export function assemble(
  node: Node,
  scope: State,
  produce: (link: Link, scope: State, canAwait: true) => unknown,
): unknown {
  const { args: links, definition } = node;
  const args = new Array<unknown>(links.length);
  let assembly: Assembly | undefined;
  try {
    for (let position = 0; position < links.length; position++) {
      const value = (args[position] = produce(links[position]!, scope, true));
      if (!(value instanceof Pending)) continue;
      (assembly ??= new Assembly(node, scope, args)).left++;
      value.wait(assembly, position);
    }
    if (assembly) return assembly;
    const result = invoke(definition, args);
    if (definition.awaitsResult) return new Assembly(node, scope, args).await(result);
    own(node, scope, result);
    return result;
  } catch (error) {
    assembly?.end(true, error);
    throw leaving(node, error);
  }
}
