// The page's data, with each position turned into the thing itself.
import type { FindingData, NeedData, PageData, ServiceData } from '../page-data.js';

export interface Service extends ServiceData {
  readonly needs: Need[];
  readonly neededBy: Need[];
  readonly findings: Finding[];
}

export interface Need extends Omit<NeedData, 'from' | 'to'> {
  readonly from: Service;
  readonly to: Service;
}

export interface Finding extends Omit<FindingData, 'services'> {
  readonly services: Service[];
}

export interface Wiring {
  readonly title: string;
  /** In the order of `byUrgency`. */
  readonly services: Service[];
  readonly findings: Finding[];
}

export function wiringOf(data: PageData): Wiring {
  const services = data.services.map((each): Service => ({ ...each, needs: [], neededBy: [], findings: [] }));
  for (const each of data.needs) {
    const need = { ...each, from: services[each.from]!, to: services[each.to]! };
    need.from.needs.push(need);
    need.to.neededBy.push(need);
  }
  const findings = data.findings.map((each) => ({ ...each, services: each.services.map((at) => services[at]!) }));
  for (const finding of findings) {
    if (!finding.isAmbiguous) for (const service of finding.services) service.findings.push(finding);
  }
  return { title: data.title, services: services.sort(byUrgency), findings };
}

export function isProblem({ severity }: Finding): boolean {
  return severity === 'problem';
}

/** Whether the fault lies in the needs between its services. Two that both lack a third may well need each other. */
export function isChain(finding: Finding): boolean {
  return isProblem(finding) && finding.code !== 'missing-service';
}

export function hasProblem({ findings }: Service): boolean {
  return findings.some(isProblem);
}

const alphabet = new Intl.Collator('en', { numeric: true });

/** Those with a problem first, and then by name. */
export function byUrgency(first: Service, second: Service): number {
  return Number(hasProblem(second)) - Number(hasProblem(first)) || alphabet.compare(first.address, second.address);
}

/** Each service at the far end of these needs, once. */
export function endsOf(needs: readonly Need[], end: 'from' | 'to'): Service[] {
  return [...new Set(needs.map((need) => need[end]))];
}
