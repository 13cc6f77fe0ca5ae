// The search box and the list under it. Focus stays in the box, and the arrow keys move through the list.
import { byId, count, fill } from './dom.js';
import { linkTo, nameOf, note } from './parts.js';
import type { Service } from './wiring.js';

interface Entry {
  readonly row: HTMLAnchorElement;
  /** These two are in lower case. */
  readonly name: string;
  readonly text: string;
}

/** Gives a function that marks the service on show. */
export function startSearch(services: readonly Service[]): (chosen: Service | undefined) => void {
  const box = byId('search') as HTMLInputElement;
  const results = byId('results');
  const entries = new Map(services.map((service, position) => [service, entryOf(service, position)]));
  let rows: HTMLAnchorElement[] = [];
  let active: HTMLAnchorElement | undefined;

  function activate(row: HTMLAnchorElement | undefined): void {
    if (active) active.ariaSelected = 'false';
    active = row;
    box.setAttribute('aria-activedescendant', row?.id ?? '');
    if (row) row.ariaSelected = 'true';
    row?.scrollIntoView({ block: 'nearest' });
  }

  function search(): void {
    const query = box.value.trim().toLowerCase();
    rows = matching([...entries.values()], query).map(({ row }) => row);
    fill(results, rows).scrollTop = 0;
    fill(byId('matches'), query && `${count(rows.length, 'service')} found`);
    activate(query ? rows[0] : undefined);
  }

  // In a narrow window the list covers the page, so it is open only while the user is choosing.
  const setOpen = (isOpen: boolean): unknown => document.body.classList.toggle('choosing', isOpen);
  box.addEventListener('click', () => setOpen(true));
  results.addEventListener('click', () => setOpen(false));
  document.querySelector('main')!.addEventListener('pointerdown', () => setOpen(false));
  box.addEventListener('input', () => {
    setOpen(true);
    search();
  });
  box.addEventListener('keydown', (event) => {
    if (event.key === 'Enter') active?.click();
    else if (event.key === 'Escape' || event.key === 'Tab') setOpen(false);
    else if (event.key === 'ArrowDown' || event.key === 'ArrowUp') {
      event.preventDefault();
      setOpen(true);
      activate(rows[rows.indexOf(active!) + (event.key === 'ArrowDown' ? 1 : -1)] ?? active);
    }
  });
  document.addEventListener('keydown', (event) => {
    if (event.key !== '/' || event.target === box || event.ctrlKey || event.metaKey) return;
    event.preventDefault();
    box.focus();
    box.select();
  });
  search();

  return (chosen) => {
    setOpen(false);
    results.querySelector('[aria-current]')?.removeAttribute('aria-current');
    const row = chosen && entries.get(chosen)!.row;
    if (!row?.isConnected) return;
    row.ariaCurrent = 'true';
    activate(row);
  };
}

function entryOf(service: Service, position: number): Entry {
  const { name, exposure, lifetime, module, interceptors, mixins } = service;
  const row = linkTo(service, 'service', nameOf(service), ' ', note(exposure.join(', ')));
  Object.assign(row, { id: `result${position}`, role: 'option', tabIndex: -1, title: [name, ...exposure].join(' ') });
  const text = [name, ...exposure, lifetime, module, ...interceptors, ...mixins].join(' ');
  return { row, name: name.toLowerCase(), text: text.toLowerCase() };
}

/** The entries that have every word: first those with that very name, then those whose name begins so, or holds it. */
function matching(entries: Entry[], query: string): Entry[] {
  const words = query.split(/\s+/);
  const rankOf = ({ name }: Entry): number =>
    name === query ? 0 : name.startsWith(query) ? 1 : name.includes(query) ? 2 : 3;
  return entries
    .filter(({ text }) => words.every((word) => text.includes(word)))
    .sort((first, second) => rankOf(first) - rankOf(second));
}
