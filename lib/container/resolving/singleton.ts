// The shortcut for the usual kind of singleton. Each is built once, while the program is still cold, so there is no
// second instance to learn from. It stands beside the reference way because start-up is a third quicker with it.
import { currentScopeHolder } from '../../protocol/current-scope.js';
import { takeIfDisposable } from '../../lifetimes/ownership.js';
import { prependToPath } from './errors.js';
import { cellOf, type Cell, type State } from './runtime.js';
import { building } from './slots.js';

/** A class that nobody has begun to build, with plain parameters, nothing to wait for, and nothing to do afterwards. */
export function isSimpleSingleton({ node, held, mayWait, runtime }: Cell): boolean {
  const { lifetime, isPerKey, definition } = node.component;
  if (lifetime !== 'singleton' || held !== undefined || mayWait || isPerKey || node.extras || node.args !== node.needs)
    return false;
  const { implementation, defaults, releases, stoppers, isExternallyOwned } = definition;
  if (!implementation || releases || stoppers || isExternallyOwned || defaults?.initialize || defaults?.release)
    return false;
  return runtime.engine.takesShortcuts && currentScopeHolder().storage?.getStore() === undefined;
}

export function constructSingleton(
  cell: Cell,
  resolveNode: (cell: Cell, scope: State, canAwait: false) => unknown,
): unknown {
  const { node, runtime } = cell;
  const { needs } = node;
  cell.held = building;
  try {
    const args = new Array<unknown>(needs.length);
    for (let position = 0; position < needs.length; position++) {
      const need = cellOf(needs[position]!, runtime);
      args[position] = need.value ?? resolveNode(need, runtime.home, false);
    }
    const instance = new node.component.definition.implementation!(...(args as never));
    takeIfDisposable(runtime.home, instance, true);
    return (cell.held = cell.value = instance);
  } catch (error) {
    cell.held = undefined;
    throw prependToPath(node, error);
  }
}
