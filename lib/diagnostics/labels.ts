// What every drawing says about a node and an edge. Each format escapes these texts in its own way.
import { isDeferring, type Graph, type GraphEdge, type GraphNode } from '../container/graph-data.js';

/** Spells out the characters that would break a line, drive a terminal or turn the text around. */
export function visible(text: string): string {
  return text.replace(/[\p{Cc}\p{Cs}\u2028-\u202e\u2066-\u2069\ufffe\uffff]/gu, (character) =>
    character === '\n' ? '\\n' : `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
}

/** All that a path or a user may call the node. */
export function namesOf({ name, services }: GraphNode): string[] {
  return [name, ...services];
}

function list(lead: string, items: readonly string[]): string {
  return items.length ? lead + items.join(', ') : '';
}

/** Such as `scoped("request") factory`. A kind that has no lifetime of its own stands alone. */
export function lifetimeOf({ kind, lifetime, tag }: GraphNode): string {
  const hasLifetime = kind === 'class' || kind === 'factory' || kind === 'decorator' || kind === 'composite';
  return [hasLifetime && lifetime + (tag ? `(${tag})` : ''), kind !== 'class' && kind.replace('-', ' ')]
    .filter(Boolean)
    .join(' ');
}

/** Such as `as IPayments` and `key "card"`, where those say more than the name. */
export function exposureOf({ name, kind, services, keys }: GraphNode): string[] {
  return [
    list(kind === 'decorator' ? 'around ' : 'as ', services.length > 1 || services[0] !== name ? services : []),
    list(keys.length > 1 ? 'keys ' : 'key ', keys),
  ].filter(Boolean);
}

/** The lines under a node's name. */
export function detailsOf(node: GraphNode, { problems }: Graph): string[] {
  return [
    lifetimeOf(node),
    ...exposureOf(node),
    list('intercepted by ', node.interceptors),
    list('mixed with ', node.mixins),
    ...node.problems.map((position) => `problem ${position + 1}: ${problems[position]!.code}`),
  ].filter(Boolean);
}

export interface Title {
  /** The node's name, with a number such as `#2` if another has the same name, services and keys. */
  readonly name: string;
  /** That, with its services and keys if another has the same name. It tells the node from all others. */
  readonly unique: string;
}

export function titlesOf(nodes: readonly GraphNode[]): Map<GraphNode, Title> {
  const titles = new Map<GraphNode, Title>();
  for (const namesakes of groupBy(nodes, ({ name }) => name).values()) {
    const byExposure = groupBy(namesakes, (node) => (namesakes.length > 1 ? exposureOf(node).join(' ') : ''));
    for (const [exposure, twins] of byExposure) {
      twins.forEach((node, position) => {
        const name = twins.length > 1 ? `${node.name} #${position + 1}` : node.name;
        titles.set(node, { name, unique: exposure ? `${name} ${exposure}` : name });
      });
    }
  }
  return titles;
}

/** Empty for a plain parameter. */
export function labelOf({ role, via, key }: GraphEdge): string {
  return [role !== 'parameter' && role !== 'choice' && role, ...via, key].filter(Boolean).join(' ');
}

/** Whether the other node is built only on request, or only if it is chosen. */
export function isDeferred({ role, via }: GraphEdge): boolean {
  return role === 'choice' || via.some(isDeferring);
}

export function groupBy<Item, Key>(items: readonly Item[], keyOf: (item: Item) => Key): Map<Key, Item[]> {
  const groups = new Map<Key, Item[]>();
  for (const item of items) if (!groups.get(keyOf(item))?.push(item)) groups.set(keyOf(item), [item]);
  return groups;
}
