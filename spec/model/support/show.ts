// Programs as text, for the report of a failure.
import { extrasOf } from './program.js';
import type { Declared, Entry, Helper, Need, Offer } from './program.js';

const showOffer = ({ service, key }: Offer) => (key ? `${service}:${key}` : service);

export function showNeed(need: Need | Helper): string {
  if (need.kind === 'helper') return `{ ${showEntry(need)} }`;
  if (need.kind === 'service') return showOffer(need);
  if (need.kind === 'fields') return `fields(${need.fields.map(showNeed).join(', ')})`;
  if ('of' in need) return `${need.kind}(${showNeed(need.of)})`;
  return 'service' in need ? `${need.kind}(${need.service})` : need.kind;
}

function showExtras(entry: Entry): unknown[] {
  const extras = extrasOf(entry);
  return [
    ...(['properties', 'mixins', 'hookNeeds', 'interceptors'] as const).map(
      (role) => extras[role].length > 0 && `${role}=[${extras[role].map(showNeed).join(', ')}]`,
    ),
    extras.hook && `hook=${extras.hook}`,
    extras.onStarted && `onStarted=${extras.onStarted}`,
    ...(['wrapped', 'classInterception', 'onStopping'] as const).filter((flag) => extras[flag]),
  ];
}

export function showEntry(entry: Entry): string {
  return [
    `${entry.name} =`,
    'form' in entry && entry.form,
    entry.kind !== 'component' && entry.kind,
    entry.kind === 'helper' && entry.takesHost && 'of host',
    'needs' in entry && `[${entry.needs.map(showNeed).join(', ')}]`,
    'offers' in entry && `as ${entry.offers.map(showOffer).join(', ')}`,
    'service' in entry && `as ${entry.kind === 'composite' ? showOffer(entry) : entry.service}`,
    entry.kind === 'selector' && `picking ${entry.key}`,
    'lifetime' in entry && entry.lifetime + ('tags' in entry && entry.tags ? `(${entry.tags})` : ''),
    'onlyIf' in entry && entry.onlyIf && `onlyIf ${entry.onlyIf.isRegistered ? '' : 'no '}${entry.onlyIf.service}`,
    entry.kind === 'scopeValue' && entry.hasReleaseHook && 'onRelease',
    ...showExtras(entry),
    'disposer' in entry && `disposer=${entry.disposer}${entry.disposerThrows ? '!' : ''} delay=${entry.delay}`,
    'disposer' in entry && entry.disposerAlso,
  ]
    .filter(Boolean)
    .join(' ');
}

export function showDeclared({ tag, inside, provides, resolves }: Declared): string {
  return `scope ${tag} inside ${inside ?? 'the container'} provides [${provides}] resolves [${resolves.map(showNeed)}]`;
}
