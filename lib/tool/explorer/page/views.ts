// What the main part of the page shows: the whole wiring, one module or one service.
import { groupBy } from '../../../diagnostics/labels.js';
import { count, element, type Content } from './dom.js';
import { cards, moduleLink, note, section, serviceLink, table } from './parts.js';
import { picture } from './picture.js';
import { selectionsAround, selectionsOf } from './selection.js';
import { byUrgency, endsOf, hasProblem, type Finding, type Need, type Service, type Wiring } from './wiring.js';

function heading(title: string, subtitle: string): HTMLElement {
  return element('h1', { tabIndex: -1 }, title, ' ', note(subtitle));
}

export function overview({ title, services, findings }: Wiring): Content {
  const bySeverity = groupBy(findings, ({ severity }) => severity);
  const listed = (name: string, severity: Finding['severity']): Content => {
    const found = bySeverity.get(severity) ?? [];
    return section(name, found, cards(found, 10));
  };
  const registered = services.filter(({ colour }) => colour !== 'missing');
  const counts = [...bySeverity].map(([severity, { length }]) => count(length, severity));
  const summary = [count(registered.length, 'service'), ...(bySeverity.has('problem') ? [] : ['no problems'])];
  return [
    heading(title, [...summary, ...counts].join(', ')),
    listed('Problems', 'problem'),
    listed('Slips', 'slip'),
    picture(selectionsOf(services)) ?? element('p', {}, 'Choose a service to see what it needs, and what needs it.'),
    element('div', { className: 'columns' }, startingPoints(registered), mostNeeded(registered), modules(registered)),
    listed('Warnings', 'warning'),
  ];
}

/** The services with their numbers, the highest first. */
function ranked(services: Service[], numberOf: (service: Service) => number): Content[][] {
  return services
    .map((service) => ({ service, number: numberOf(service) }))
    .sort((first, second) => second.number - first.number)
    .map(({ service, number }) => [serviceLink(service), number.toLocaleString('en')]);
}

function startingPoints(services: Service[]): Content {
  const roots = services.filter(({ neededBy }) => !neededBy.length);
  const rows = ranked(roots, ({ needs }) => endsOf(needs, 'to').length);
  return section('Needed by nothing', rows, table(['Service', 'Needs'], rows));
}

function mostNeeded(services: Service[]): Content {
  const consumersOf = ({ neededBy }: Service): number => endsOf(neededBy, 'from').length;
  const shared = services.filter((service) => consumersOf(service) > 1);
  const rows = ranked(shared, consumersOf);
  return section('Needed by several', rows, table(['Service', 'Needed by'], rows));
}

function modules(services: Service[]): Content {
  const rows = [...groupBy(services, ({ module }) => module)]
    .filter(([module]) => module)
    .sort(([first], [second]) => first!.localeCompare(second!))
    .map(([module, members]) => {
      const sign = members.some(hasProblem) && element('span', { className: 'sign problem', title: 'problem' }, '!');
      return [[sign, moduleLink(module)], members.length.toLocaleString('en')];
    });
  return section('Modules', rows, table(['Module', 'Services'], rows));
}

export function moduleView(module: string, members: Service[]): Content {
  const findings = [...new Set(members.flatMap((service) => service.findings))];
  const rows = members.map((service) => [serviceLink(service), service.lifetime]);
  return [
    heading(module, 'module'),
    cards(findings, 3),
    picture(selectionsOf(members)),
    section('Services', members, table(['Service', 'Lifetime'], rows)),
  ];
}

export function serviceView(service: Service): Content {
  const { name, exposure, lifetime, module, interceptors, mixins, findings, needs, neededBy } = service;
  const facts: [string, Content][] = [
    ['Lifetime', element('span', { className: `key ${service.colour}` }, lifetime)],
    ['Module', moduleLink(module)],
    ['Interceptors', interceptors.join(', ')],
    ['Mixins', mixins.join(', ')],
  ];
  const fact = ([term, value]: [string, Content]): Content =>
    !!value && element('div', {}, element('dt', {}, term), element('dd', {}, value));
  const consumers = neededBy.toSorted((first, second) => byUrgency(first.from, second.from));
  return [
    heading(name, exposure.join(', ')),
    element('dl', {}, facts.map(fact)),
    cards(findings, 3, service),
    picture(selectionsAround(service)),
    needsTable('Needs', needs, 'to'),
    needsTable('Needed by', consumers, 'from'),
  ];
}

function needsTable(title: string, needs: Need[], end: 'from' | 'to'): Content {
  const rows = needs.map(({ parameter, how, [end]: other }) => [
    serviceLink(other),
    [parameter && element('code', {}, parameter), ' ', note(how)],
    other.lifetime,
    moduleLink(other.module),
  ]);
  return section(title, endsOf(needs, end), table(['Service', 'Parameter', 'Lifetime', 'Module'], rows));
}
