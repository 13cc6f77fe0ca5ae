import { serviceNameOf } from './definition.js';
import { isEager, maxDepth, sharesScope, type Issue, type Node } from './graph.js';
import { captive, circular, missingArgument, missingHost, tooDeep } from './messages.js';

/** Checks newly linked nodes, in time linear in their edges. Edges may also lead to nodes that were checked before. */
export function validate(nodes: readonly Node[], issues: Issue[]): void {
  let tallest: Node | undefined;
  for (const node of nodes) {
    if (node.height === 0) visit(node, issues);
    if (node.height > (tallest?.height ?? maxDepth)) tallest = node;
  }
  if (tallest) issues.push({ code: 'too-deep', text: tooDeep, nodes: [tallest], path: longestChain(tallest) });
  findCaptives(nodes, issues);
  for (const node of nodes) checkContext(node, issues);
}

/** Depth first, on a stack of its own: finds the loops, and passes upwards what a node inherits from its needs. */
function visit(start: Node, issues: Issue[]): void {
  const trail = [start];
  const positions = [0];
  let lastLooped: Node | undefined;
  start.height = -1;
  while (trail.length) {
    const top = trail.length - 1;
    const node = trail[top]!;
    const edge = node.edges[positions[top]!++];
    if (!edge) {
      summarise(node);
      trail.pop();
      positions.pop();
    } else if (isEager(edge)) {
      const { to } = edge;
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

function summarise(node: Node): void {
  let height = 0;
  for (const edge of node.edges) {
    if (!isEager(edge)) continue;
    const { to, site } = edge;
    if (to.height > height) height = to.height;
    if (to.awaits) node.awaits = true;
    if (to.wantsArgument && passesArguments(site.role)) node.wantsArgument ??= to.wantsArgument;
  }
  node.height = height + 1;
}

function passesArguments(role: string): boolean {
  return role === 'inner' || role === 'choice';
}

function longestChain(start: Node): Node[] {
  const chain = [start];
  for (let node = start; chain.length <= maxDepth; chain.push(node)) {
    const { edges, height } = node;
    node = edges.find((edge) => isEager(edge) && edge.to.height === height - 1)!.to;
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
    for (const edge of node.edges) {
      const { to } = edge;
      if (to.lifetime === 'singleton' || !sharesScope(edge)) continue;
      if (!consumers.get(to)?.push(node)) consumers.set(to, [node]);
    }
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
  for (const { to, site } of node.edges) {
    if (to.lifetime !== 'transient' || !(to.wantsArgument || to.wantsHost)) continue;
    const hasArguments = passesArguments(site.role) || site.via.includes('factory') || site.via.includes('ambient');
    reportContext(to, hasArguments, site.role === 'mixin', issues, [node, to]);
  }
}

function reportContext(node: Node, hasArguments: boolean, hasHost: boolean, issues: Issue[], path?: Node[]): void {
  const { definition, wantsArgument, wantsHost } = node;
  const text =
    (!hasArguments && wantsArgument && missingArgument(definition, wantsArgument)) ||
    (!hasHost && wantsHost && missingHost(definition));
  if (text) issues.push({ code: 'unresolved-parameter', text, nodes: path ?? [node], path });
}
