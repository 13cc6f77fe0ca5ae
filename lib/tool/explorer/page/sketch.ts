// Turns a selection into boxes and arrows, which have no positions yet.
import { count, element } from './dom.js';
import { linkTo, nameOf, note } from './parts.js';
import type { Selection } from './selection.js';
import { endsOf, isChain, type Need, type Service } from './wiring.js';

export interface Arrow {
  readonly from: HTMLElement;
  readonly to: HTMLElement;
  readonly label?: HTMLElement | undefined;
  readonly className: string;
}

export interface Sketch {
  readonly boxes: HTMLElement[];
  readonly arrows: Arrow[];
}

const mostLabelLines = 3;

export function sketchOf({ services, needs, chosen }: Selection): Sketch {
  const drawn = new Set(needs);
  const leftOut = (all: Need[], end: 'from' | 'to'): number =>
    endsOf(
      all.filter((need) => !drawn.has(need)),
      end,
    ).length;
  const boxOfService = new Map(
    [...services].map((service) => [service, boxOf(service, service === chosen ? 0 : leftOut(service.needs, 'to'))]),
  );
  const boxes: HTMLElement[] = [...boxOfService.values()];
  const added = (box: HTMLElement): HTMLElement => (boxes.push(box), box);

  const arrows = endsOf(needs, 'from').flatMap((from) => {
    const own = needs.filter((need) => need.from === from);
    // A service that needs itself points at a second box, which is easier to read than a loop.
    return endsOf(own, 'to').map((to) =>
      arrowOf(
        boxOfService.get(from)!,
        to === from ? added(boxOf(to, 0)) : boxOfService.get(to)!,
        own.filter((need) => need.to === to),
      ),
    );
  });

  if (chosen) {
    const middle = boxOfService.get(chosen)!;
    middle.ariaCurrent = 'true';
    const [consumers, needed] = [leftOut(chosen.neededBy, 'from'), leftOut(chosen.needs, 'to')];
    if (consumers) arrows.push({ from: added(moreBox(consumers, 'Needed by')), to: middle, className: '' });
    if (needed) arrows.push({ from: middle, to: added(moreBox(needed, 'Needs')), className: '' });
  }
  return { boxes, arrows };
}

function boxOf(service: Service, needsLeftOut: number): HTMLElement {
  const lines = [service.exposure.join(', '), service.lifetime];
  const more =
    needsLeftOut > 0 &&
    element('span', { className: 'beyond', title: `Needs ${needsLeftOut} more` }, `+${needsLeftOut}`);
  const box = linkTo(service, 'box', nameOf(service), lines.map(note), more);
  box.title = [service.name, ...lines].filter(Boolean).join('\n');
  return box;
}

/** It stands for the services that are left out, and leads to the table that lists them. */
function moreBox(number: number, sectionTitle: string): HTMLElement {
  const onclick = (): void => {
    const heading = document.querySelector<HTMLElement>(`section[aria-label="${sectionTitle}"] h2`)!;
    heading.scrollIntoView();
    heading.focus();
  };
  return element('button', { className: 'box more', onclick }, count(number, 'more service'), note('listed below'));
}

/** One arrow for all the needs between two services. */
function arrowOf(from: HTMLElement, to: HTMLElement, needs: Need[]): Arrow {
  const lines = needs
    .filter(({ parameter, how }) => parameter || how)
    .map(({ parameter, how }) => element('span', {}, parameter && element('code', {}, parameter), note(how)));
  const others = lines.splice(mostLabelLines).length;
  const label = lines[0] && element('span', { className: 'label' }, lines, others > 0 && note(`and ${others} more`));
  const classes = [needs.every(({ isDeferred }) => isDeferred) && 'deferred', isBroken(needs[0]!) && 'broken'];
  return { from, to, label, className: classes.filter(Boolean).join(' ') };
}

function isBroken({ from, to }: Need): boolean {
  return to.colour === 'missing' || from.findings.some((finding) => isChain(finding) && finding.services.includes(to));
}
