// Draws the arrows along the routes that dagre found.
import type { EdgeLabel, NodeLabel, Point } from '@dagrejs/dagre';
import { fill, shape } from './dom.js';
import type { Selection } from './selection.js';

type Pen = (from: NodeLabel, bends: Point[], to: NodeLabel) => SVGElement;

const headLength = 8;

/** Boxes and labels stand in ranks. An arrow runs straight through a rank and curves only between two, so it hits none. */
export function penFor(placed: (NodeLabel | EdgeLabel)[], direction: Selection['direction']): Pen {
  const [along, across, length] = direction === 'LR' ? (['x', 'y', 'width'] as const) : (['y', 'x', 'height'] as const);
  const at = (main: number, cross: number): string => (direction === 'LR' ? `${main} ${cross}` : `${cross} ${main}`);
  const halfOfRank = (middle: number): number =>
    Math.max(0, ...placed.map((part) => (Math.abs(part[along]! - middle) < 1 ? part[length]! / 2 : 0)));

  return (from, bends, to) => {
    const sign = Math.sign(to[along]! - from[along]!);
    // An arrow that runs backwards keeps off the middle of a box, where it would hide one that runs forwards.
    const levelAt = (box: NodeLabel, bend: Point): number =>
      box[across]! + (sign > 0 ? 0 : bend[across] < box[across]! ? -12 : 12);
    const [first, last] = [levelAt(from, bends[0]!), levelAt(to, bends.at(-1)!)];
    const tip = to[along]! - (sign * to[length]) / 2;
    const neck = tip - sign * headLength;

    let [main, cross] = [from[along]! + sign * halfOfRank(from[along]!), first];
    let path = `M${at(from[along]! + (sign * from[length]) / 2, cross)} L${at(main, cross)}`;
    const passThrough = (entry: number, exit: number, level: number): void => {
      const middle = (main + entry) / 2;
      path += ` C${at(middle, cross)} ${at(middle, level)} ${at(entry, level)} L${at(exit, level)}`;
      [main, cross] = [exit, level];
    };
    for (const bend of bends) {
      const half = sign * halfOfRank(bend[along]);
      passThrough(bend[along] - half, bend[along] + half, bend[across]);
    }
    passThrough(to[along]! - sign * (halfOfRank(to[along]!) + headLength), neck, last);

    const head = `${at(tip, last)} ${at(neck, last - 4)} ${at(neck, last + 4)}`;
    return fill(shape('g', {}), [shape('path', { d: path }), shape('polygon', { points: head })]);
  };
}
