// Chooses what a picture shows. A picture of everything cannot be read, so each has a limit, and tables hold the rest.
import { byUrgency, endsOf, hasProblem, isChain, type Need, type Service } from './wiring.js';

/** One picture that might be drawn. */
export interface Selection {
  readonly services: ReadonlySet<Service>;
  readonly needs: readonly Need[];
  readonly direction: 'LR' | 'TB';
  readonly chosen?: Service;
}

const mostBoxes = 30;
const mostNeeds = 12;
const mostConsumers = 8;
/** A picture reaches past a service's neighbours only while it has no more arrows than this. */
const mostArrowsBeyond = 16;

/** The pictures of a group, which has none if it is large. */
export function selectionsOf(group: readonly Service[]): Selection[] {
  if (group.length > mostBoxes) return [];
  const services = new Set(group);
  const needs = group.flatMap((service) => service.needs).filter(({ to }) => services.has(to));
  if (!needs.length || needs.length > 2 * mostBoxes) return [];
  return [
    { services, needs, direction: 'LR' },
    { services, needs, direction: 'TB' },
  ];
}

/** The pictures around a service, richest first. The last has only its neighbours, and its problems. */
export function selectionsAround(chosen: Service): Selection[] {
  const consumers = few(endsOf(chosen.neededBy, 'from').sort(byUrgency), mostConsumers);
  const needed = few(endsOf(chosen.needs, 'to'), mostNeeds);
  const involved = involvedWith(chosen);
  const nearest = [
    ...consumers.flatMap(({ needs }) => needs.filter(({ to }) => to === chosen)),
    ...chosen.needs.filter(({ to }) => needed.includes(to)),
    ...involved.flatMap(({ needs }) => needs.filter(({ to }) => involved.includes(to))),
  ];
  const reaching = (up: number, down: number): Selection => {
    const further = [...beyond(consumers, 'neededBy', 'from', up), ...beyond(needed, 'needs', 'to', down)];
    const needs = [...new Set([...nearest, ...further])];
    const services = new Set([chosen, ...endsOf(needs, 'from'), ...endsOf(needs, 'to')]);
    return { services, needs, direction: 'LR', chosen };
  };
  const richer = [reaching(1, 2), reaching(0, 2), reaching(0, 1), reaching(1, 0)];
  return [...richer.filter(({ needs }) => needs.length <= mostArrowsBeyond), reaching(0, 0)];
}

/** A problem such as a captive dependency runs through several services, and is understood only as a whole. */
function involvedWith({ findings }: Service): Service[] {
  let involved: Service[] = [];
  for (const { services } of findings.filter(isChain).slice(0, 3)) {
    const together = [...new Set([...involved, ...services])];
    if (together.length <= mostNeeds) involved = together;
  }
  return involved;
}

/** All of them, or else a sample, which a box that counts the others will follow. Those with a problem come first. */
function few(services: Service[], most: number): Service[] {
  if (services.length <= most) return services;
  return [...services.filter(hasProblem), ...services.filter((each) => !hasProblem(each))].slice(0, 6);
}

function beyond(services: Service[], side: 'needs' | 'neededBy', end: 'from' | 'to', steps: number): Need[] {
  if (!steps) return [];
  const needs = services.flatMap((service) => service[side]);
  return [...needs, ...beyond(endsOf(needs, end), side, end, steps - 1)];
}
