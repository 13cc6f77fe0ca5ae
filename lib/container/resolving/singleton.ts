// The shortcut for the usual kind of singleton. Each is built once, while the program is still cold, so there is no
// second instance to learn from. It stands beside the reference way because start-up is a third quicker with it.
import { takeIfDisposable } from '../../lifetimes/ownership.js';
import { checkMarks } from '../planning/marks.js';
import { prependToPath } from './errors.js';
import { takesEveryInstance } from './owning.js';
import { cellOf, isPlain, type Cell, type State } from './runtime.js';
import { building, outlivesCaller } from './slots.js';

/** A class that nobody has begun to build, with plain parameters, nothing to wait for, and nothing to do afterwards. */
export function isSimpleSingleton({ node, held, mayWait, runtime }: Cell): boolean {
  const { lifetime, isPerKey, definition } = node.component;
  if (lifetime !== 'singleton' || held !== undefined || mayWait || isPerKey || node.extras || node.args !== node.needs)
    return false;
  if (!definition.implementation || !isPlain(node) || takesEveryInstance(definition)) return false;
  return runtime.engine.takesShortcuts && !outlivesCaller(runtime.home);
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
    const { definition } = node.component;
    const instance = new definition.implementation!(...(args as never));
    takeIfDisposable(runtime.home, instance, definition, true);
    checkMarks(node, instance);
    return (cell.held = cell.value = instance);
  } catch (error) {
    cell.held = undefined;
    throw prependToPath(node, error);
  }
}
