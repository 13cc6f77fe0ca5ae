import { serviceNameOf } from './definition.js';
import { edgesOf, isEager, maxDepth, plainParameter, sharesScope, type Issue, type Node } from './graph.js';
import { captive, circular, missingArgument, missingHost, tooDeep } from './messages.js';

/** Checks newly linked nodes, in time linear in their edges. Edges may also lead to nodes that were checked before. */
export function validate(nodes: readonly Node[], issues: Issue[]): void {
  let tallest: Node | undefined;
  // A node can hold a captive, or fail to pass on an argument, only if it needs something that is no singleton.
  const consumers: Node[] = [];
  for (let position = 0; position < nodes.length; position++) {
    const node = nodes[position]!;
    if (node.height === 0 && !summarise(node, false)) visit(node, issues);
    if (node.height > maxDepth && node.height > (tallest?.height ?? 0)) tallest = node;
    if (node.contextual || node.needs.some(isShortLived)) consumers.push(node);
  }
  if (tallest) issues.push({ code: 'too-deep', text: tooDeep, nodes: [tallest], path: longestChain(tallest) });
  if (consumers.length) findCaptives(consumers, issues);
  for (const node of consumers) checkContext(node, issues);
}

function isShortLived({ lifetime }: Node): boolean {
  return lifetime !== 'singleton';
}

/** Depth first, on a stack of its own: finds the loops, and summarises each node after its needs. */
function visit(start: Node, issues: Issue[]): void {
  const trail = [start];
  const positions = [0];
  let lastLooped: Node | undefined;
  start.height = -1;
  while (trail.length) {
    const top = trail.length - 1;
    const node = trail[top]!;
    const position = positions[top]!++;
    const to = node.needs[position];
    if (!to) {
      summarise(node, true);
      trail.pop();
      positions.pop();
    } else if (!node.edges || isEager(node.edges[position]!)) {
      if (to.height === 0) {
        to.height = -1;
        trail.push(to);
        positions.push(0);
      } else if (to.height < 0 && node !== lastLooped) {
        // One loop for each node that closes any: a tangle would otherwise give a problem for every edge.
        lastLooped = node;
        const path = [...trail.slice(trail.lastIndexOf(to)), to];
        issues.push({ code: 'circular-dependency', text: circular(serviceNameOf(to.definition)), nodes: path, path });
      }
    }
  }
}

/** Passes upwards what a node inherits from its needs. Unless `isVisited`, it gives up at a need that is not done. */
function summarise(node: Node, isVisited: boolean): boolean {
  const { needs, edges } = node;
  let height = 0;
  for (let position = 0; position < needs.length; position++) {
    if (edges && !isEager(edges[position]!)) continue;
    const to = needs[position]!;
    if (to.height > height) height = to.height;
    else if (to.height === 0 && !isVisited) return false;
    if (to.awaits) node.awaits = true;
    if (edges && to.wantsArgument && passesArguments(edges[position]!.role)) node.wantsArgument ??= to.wantsArgument;
  }
  node.height = height + 1;
  return true;
}

function passesArguments(role: string): boolean {
  return role === 'inner' || role === 'choice';
}

function longestChain(start: Node): Node[] {
  const chain = [start];
  for (let node = start; chain.length <= maxDepth; chain.push(node)) {
    const { height } = node;
    [node] = edgesOf(node).find(([to, edge]) => isEager(edge) && to.height === height - 1)!;
  }
  return chain;
}

function leadsToScoped(node: Node): boolean {
  return node.lifetime === 'scoped' || !!node.captures;
}

/** Spreads from the scoped nodes up through their transient consumers, so each edge is looked at once. */
function findCaptives(nodes: readonly Node[], issues: Issue[]): void {
  const consumers = new Map<Node, Node[]>();
  for (const node of nodes) {
    if (node.lifetime === 'scoped') continue;
    node.needs.forEach((to, position) => {
      if (to.lifetime === 'singleton' || (node.edges && !sharesScope(node.edges[position]!))) return;
      if (!consumers.get(to)?.push(node)) consumers.set(to, [node]);
    });
  }
  const reached = [...consumers.keys()].filter(leadsToScoped);
  const reported = new Map<Node, Set<Node>>();
  for (const node of reached) {
    for (const consumer of consumers.get(node) ?? []) {
      if (consumer.lifetime === 'singleton') {
        const path = [consumer];
        for (let next: Node | undefined = node; next; next = next.captures) path.push(next);
        const held = reported.get(consumer) ?? new Set();
        if (!held.has(path.at(-1)!))
          issues.push({ code: 'captive-dependency', text: captive(path), nodes: path, path });
        reported.set(consumer, held.add(path.at(-1)!));
      } else if (!consumer.captures) {
        consumer.captures = node;
        reached.push(consumer);
      }
    }
  }
}

/** An argument or a host can reach only a transient, and only along an edge that carries one. */
function checkContext(node: Node, issues: Issue[]): void {
  if (node.contextual && node.lifetime !== 'transient') reportContext(node, false, false, issues);
  node.needs.forEach((to, position) => {
    if (to.lifetime !== 'transient' || !(to.wantsArgument || to.wantsHost)) return;
    const { role, via } = node.edges?.[position] ?? plainParameter;
    const hasArguments = passesArguments(role) || via.includes('factory') || via.includes('ambient');
    reportContext(to, hasArguments, role === 'mixin', issues, [node, to]);
  });
}

function reportContext(node: Node, hasArguments: boolean, hasHost: boolean, issues: Issue[], path?: Node[]): void {
  const { definition, wantsArgument, wantsHost } = node;
  const text =
    (!hasArguments && wantsArgument && missingArgument(definition, wantsArgument)) ||
    (!hasHost && wantsHost && missingHost(definition));
  if (text) issues.push({ code: 'unresolved-parameter', text, nodes: path ?? [node], path });
}
