// Lays a sketch out with dagre. The boxes are ordinary links, and one SVG behind them holds the arrows.
import { Graph, layout, type EdgeLabel, type GraphLabel, type NodeLabel } from '@dagrejs/dagre';
import { element, fill, shape } from './dom.js';
import { penFor } from './lines.js';
import type { Selection } from './selection.js';
import { sketchOf } from './sketch.js';

/** Text that is scaled down any further is hard to read, so the frame scrolls instead. */
const leastScale = 0.85;

/** Draws the first selection that fits the width of the page, or else the last. */
export function picture(selections: readonly Selection[]): HTMLElement | undefined {
  if (!selections.length) return undefined;
  const frame = element('div', { className: 'frame' });
  let drawnWidth = 0;
  // Boxes can be measured only once the frame is in the page. This runs then, and whenever the width changes.
  const observer = new ResizeObserver(() => {
    if (!frame.isConnected) observer.disconnect();
    else if (drawnWidth !== frame.clientWidth) drawBest(frame, selections, (drawnWidth = frame.clientWidth));
  });
  // The frame's own height changes as it is drawn, which an observer would report as a loop.
  const ruler = element('div', {});
  observer.observe(ruler);
  return element('figure', {}, ruler, frame, legend());
}

function drawBest(frame: HTMLElement, selections: readonly Selection[], room: number): void {
  for (const selection of selections) {
    const canvas = draw(frame, selection);
    const scale = Math.min(1, room / canvas.offsetWidth);
    canvas.style.zoom = String(Math.max(scale, leastScale));
    if (scale >= leastScale) return;
  }
  // In a narrow window, the chosen service and what it needs are in view first.
  const chosen = frame.querySelector('[aria-current]')?.getBoundingClientRect();
  if (chosen) frame.scrollLeft += chosen.left - frame.getBoundingClientRect().left - 20;
}

function draw(frame: HTMLElement, selection: Selection): HTMLElement {
  const { boxes, arrows } = sketchOf(selection);
  const labels = arrows.map(({ label }) => label);
  const canvas = element('div', { className: 'canvas' }, labels, boxes);
  fill(frame, canvas);

  const { direction } = selection;
  const graph = new Graph<GraphLabel, NodeLabel, EdgeLabel>();
  graph.setGraph({ rankdir: direction, nodesep: 16, edgesep: 14, ranksep: 64, marginx: 24, marginy: 20 });
  const idOf = (box: HTMLElement): string => `box${boxes.indexOf(box)}`;
  // Where no arrows cross, dagre puts first what it was given last, and parameters should read from the top.
  for (const box of boxes.toReversed()) graph.setNode(idOf(box), sizeOf(box));
  for (const { from, to, label } of arrows.toReversed())
    graph.setEdge(idOf(from), idOf(to), { ...sizeOf(label), labelpos: 'c' });
  layout(graph);

  const { width, height } = graph.graph();
  Object.assign(canvas.style, { width: `${width}px`, height: `${height}px` });
  const lines = shape('svg', { width: width!, height: height!, 'aria-hidden': 'true' });
  const placed = [...graph.nodes().map((id) => graph.node(id)), ...graph.edges().map((id) => graph.edge(id))];
  const lineOf = penFor(placed, direction);
  for (const box of boxes) place(box, graph.node(idOf(box)));
  for (const { from, to, label, className } of arrows) {
    const edge = graph.edge(idOf(from), idOf(to));
    if (label) place(label, edge);
    const line = lineOf(graph.node(idOf(from)), edge.points!.slice(1, -1), graph.node(idOf(to)));
    line.setAttribute('class', `arrow ${className}`);
    lines.append(line);
  }
  canvas.prepend(lines);
  return canvas;
}

function sizeOf(part: HTMLElement | undefined): { width: number; height: number } {
  return { width: part?.offsetWidth ?? 0, height: part?.offsetHeight ?? 0 };
}

function place(part: HTMLElement, { x, y, width, height }: NodeLabel | EdgeLabel): void {
  Object.assign(part.style, { left: `${x! - width! / 2}px`, top: `${y! - height! / 2}px` });
}

function legend(): HTMLElement {
  const keys = {
    singleton: 'singleton',
    scoped: 'scoped',
    transient: 'transient',
    broken: 'problem',
    solid: 'needs',
    dashed: 'only if asked for',
  };
  const items = Object.entries(keys).map(([style, text]) => element('span', { className: `key ${style}` }, text));
  const more = element('span', {}, element('span', { className: 'beyond' }, '+2'), ' needs not drawn');
  return element('figcaption', {}, items, more);
}
