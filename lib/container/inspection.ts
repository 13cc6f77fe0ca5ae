import { mayBeDisposable } from '../lifetimes/ownership.js';
import { Relation } from '../services/dependency.js';
import { nameOf, quote } from '../common/names.js';
import { isObject } from '../common/values.js';
import { releasesOf, serviceNameOf, servicesOf, titleOf, unkeyed } from './definition.js';
import type { Graph, GraphEdge, GraphNode, Warning } from './graph-data.js';
import { edgesOf, sharesScope, type Edge, type Issue, type Node, type Plan } from './graph.js';
import { distinctIssues, problemsOf } from './problems.js';

/** Turns a plan into plain data. */
export function inspect(plan: Plan, issues: readonly Issue[]): Graph {
  const planned = [...plan.nodes.values()];
  const described = new Map(planned.map((node, position) => [node, describe(node, `n${position}`)]));
  const nodes: GraphNode[] = [...described.values()];
  const edges: GraphEdge[] = [];
  const connect = (node: Node, to: string, { role, via, key }: Edge): unknown =>
    edges.push({
      from: described.get(node)!.id,
      to,
      role,
      via: [...via],
      ...(key !== unkeyed && { key: quote(key) }),
    });

  for (const node of planned) {
    const { module } = node.definition;
    for (const [to, edge] of edgesOf(node)) {
      const target = described.get(to)!;
      connect(node, target.id, edge);
      // Nobody registered a helper class, so it is drawn with its first user.
      if (to.definition.helps && module) Object.assign(target, { module: target.module ?? module });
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
    for (const site of sites) connect(site.node!, id, site);
  });
  return { nodes, edges, problems: problemsOf(planned, issues), warnings: warningsOf(planned) };
}

function describe({ definition, lifetime }: Node, id: string): GraphNode & { problems: number[] } {
  const { kind, tag, module, exposures, interceptors = [], mixins = [] } = definition;
  return {
    id,
    name: titleOf(definition),
    kind,
    lifetime,
    ...(tag !== undefined && { tag: quote(tag) }),
    ...(module && { module }),
    services: servicesOf(definition).map(nameOf),
    keys: exposures.flatMap(({ key }) => (key === unkeyed ? [] : quote(key))),
    interceptors: interceptors.map(helperName),
    mixins: mixins.map(({ mixin }) => helperName(mixin)),
    problems: [],
  };
}

function helperName(source: unknown): string {
  if (!(source instanceof Relation)) return nameOf(source);
  const { inner, detail } = source;
  if (inner || !isObject(detail)) return helperName(inner);
  return nameOf(detail.constructor === Object ? detail.intercept : detail.constructor);
}

function warningsOf(nodes: Node[]): Warning[] {
  const warnings: Warning[] = [];
  // What a scope, `owned` or `ambient` holds, directly or through transients, ends before the root does.
  const shortLived = new Set(
    nodes.flatMap((node) =>
      edgesOf(node).flatMap(([to, edge]) => (node.lifetime === 'scoped' || !sharesScope(edge) ? to : [])),
    ),
  );
  for (const { lifetime, needs } of shortLived)
    if (lifetime === 'transient') for (const to of needs) shortLived.add(to);

  const singletons = new Set<unknown>();
  for (const node of nodes) {
    const { definition, lifetime } = node;
    const { implementation } = definition;
    const warn = (code: Warning['code'], text: string): unknown =>
      warnings.push({ code, path: [serviceNameOf(definition)], message: `${titleOf(definition)} ${text}` });
    if (definition.opaque) {
      warn('opaque-factory', 'has a factory that cannot be looked into.\nList its dependencies to have them checked.');
    }
    if (lifetime === 'singleton' && implementation && !definition.inner) {
      if (singletons.has(implementation)) {
        warn(
          'duplicate-singleton',
          'is registered twice as a singleton, so there are two.\nFor one, use as(First, Second).',
        );
      }
      singletons.add(implementation);
    }
    const isDisposable = !definition.external && implementation && mayBeDisposable(implementation.prototype as object);
    if (lifetime === 'transient' && !shortLived.has(node) && (isDisposable || releasesOf(definition))) {
      warn(
        'disposable-transient',
        'is a disposable transient that only the root may hold.\nResolve it in a scope, or use owned().',
      );
    }
  }
  return warnings;
}
