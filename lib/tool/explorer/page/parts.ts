// The small things that every view is made of.
import { element, type Content } from './dom.js';
import { hasProblem, type Finding, type Service } from './wiring.js';

export function addressOf(kind: 'service' | 'module', name: string): string {
  return `#${new URLSearchParams({ [kind]: name })}`;
}

/** A link in the colour of the service's lifetime. */
export function linkTo(service: Service, className: string, ...content: Content[]): HTMLAnchorElement {
  const classes = [className, service.colour, hasProblem(service) ? 'broken' : ''];
  return element('a', { href: addressOf('service', service.address), className: classes.join(' ') }, content);
}

/** The name, with a sign if something is wrong, for readers who cannot tell the colours apart. */
export function nameOf({ name, findings: [worst] }: Service): HTMLElement {
  const sign = worst && element('span', { className: `sign ${worst.severity}`, title: worst.code }, '!');
  return element('span', { className: 'name' }, sign, name);
}

export function note(text: string | undefined): Content {
  return !!text && element('span', { className: 'note' }, text);
}

export function serviceLink(service: Service): HTMLAnchorElement {
  return linkTo(service, 'service', nameOf(service), ' ', note(service.exposure.join(', ')));
}

export function moduleLink(module: string | undefined): Content {
  return !!module && element('a', { href: addressOf('module', module) }, module);
}

/** Nothing, where there is nothing to list. */
export function section(title: string, items: readonly unknown[], ...content: Content[]): Content {
  const heading = element('h2', { tabIndex: -1 }, title, ' ', note(items.length.toLocaleString('en')));
  return items.length > 0 && element('section', { ariaLabel: title }, heading, content);
}

/** A browser is slow to lay out thousands of rows, so a button adds those past this number. */
const rowsAtFirst = 100;

export function table(headings: readonly string[], rows: readonly Content[][]): HTMLElement {
  const row = (tag: 'th' | 'td', cells: readonly Content[]): HTMLElement => {
    const filled = cells.map((cell) => element(tag, {}, cell));
    return element('tr', {}, filled);
  };
  const all = rows.map((cells) => row('td', cells));
  const body = element('tbody', {}, all.slice(0, rowsAtFirst));
  const button = element('button', {}, 'Show all');
  button.onclick = () => {
    for (const each of all.slice(rowsAtFirst)) body.append(each);
    button.remove();
    all[rowsAtFirst]!.querySelector('a')!.focus();
  };
  const whole = element('table', {}, element('thead', {}, row('th', headings)), body);
  return element('div', { className: 'table' }, whole, all.length > rowsAtFirst && button);
}

/** The findings, with links to their places. `here` is the service on show, which needs no link. */
export function cards(findings: readonly Finding[], mostOpen: number, here?: Service): Content {
  const open = findings.map((finding) => card(finding, here));
  const folded = open.splice(mostOpen);
  const summary = element('summary', {}, `${folded.length.toLocaleString('en')} more`);
  return [open, folded.length > 0 && element('details', {}, summary, folded)];
}

function card({ severity, code, message, services, isAmbiguous }: Finding, here: Service | undefined): HTMLElement {
  const [summary, ...rest] = message.split('\n');
  const places = services.filter((service) => service !== here).slice(0, here || isAmbiguous ? 8 : 1);
  const lead = isAmbiguous ? 'At one of' : here ? 'With' : 'Go to';
  return element(
    'article',
    { className: `finding ${severity}` },
    element('p', {}, element('strong', {}, summary), ' ', element('code', {}, code)),
    rest.length > 0 && element('p', { className: 'rest' }, rest.join('\n')),
    places.length > 0 && element('p', { className: 'places' }, note(lead), places.map(serviceLink)),
  );
}
