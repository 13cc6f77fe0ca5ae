import { nameOf, quote, quoteAll } from '../../util/names.js';
import { isObject } from '../../util/values.js';
import { nameAt } from '../../parameters/binding.js';
import { isRelation } from '../../services/dependency.js';
import type { Graph, GraphEdge, GraphNode } from '../graph-data.js';
import { servicesOf, titleOf, unkeyed } from '../registering/definition.js';
import { adviceOn } from './advice.js';
import { leftOut, mixinsOf } from '../planning/attachments.js';
import { bindingOf, edgesOf, type Edge, type Link, type Node, type Planned, type Site } from '../planning/graph.js';
import { distinctIssues, problemsOf } from './problems.js';
import { slipsOf } from './slips.js';

/** Turns a plan into plain data. */
export function inspect({ plan, issues }: Planned): Graph {
  // These include what sources have added since the build.
  const planned = [...plan.nodes.values()];
  const described = new Map(planned.map((node, position) => [node, describe(node, `n${position}`)]));
  const nodes: GraphNode[] = [...described.values()];
  const edges: GraphEdge[] = [];
  const connect = (node: Node, to: string, site: Edge & Partial<Site>): void => {
    const { role, via, key } = site;
    const parameter = parameterOf(node, site);
    edges.push({
      from: described.get(node)!.id,
      to,
      role,
      via: [...via],
      ...(key !== unkeyed && { key: quote(key) }),
      ...(parameter !== undefined && { parameter }),
    });
  };

  for (const node of planned) {
    const { module } = node.component.definition;
    for (const [place, [to, edge]] of edgesOf(node).entries()) {
      const target = described.get(to)!;
      // A plain parameter has no site of its own, and stands at its position.
      connect(node, target.id, { place, ...edge });
      // Nobody registered a helper class, so it is drawn with its first user.
      if (to.component.helpsAs && module) Object.assign(target, { module: target.module ?? module });
    }
  }
  distinctIssues(issues).forEach(({ nodes: involved, missing }, position) => {
    for (const node of new Set(involved)) described.get(node)!.problems.push(position);
    if (!missing) return;
    const id = `n${nodes.length}`;
    const { name, sites } = missing;
    nodes.push({
      id,
      name,
      kind: 'missing',
      services: [name],
      keys: [],
      interceptors: [],
      mixins: [],
      problems: [position],
    });
    for (const site of sites) if (site.node) connect(site.node, id, site);
  });
  const warnings = [...slipsOf({ plan, nodes: planned, issues }, true), ...adviceOn(planned)];
  return { nodes, edges, problems: problemsOf(planned, issues), warnings };
}

function parameterOf(node: Node, { role, place, field }: Partial<Site>): string | undefined {
  // A decorator's inner one may be a parameter or a property.
  if (role === 'property' || (role === 'inner' && typeof place !== 'number')) return nameOf(place);
  if ((role !== 'parameter' && role !== 'inner') || node.component.definition.isStandIn) return undefined;
  if (field !== undefined) return nameOf(field);
  const binding = bindingOf(node);
  return (binding && nameAt(binding, place as number)) ?? `#${(place as number) + 1}`;
}

function describe({ component, extras }: Node, id: string): GraphNode & { problems: number[] } {
  const { definition, lifetime, tags } = component;
  const { kind, module, exposures } = definition;
  const namesOf = (attachments: readonly { source: unknown; isStandby?: boolean }[], links: Link[] = []): string[] =>
    attachments.flatMap(({ source, isStandby }, position) =>
      isStandby || links[position] === leftOut ? [] : helperName(source),
    );
  return {
    id,
    name: titleOf(definition),
    kind,
    lifetime,
    ...(tags && { tag: quoteAll(tags) }),
    ...(module && { module }),
    services: servicesOf(definition).map(nameOf),
    keys: exposures.flatMap(({ key }) => (key === unkeyed ? [] : quote(key))),
    interceptors: namesOf(extras?.guarding?.uses ?? [], extras?.interceptors),
    mixins: namesOf(mixinsOf(component), extras?.mixins),
    problems: [],
  };
}

function helperName(source: unknown): string {
  if (!isRelation(source)) return nameOf(source);
  const { inner, detail } = source;
  if (inner || !isObject(detail)) return helperName(inner);
  return nameOf(detail.constructor === Object ? detail.intercept : detail.constructor);
}
