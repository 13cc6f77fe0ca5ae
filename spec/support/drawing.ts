import { ContainerBuilder, type Graph } from 'tenon-di';
import type { Wiring } from './wiring.js';

export function graphOf(wire: Wiring): Graph {
  const builder = new ContainerBuilder();
  wire(builder);
  return builder.inspect();
}

/** Each edge in words, such as `Orders -> Log (parameter fields optional)`. */
export function edgesOf({ nodes, edges }: Graph): string[] {
  const nameOf = (id: string) => nodes.find((node) => node.id === id)!.name;
  return edges.map(
    ({ from, to, role, via, key }) =>
      `${nameOf(from)} -> ${nameOf(to)} (${[role, ...via, key ?? []].flat().join(' ')})`,
  );
}
