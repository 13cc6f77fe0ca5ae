// The parts that random programs are made of.
import fc from 'fast-check';
import { keys, scopeValues, services } from './program.js';
import type { Entry, Helper, Need, Offer } from './program.js';
import { uses } from './tenon.js';
import type { Feature } from './tenon.js';

/** One of the choices, by weight, unless it names a feature that is left out. Shrinks towards the first. */
export function weighted<T>(...choices: [number, fc.Arbitrary<T>, Feature?][]): fc.Arbitrary<T> {
  const allowed = choices.filter(([, , feature]) => !feature || uses(feature));
  return fc.oneof({ withCrossShrink: true }, ...allowed.map(([weight, arbitrary]) => ({ weight, arbitrary })));
}
export const oneOf = fc.constantFrom;
export const onceIn = (times: number) => fc.nat(times - 1).map((n) => n === times - 1);
export const list = <T>(item: fc.Arbitrary<T>, minLength: number, maxLength: number) =>
  fc.array(item, { minLength, maxLength, size: 'max' });

/** Gives `usual`, but once in so many times the other. */
const seldom = <T>(times: number, usual: T, other: fc.Arbitrary<T>, feature?: Feature) =>
  weighted([times - 1, fc.constant(usual)], [1, other, feature]);

export const service = oneOf(...services);
export const key = oneOf(...keys);
export const tag = oneOf('request', 'job');
export const pick = fc.nat(23);
export const delay = fc.nat(6);
const name = oneOf('');

const scopeValue = fc.record({ kind: oneOf('service'), service: oneOf(...scopeValues) });
const component = weighted<Need>(
  [10, fc.record({ kind: oneOf('service'), service })],
  [3, fc.record({ kind: oneOf('service'), service, key })],
);
export const plain = weighted<Need>([13, component], [1, scopeValue]);
export const deferredOrOwned = (of: fc.Arbitrary<Need>) => fc.record({ kind: oneOf('lazy', 'factory', 'owned'), of });
const single = weighted<Need>(
  [12, plain],
  [6, deferredOrOwned(plain)],
  [2, deferredOrOwned(deferredOrOwned(plain))],
  [2, fc.record({ kind: oneOf('meta'), of: weighted([1, plain], [1, deferredOrOwned(plain)]) }), 'meta'],
);
const everyKey = fc.record({ kind: oneOf('everyKey'), service });
const several = weighted<Need>(
  [4, fc.record({ kind: oneOf('all', 'optional'), of: single })],
  [1, fc.record({ kind: oneOf('all'), of: everyKey })],
);
const flatNeed = weighted<Need>(
  [8, plain],
  [8, single],
  [4, several],
  [1, deferredOrOwned(several)],
  [1, fc.record({ kind: oneOf('index'), service })],
  [1, fc.record({ kind: oneOf('scope') })],
);
const fieldsOf = (field: fc.Arbitrary<Need>) => fc.record({ kind: oneOf('fields'), fields: list(field, 1, 3) });
export const need = weighted<Need>(
  [30, flatNeed],
  [2, fieldsOf(weighted([4, flatNeed], [1, fieldsOf(plain)])), 'fields'],
  [1, deferredOrOwned(fieldsOf(plain)), 'fields'],
);
/** These have a meaning only in the list of a registration. */
const listedNeed = weighted<Need>(
  [20, need],
  [1, fc.record({ kind: oneOf('serviceKey') })],
  [1, fc.record({ kind: oneOf('argument') }), 'argument'],
  [1, fc.record({ kind: oneOf('parameter') }), 'parameter'],
);

/** The fields of anything that is constructed. */
export function constructed(needs: fc.Arbitrary<Need[]>) {
  return {
    name,
    needs,
    disposer: oneOf('dispose', 'none', 'symbol', 'asyncSymbol', 'asyncSymbol', 'onRelease', 'externallyOwned'),
    disposerThrows: onceIn(8),
    disposerAlso: weighted(
      [4, oneOf(undefined)],
      [3, oneOf('usesHandles'), 'usesHandles'],
      [1, oneOf('disposesScope'), 'disposesScope'],
    ),
    delay,
  };
}

/** The fields of a component but its offers and lifetime. Once in `rarity` times it has each of the extras. */
export function componentOf(
  needs: fc.Arbitrary<Need[]>,
  extraNeed: fc.Arbitrary<Need>,
  registered: fc.Arbitrary<Need>,
  rarity: number,
) {
  const helper = (takesHost: fc.Arbitrary<boolean>): fc.Arbitrary<Helper> =>
    fc.record({
      ...constructed(list(extraNeed, 0, 2)),
      kind: oneOf('helper'),
      disposer: oneOf('dispose', 'none', 'asyncSymbol'),
      takesHost,
    });
  const interceptor = weighted<Helper | Need>(
    [4, helper(oneOf(false))],
    [2, registered],
    [1, fc.record({ kind: oneOf('optional', 'all'), of: registered })],
  );
  // `mixinOf` could not tell two mixins of one service apart.
  const mixins = fc
    .tuple(
      list(helper(fc.boolean()), 0, 2),
      list(
        registered.filter((each) => !('key' in each)),
        0,
        1,
      ),
    )
    .map((both) => both.flat());
  return {
    ...constructed(needs),
    kind: oneOf('component'),
    form: weighted(
      [10, oneOf('class', 'class', 'factory')],
      [3, oneOf('forward', 'locator')],
      [3, oneOf('asyncFactory', 'asyncFactory', 'asyncLocator')],
      [1, oneOf('pooled'), 'pooled'],
      [1, oneOf('compose', 'composeOnto'), 'compose'],
    ),
    properties: seldom(rarity * 2, [], list(extraNeed, 1, 1)),
    mixins: seldom(rarity, [], mixins, 'mixins'),
    hook: seldom(rarity, undefined, oneOf('sync', 'async')),
    hookNeeds: seldom(2, [], list(extraNeed, 1, 2), 'hookNeeds'),
    interceptors: seldom(rarity, [], list(interceptor, 1, 2), 'interceptors'),
    wrapped: onceIn(rarity * 2),
    classInterception: seldom(3, false, oneOf(true), 'classInterception'),
    onStopping: seldom(rarity * 2, false, oneOf(true), 'onStopping'),
  };
}

export const layerForm = weighted([2, oneOf('class')], [1, oneOf('function'), 'functionForm']);

const offer = weighted<Offer>(
  [3, fc.record({ service })],
  [2, fc.record({ service, key: oneOf('a', 'b', 'any', 'any') })],
);
const offers = fc.uniqueArray(offer, { minLength: 1, maxLength: 2, selector: (each) => each.service });
const needs = weighted([6, list(listedNeed, 0, 3)], [1, list(listedNeed, 4, 9)]);
const anyComponent = {
  ...componentOf(needs, need, component, 6),
  offers,
  onlyIf: seldom(10, undefined, fc.record({ service, isRegistered: fc.boolean() }), 'onlyIf'),
};
const lifetime = oneOf('transient', 'transient', 'scoped', 'singleton', 'singleton');
const tags = weighted([2, list(tag, 1, 1)], [1, oneOf(['request', 'job'], ['job', 'request']), 'severalTags']);
const layer = { ...constructed(needs), form: layerForm, service };
const selectorNeeds = weighted<Need[]>([1, list(plain, 0, 2)], [1, list(scopeValue, 1, 1)]);

export const entry = weighted<Entry>(
  [14, fc.record({ ...anyComponent, lifetime })],
  [2, fc.record({ ...anyComponent, lifetime: oneOf('scoped'), tags })],
  [2, fc.record({ ...layer, kind: oneOf('decorator') })],
  [1, fc.record({ ...layer, kind: oneOf('composite'), lifetime, key: seldom(2, undefined, key, 'keyedComposite') })],
  [2, fc.record({ kind: oneOf('selector'), name, service, needs: selectorNeeds, key })],
  [2, fc.record({ kind: oneOf('scopeValue'), name, hasReleaseHook: onceIn(2), service: oneOf(...scopeValues) })],
  [1, fc.record({ kind: oneOf('instance'), name, offers })],
);
