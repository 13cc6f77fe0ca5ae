import type { Entry, Offer } from '../protocol/generics.js';

function replaces({ component, service, key }: Offer): boolean {
  return component.definition.exposures.some(
    (each) => each.replaces && each.service === service && Object.is(each.key, key),
  );
}

/** The closed registrations of a service, with the open ones behind them. */
export function merged(written: Entry | undefined, open: readonly Offer[], unkeyed: symbol): Entry | undefined {
  if (!open.length) return written;
  const under = (key: unknown): Offer[] => open.filter((each) => Object.is(each.key, key));
  const keyed = new Map(written?.keyed);
  for (const { key } of open) if (key !== unkeyed) keyed.set(key, followedBy(written?.keyed?.get(key), under(key)));
  return { ...followedBy(written, under(unkeyed)), keyed: keyed.size ? keyed : undefined };
}

/** Among themselves, open registrations are weighed as closed ones are. */
function followedBy(written: Entry | undefined, open: readonly Offer[]): Entry {
  const { members = [], chosen } = written ?? {};
  let kept: Offer[] = [];
  let fallback: Offer | undefined;
  for (const offer of [chosen, ...members].some((each) => each && replaces(each)) ? [] : open) {
    const { onlyIfAbsent, preservesDefaults, scan } = offer.component.definition;
    const isSameScan = !!scan && fallback?.component.definition.scan === scan;
    if (replaces(offer) && !isSameScan) [kept, fallback] = [[], undefined];
    if (onlyIfAbsent && (chosen ?? fallback) && !isSameScan) continue;
    kept.push(offer);
    if (!fallback || !preservesDefaults) fallback = offer;
  }
  return { members: [...members, ...kept], chosen: chosen ?? fallback, keyed: undefined };
}
