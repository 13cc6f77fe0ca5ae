// Nearly every random graph is unsound. This turns drafts into entries that mostly build.
import { offersOf } from './lookup.js';
import type { Place } from './lookup.js';
import { extrasOf, formOf, isComposed, isLocator, noExtras } from './program.js';
import type { Declared, Draft, Entry, Helper, Need } from './program.js';
import { isHuge, mistakes } from './soundness.js';

function mentions(need: Need, service: string): boolean {
  if (need.kind === 'fields') return need.fields.some((field) => mentions(field, service));
  return 'of' in need ? mentions(need.of, service) : 'service' in need && need.service === service;
}

/** Whether the need has a meaning in the entry's list. */
function suits(need: Need, entry: Entry & { needs: Need[] }): boolean {
  const hasList = entry.kind === 'component' && !isLocator(entry);
  switch (need.kind) {
    case 'serviceKey':
      return hasList && entry.offers.length === 1 && !!entry.offers[0]!.key;
    case 'argument':
      return entry.kind === 'decorator' || (hasList && entry.lifetime === 'transient');
    case 'parameter':
      return hasList && !entry.needs.some(({ kind }) => kind === 'parameter');
    default:
      return !((entry.kind === 'decorator' || entry.kind === 'composite') && mentions(need, entry.service));
  }
}

/** The entry with no needs yet, and only with the extras that its form can have. */
function emptied(entry: Entry, name: string): Entry {
  if (entry.kind !== 'component') return 'needs' in entry ? { ...entry, name, needs: [] } : { ...entry, name };
  const bare = { ...entry, ...noExtras(), hook: undefined, name, needs: [] };
  if (isComposed(entry)) return bare;
  if (entry.form === 'forward') return { ...bare, wrapped: entry.wrapped };
  const { hook, wrapped, onStarted, onStopping } = entry;
  const classInterception = entry.classInterception && entry.form === 'class';
  return { ...bare, hook, wrapped, onStarted, onStopping, classInterception };
}

/** Adds the draft's needs to the entry one by one, and takes back each that `isAcceptable` refuses. */
function fill(entry: Entry, draft: Entry, isAcceptable: () => boolean): void {
  if (!('needs' in entry) || !('needs' in draft)) return;
  const add = <T>(list: T[], item: T) => {
    list.push(item);
    if (!isAcceptable()) list.pop();
  };
  for (const need of draft.needs) if (suits(need, entry)) add(entry.needs, need);
  if (entry.kind !== 'component' || entry.form === 'forward' || isComposed(entry)) return;

  const extras = extrasOf(draft);
  for (const need of extras.properties) add(entry.properties, need);
  for (const need of entry.hook ? extras.hookNeeds : []) add(entry.hookNeeds, need);
  for (const role of ['mixins', 'interceptors'] as const) {
    extras[role].forEach((each, at) => {
      // A registration is never intercepted by itself, which leaves open what its own service means here.
      if (
        each.kind !== 'helper' &&
        role === 'interceptors' &&
        entry.offers.some(({ service }) => mentions(each, service))
      )
        return;
      if (each.kind !== 'helper') return add(entry[role], each);
      const helper = emptied(each, `${entry.name}.${role}${at}`) as Helper;
      add(entry[role], helper);
      if (entry[role].includes(helper)) fill(helper, each, isAcceptable);
    });
  }
}

/**
 * Fills a scope with the drafts. Each need is kept only if it leaves the graph as sound as it was. The needs of
 * reckless drafts come last, and are all kept.
 */
export function tame(drafts: Draft[], place: Place, scopes: Declared[] = []): void {
  place.declared.push(...scopes.map((scope) => ({ ...scope, resolves: [] })));
  const offers = [...(place.parent?.visible ?? []), ...drafts].flatMap(({ entry }) => offersOf(entry));
  const hasKeys = (service: string) => offers.some((offer) => offer.service === service && offer.key);
  const entries = drafts.map(({ entry, reckless }, at): Entry => {
    const name = `${place.name}.${at}`;
    if (entry.kind === 'selector' && !reckless && !hasKeys(entry.service)) {
      return { kind: 'instance', name, offers: [{ service: entry.service }] };
    }
    return emptied(entry, name);
  });
  place.entries.push(...entries);
  const unavoidable = mistakes(place, true).length;
  for (const reckless of [false, true]) {
    const isAcceptable = () => (reckless || mistakes(place, true).length <= unavoidable) && !isHuge(place);
    drafts.forEach((draft, at) => draft.reckless === reckless && fill(entries[at]!, draft.entry, isAcceptable));
    scopes.forEach((scope, at) => {
      const { resolves } = place.declared[at]!;
      for (const need of scope.reckless === reckless ? scope.resolves : []) {
        resolves.push(need);
        if (!isAcceptable()) resolves.pop();
      }
    });
  }
  for (const entry of entries) {
    if (entry.kind !== 'component' || entry.needs[0]?.kind === 'service') continue;
    if (formOf(entry) === 'forward') entry.form = 'factory';
    if (formOf(entry) === 'composeOnto') entry.form = 'compose';
  }
}
