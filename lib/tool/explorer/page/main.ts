// The page's script. The address says what is on show, so links, bookmarks and the back button need no code.
import type { PageData } from '../page-data.js';
import { byId, count, element, fill, type Content } from './dom.js';
import { startSearch } from './search.js';
import { moduleView, overview, serviceView } from './views.js';
import { isProblem, wiringOf } from './wiring.js';

const wiring = wiringOf(JSON.parse(byId('data').textContent) as PageData);
const main = document.querySelector('main')!;
const markChosen = startSearch(wiring.services);

function show(): void {
  const choice = new URLSearchParams(location.hash.slice(1));
  const [name, module] = [choice.get('service'), choice.get('module')];
  const service = wiring.services.find(({ address }) => address === name);
  const members = wiring.services.filter((each) => each.module === module);
  const view = service ? serviceView(service) : members.length ? moduleView(module!, members) : undefined;
  fill(main, view ?? [notFound(name ?? module), overview(wiring)]).scrollTop = 0;
  document.title = [view && (service?.name ?? module), wiring.title].filter(Boolean).join(' – ');
  markChosen(service);
}

/** A bookmark may outlive its service. */
function notFound(name: string | null): Content {
  return name !== null && element('p', { className: 'finding slip', role: 'alert' }, `This wiring has no ${name}.`);
}

const problems = wiring.findings.filter(isProblem).length;
fill(byId('home'), ['Overview', problems > 0 && element('span', { className: 'tally' }, count(problems, 'problem'))]);
show();
addEventListener('hashchange', () => {
  show();
  // The link that had the focus may be gone, and Tab should go on from the new heading.
  main.querySelector('h1')!.focus({ preventScroll: true });
});
