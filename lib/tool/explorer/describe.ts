import { isSlip, type Graph, type GraphNode } from '../../container/graph-data.js';
import {
  exposureOf,
  groupBy,
  isDeferred,
  labelOf,
  lifetimeOf,
  namesOf,
  titlesOf,
  visible,
} from '../../diagnostics/labels.js';
import type { FindingData, PageData } from './page-data.js';

/** Puts a graph into the words that the page shows. A problem's cause stays out, since it may hold a secret. */
export function describe(graph: Graph, title: string): PageData {
  const { nodes, edges } = graph;
  const titles = titlesOf(nodes);
  const positions = new Map(nodes.map(({ id }, position) => [id, position]));
  const positionsOf = (found: GraphNode[]): number[] => found.map(({ id }) => positions.get(id)!);
  return {
    title: visible(title),
    services: nodes.map((node) => ({
      name: visible(titles.get(node)!.name) || '(no name)',
      address: visible(titles.get(node)!.unique),
      exposure: exposureOf(withItself(node)).map(visible),
      lifetime: visible(lifetimeOf(node)),
      colour: node.lifetime ?? 'missing',
      module: node.module && visible(node.module),
      interceptors: node.interceptors.map(visible),
      mixins: node.mixins.map(visible),
    })),
    needs: edges.map((edge) => ({
      from: positions.get(edge.from)!,
      to: positions.get(edge.to)!,
      parameter: edge.parameter && visible(edge.parameter),
      how: visible(labelOf(edge)),
      isDeferred: isDeferred(edge),
    })),
    findings: [...problemsOf(graph), ...warningsOf(graph)].map(({ severity, code, message, places }) => ({
      severity,
      code,
      message: message.split('\n').map(visible).join('\n'),
      services: positionsOf(places),
      isAmbiguous: severity !== 'problem' && places.length > 1,
    })),
  };
}

type Placed = Pick<FindingData, 'severity' | 'code' | 'message'> & { readonly places: GraphNode[] };

function problemsOf({ nodes, problems }: Graph): Placed[] {
  const involved = problems.map((): GraphNode[] => []);
  for (const node of nodes) for (const position of node.problems) involved[position]!.push(node);
  return problems.map(({ code, message, path: [start = ''] }, position) => {
    // A missing service shows all that need it. Any other problem is best seen from where its path begins.
    const rankOf = (node: GraphNode): number => (node.kind === 'missing' ? 0 : namesOf(node).includes(start) ? 1 : 2);
    const places = involved[position]!.sort((first, second) => rankOf(first) - rankOf(second));
    return { severity: 'problem', code, message, places };
  });
}

/** A warning's path ends in the service that it concerns, and its message begins with that registration's name. */
function warningsOf({ nodes, warnings }: Graph): Placed[] {
  const named = nodes.flatMap((node) => [...new Set(namesOf(node))].map((name) => ({ name, node })));
  const byName = groupBy(named, ({ name }) => name);
  return warnings.map((warning) => {
    const { code, message, path } = warning;
    const candidates = byName.get(path.at(-1)!)?.map(({ node }) => node) ?? [];
    const places = candidates.filter(({ name }) => message.startsWith(`${name} `));
    return { severity: isSlip(warning) ? 'slip' : 'warning', code, message, places };
  });
}

/** Boxes and rows are narrow, so a name is not repeated among its own services. */
function withItself(node: GraphNode): GraphNode {
  const { name, services } = node;
  return services.length > 1 ? { ...node, services: services.map((each) => (each === name ? 'itself' : each)) } : node;
}
