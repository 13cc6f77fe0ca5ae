export type Content = Node | string | false | undefined | readonly Content[];

/** Makes an element. A string becomes a text node, so no name of the user's is ever read as markup. */
export function element<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  properties: Partial<HTMLElementTagNameMap[Tag]>,
  ...content: Content[]
): HTMLElementTagNameMap[Tag] {
  return fill(Object.assign(document.createElement(tag), properties), content);
}

/** Replaces what the parent holds. */
export function fill<Parent extends Element>(parent: Parent, content: Content): Parent {
  parent.replaceChildren();
  (function add(part: Content): void {
    if (typeof part === 'string' || part instanceof Node) parent.append(part);
    else if (part) part.forEach(add);
  })(content);
  return parent;
}

export function shape(tag: keyof SVGElementTagNameMap, attributes: Record<string, string | number>): SVGElement {
  const made = document.createElementNS('http://www.w3.org/2000/svg', tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, String(value));
  return made;
}

export function byId(id: string): HTMLElement {
  return document.getElementById(id)!;
}

export function count(number: number, noun: string): string {
  return `${number.toLocaleString('en')} ${noun}${number === 1 ? '' : 's'}`;
}
