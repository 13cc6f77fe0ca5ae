// What every drawing says about a node and an edge. Each format escapes these texts in its own way.
import type { Graph, GraphEdge, GraphNode } from '../container/graph-data.js';
import { invalidRegistration } from '../services/errors.js';

/** Spells out the characters that would break a line, drive a terminal or turn the text around. */
export function visible(text: string): string {
  return text.replace(/[\p{Cc}\p{Cs}\u2028-\u202e\u2066-\u2069\ufffe\uffff]/gu, (character) =>
    character === '\n' ? '\\n' : `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
}

/** The lines under a node's name. */
export function detailsOf(node: GraphNode, { problems }: Graph): string[] {
  const { name, kind, lifetime, tag, keys, services } = node;
  const list = (lead: string, items: readonly string[]): string => items.join(', ').replace(/^(?!$)/, lead);
  const hasLifetime = kind === 'class' || kind === 'factory' || kind === 'decorator' || kind === 'composite';
  return [
    [hasLifetime && lifetime + (tag ? `(${tag})` : ''), kind !== 'class' && kind.replace('-', ' ')]
      .filter(Boolean)
      .join(' '),
    list(kind === 'decorator' ? 'around ' : 'as ', services.length > 1 || services[0] !== name ? services : []),
    list(keys.length > 1 ? 'keys ' : 'key ', keys),
    list('intercepted by ', node.interceptors),
    list('mixed with ', node.mixins),
    ...node.problems.map((position) => `problem ${position + 1}: ${problems[position]!.code}`),
  ].filter(Boolean);
}

/** Empty for a plain parameter. */
export function labelOf({ role, via, key }: GraphEdge): string {
  return [role !== 'parameter' && role !== 'choice' && role, ...via, key].filter(Boolean).join(' ');
}

export function groupBy<Item, Key>(items: readonly Item[], keyOf: (item: Item) => Key): Map<Key, Item[]> {
  const groups = new Map<Key, Item[]>();
  for (const item of items) if (!groups.get(keyOf(item))?.push(item)) groups.set(keyOf(item), [item]);
  return groups;
}

export function needGraph(call: string, graph: Graph): void {
  if (!Array.isArray(graph?.nodes)) throw invalidRegistration(`${call}() needs a graph.\nPass what inspect() gives.`);
}
