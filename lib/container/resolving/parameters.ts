// Where the values by name that are passed to `resolve` or a factory go.
import { fieldNamesOf, positionOf, unknownParameter } from '../../parameters/binding.js';
import type { ResolveParameters } from '../../services/dependency.js';
import { TenonError } from '../../services/errors.js';
import { absent, bindingOf, innerOf, mapLink, type Link, type Node } from '../planning/graph.js';
import { titleOf } from '../registering/definition.js';
import type { Construction } from './construction.js';

/** The node's links, with the values in the places that they name. */
export function argsWith(node: Node, parameters: ResolveParameters): readonly Link[] {
  const { call, extras, component } = node;
  let links = [...node.args];
  const inner = innerOf(node);
  for (const [name, value] of Object.entries(parameters)) {
    if (extras?.choices || node.args.some((link) => link.kind === 'argument' && link.name === name)) continue;
    // A property or a hook takes it by name, and a parameter of that name gets it too.
    const isTaken = call?.argumentNames.includes(name);
    // A decorator leaves a name to what it wraps, unless only the decorator has it.
    if (inner && (takes(inner, name) || !takesItself(node, name))) continue;
    const binding = bindingOf(node);
    if (!binding && isTaken) continue;
    if (!binding) throw new TenonError('unknown-parameter', `${titleOf(component.definition)} has no parameters.`);
    const given: Link = { kind: 'constant', value };
    const position = positionOf(binding, name);
    while (links.length < position) links.push(absent);
    let isPlaced = position >= 0;
    // Every field of that name gets the value, at any depth, as with `withParameter`.
    const intoFields = (link: Link): Link =>
      mapLink(link, (part) => {
        if (part.kind !== 'fields') return undefined;
        isPlaced ||= part.names.includes(name);
        return {
          ...part,
          members: part.members.map((each, at) => (part.names[at] === name ? given : intoFields(each))),
        };
      });
    if (isPlaced) links[position] = given;
    else links = links.map(intoFields);
    if (!isPlaced && !isTaken) throw unknownParameter(binding, name);
  }
  return links;
}

/** What a decorator or selector hands on. A name that no layer takes goes to the innermost, which reports it. */
export function parametersFor(
  inner: Node,
  { parameters, cell: { node } }: Pick<Construction, 'cell' | 'parameters'>,
): ResolveParameters | undefined {
  if (!parameters) return undefined;
  const left = Object.entries(parameters).filter(([name]) => takes(inner, name) || !takesItself(node, name));
  return left.length ? Object.fromEntries(left) : undefined;
}

function takes(node: Node | undefined, name: string): boolean {
  return node?.component.lifetime === 'transient' && (takesItself(node, name) || takes(innerOf(node), name));
}

function takesItself(node: Node, name: string): boolean {
  if (node.call?.argumentNames.includes(name)) return true;
  const binding = !node.extras?.choices && bindingOf(node);
  return !!binding && (positionOf(binding, name) >= 0 || fieldNamesOf(binding.declaration.list).includes(name));
}
