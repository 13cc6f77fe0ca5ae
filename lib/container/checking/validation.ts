import { serviceNameOf } from '../registering/definition.js';
import { findCaptives } from './captives.js';
import { edgesOf, isEager, maxDepth, plainParameter, type Edge, type Issue, type Node } from '../planning/graph.js';
import { callNeedsOf } from '../planning/call-links.js';
import { circular, missingArgument, missingHost, tooDeep } from '../planning/messages.js';

/** Checks newly linked nodes, in time linear in their edges. Edges may also lead to nodes that were checked before. */
export function validate(nodes: readonly Node[], issues: Issue[]): void {
  let tallest: Node | undefined;
  // A node can hold a captive, or fail to pass on an argument, only if it needs something that is no singleton.
  const consumers: Node[] = [];
  for (let position = 0; position < nodes.length; position++) {
    const node = nodes[position]!;
    if (node.height === 0 && !summarise(node, false)) visit(node, issues);
    if (node.height > maxDepth && node.height > (tallest?.height ?? 0)) tallest = node;
    if (node.call || node.needs.some(isShortLived)) consumers.push(node);
  }
  if (tallest) issues.push({ code: 'too-deep', text: tooDeep, nodes: [tallest], path: longestChain(tallest) });
  const singletons = consumers.filter((node) => !isShortLived(node));
  if (singletons.length) findCaptives(singletons, issues);
  for (const node of consumers) checkCalls(node, issues);
}

function isShortLived({ component }: Node): boolean {
  return component.lifetime !== 'singleton';
}

/** Depth first, on a stack of its own: finds the loops, and summarises each node after its needs. */
function visit(start: Node, issues: Issue[]): void {
  const trail = [start];
  const positions = [0];
  // For each node on the trail, the depth of the nearest node, itself or one above it, that ends a reported edge.
  const reportedDepths = [-1];
  let lastLoop: Node[] | undefined;
  // A node on the trail has a negative height, which tells its depth.
  start.height = -1;
  while (trail.length) {
    const top = trail.length - 1;
    const node = trail[top]!;
    const position = positions[top]!++;
    const to = node.needs[position];
    if (!to) {
      summarise(node, true);
      trail.length = positions.length = reportedDepths.length = top;
    } else if (!node.edges || isEager(node.edges[position]!)) {
      const depth = -to.height - 1;
      if (to.height === 0) {
        to.height = -trail.push(to);
        positions.push(0);
        reportedDepths.push(reportedDepths[top]!);
      } else if (depth >= 0 && reportedDepths[top]! <= depth && lastLoop?.at(-2) !== node) {
        // A loop that shares an edge with a reported one is passed over, or a tangle would fill the report.
        for (let each = depth + 1; each <= top; each++) reportedDepths[each] = each;
        const path = (lastLoop = [...trail.slice(depth), to]);
        const text = circular(serviceNameOf(to.component.definition));
        issues.push({ code: 'circular-dependency', text, nodes: path, path });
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
    if (to.mayWait) node.mayWait = true;
    if (edges && to.call?.requiredArgument && passesArguments(edges[position]!)) {
      callNeedsOf(node).requiredArgument ??= to.call.requiredArgument;
    }
  }
  node.height = height + 1;
  return true;
}

function passesArguments({ role }: Edge): boolean {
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

/** An argument or a host can reach only a transient, and only along an edge that carries one. */
function checkCalls(node: Node, issues: Issue[]): void {
  if (node.call && node.component.lifetime !== 'transient') reportCall(node, false, false, issues);
  node.needs.forEach((to, position) => {
    if (!to.call || to.component.lifetime !== 'transient') return;
    const edge = node.edges?.[position] ?? plainParameter;
    const hasArguments = passesArguments(edge) || edge.via.includes('factory') || edge.via.includes('ambient');
    reportCall(to, hasArguments, edge.role === 'mixin', issues, [node, to]);
  });
}

function reportCall(node: Node, hasArguments: boolean, hasHost: boolean, issues: Issue[], path?: Node[]): void {
  const { definition } = node.component;
  const { requiredArgument, requiresHost } = node.call!;
  const text =
    (!hasArguments && requiredArgument && missingArgument(definition, requiredArgument)) ||
    (!hasHost && requiresHost && missingHost(definition));
  if (text) issues.push({ code: 'unresolved-parameter', text, nodes: path ?? [node], path });
}
