import type { Graph } from '../container/graph-data.js';
import { invalidRegistration } from '../services/errors.js';

export function needGraph(call: string, graph: Graph): void {
  if (!Array.isArray(graph?.nodes)) throw invalidRegistration(`${call}() needs a graph.\nPass what inspect() gives.`);
}
