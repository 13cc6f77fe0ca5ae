import fc from 'fast-check';
import { keys, scopeValues, services } from './program.js';
import type { Call, Draft, Entry, Need, Offer, Program, Step } from './program.js';

/** One of the choices, by weight. Shrinks towards the first. */
function weighted<T>(...choices: [number, fc.Arbitrary<T>][]): fc.Arbitrary<T> {
  return fc.oneof({ withCrossShrink: true }, ...choices.map(([weight, arbitrary]) => ({ weight, arbitrary })));
}
const oneOf = fc.constantFrom;
const onceIn = (times: number) => fc.nat(times - 1).map((n) => n === times - 1);
const list = <T>(item: fc.Arbitrary<T>, minLength: number, maxLength: number) =>
  fc.array(item, { minLength, maxLength, size: 'max' });

const service = oneOf(...services);
const key = oneOf(...keys);
const tag = oneOf('request', 'job');
const pick = fc.nat(23);
const delay = fc.nat(6);
const name = oneOf('');

const scopeValue = fc.record({ kind: oneOf('service'), service: oneOf(...scopeValues) });
const plain = weighted<Need>(
  [10, fc.record({ kind: oneOf('service'), service })],
  [3, fc.record({ kind: oneOf('service'), service, key })],
  [1, scopeValue],
);
const deferredOrOwned = (of: fc.Arbitrary<Need>) => fc.record({ kind: oneOf('lazy', 'factory', 'owned'), of });
const single = weighted<Need>([6, plain], [3, deferredOrOwned(plain)], [1, deferredOrOwned(deferredOrOwned(plain))]);
const everyKey = fc.record({ kind: oneOf('everyKey'), service });
const several = weighted<Need>(
  [4, fc.record({ kind: oneOf('all', 'optional'), of: single })],
  [1, fc.record({ kind: oneOf('all'), of: everyKey })],
);
const need = weighted<Need>(
  [8, plain],
  [8, single],
  [4, several],
  [1, deferredOrOwned(several)],
  [1, fc.record({ kind: oneOf('index'), service })],
  [1, fc.record({ kind: oneOf('scope') })],
);

const offer = weighted<Offer>(
  [3, fc.record({ service })],
  [2, fc.record({ service, key: oneOf('a', 'b', 'any', 'any') })],
);
const offers = fc.uniqueArray(offer, { minLength: 1, maxLength: 2, selector: (each) => each.service });
const constructed = {
  name,
  needs: weighted([6, list(need, 0, 3)], [1, list(need, 4, 9)]),
  disposer: oneOf('dispose', 'none', 'symbol', 'asyncSymbol', 'asyncSymbol', 'onRelease', 'externallyOwned'),
  disposerThrows: onceIn(8),
  delay,
};
const component = {
  ...constructed,
  kind: oneOf('component'),
  form: weighted(
    [5, oneOf('class', 'factory')],
    [4, oneOf('property', 'hook', 'intercepted', 'forward', 'locator')],
    [2, oneOf('asyncFactory', 'asyncHook', 'asyncLocator')],
  ),
  offers,
};
const selectorNeeds = weighted<Need[]>([1, list(plain, 0, 2)], [1, list(scopeValue, 1, 1)]);
const entry = weighted<Entry>(
  [14, fc.record({ ...component, lifetime: oneOf('transient', 'transient', 'scoped', 'singleton', 'singleton') })],
  [2, fc.record({ ...component, lifetime: oneOf('scoped'), tag })],
  [2, fc.record({ ...constructed, kind: oneOf('decorator'), service })],
  [2, fc.record({ kind: oneOf('selector'), name, service, needs: selectorNeeds, key })],
  [2, fc.record({ kind: oneOf('scopeValue'), name, service: oneOf(...scopeValues) })],
  [1, fc.record({ kind: oneOf('instance'), name, offers })],
);

const resolve = fc.record({ kind: oneOf('resolve'), scope: pick, need });
const resolveAsync = fc.record({ kind: oneOf('resolveAsync'), scope: pick, need });
const dispose = fc.record({ kind: oneOf('dispose'), scope: pick });
const use = fc.record({ kind: oneOf('use'), handle: pick, key, need: plain });
const start = fc.record({ kind: oneOf('start') });
const call = weighted<Call>([10, resolve], [8, resolveAsync], [8, use], [2, dispose], [1, start]);
const racingCall = weighted<Call>([10, resolveAsync], [2, resolve], [1, use], [2, dispose], [1, start]);

/** Programs of every feature, in which about one entry in `recklessOnceIn` may break the wiring. */
export function broadPrograms(recklessOnceIn: number, maxSteps: number): fc.Arbitrary<Program> {
  const draft: fc.Arbitrary<Draft> = fc.record({ entry, reckless: onceIn(recklessOnceIn) });
  const begin = fc.record({
    kind: oneOf('begin'),
    scope: pick,
    tag: weighted([1, oneOf(undefined)], [2, tag]),
    drafts: weighted([2, oneOf(undefined)], [1, list(draft, 0, 3)]),
    provides: fc.uniqueArray(fc.record({ service: oneOf(...scopeValues), key }), { selector: (v) => v.service }),
  });
  const step = weighted<Step>(
    [12, fc.record({ kind: oneOf('repeat'), call, times: fc.integer({ min: 1, max: 3 }) })],
    [3, begin],
    [3, fc.record({ kind: oneOf('together'), calls: list(fc.record({ call: racingCall, delay }), 2, 5) })],
    [1, fc.record({ kind: oneOf('toggleFailure'), entry: pick })],
  );
  // Two lists make tiny graphs rare, yet still shrink to nothing.
  return fc
    .tuple(list(draft, 0, 10), list(draft, 0, 10), list(begin, 0, 4), list(step, 0, maxSteps))
    .map(([some, more, begins, steps]) => ({ drafts: [...some, ...more], steps: [...begins, ...steps] }));
}

/**
 * Programs of few features and many meetings between them, which broad ones seldom bring about: a chain of services,
 * scopes that override its links, and every link resolved from every scope.
 */
export function chainPrograms(): fc.Arbitrary<Program> {
  const asService = (service: string): Need => ({ kind: 'service', service });
  const link = (at: number): fc.Arbitrary<Entry> => {
    const service = services[at]!;
    const next = services.slice(at + 1, at + 2).map(asService);
    const wrapped = deferredOrOwned(oneOf(next[0] ?? asService('User')));
    const needs = weighted<Need[]>([6, oneOf(next)], [1, oneOf([])], [2, list(wrapped, 1, 1)]);
    const form = weighted([3, oneOf('class', 'factory')], [2, component.form], [1, oneOf('asyncFactory')]);
    const common = { ...component, needs, form, offers: fc.constant<Offer[]>([{ service }]) };
    return weighted<Entry>(
      [5, fc.record({ ...common, lifetime: oneOf('transient', 'transient', 'transient', 'scoped', 'singleton') })],
      [2, fc.record({ ...common, lifetime: oneOf('scoped'), tag: oneOf('request') })],
    );
  };
  const links = services.map((_, at) => link(at));
  const decorator = fc.record({ ...constructed, kind: oneOf('decorator'), service, needs: fc.constant<Need[]>([]) });
  const tamed = (entry: Entry): Draft => ({ entry, reckless: false });
  const overrides = list(weighted<Entry>([4, fc.oneof(...links)], [1, decorator]).map(tamed), 1, 2);
  const begin = fc.record({
    kind: oneOf('begin'),
    // The newest scope is the likeliest parent, so that scopes nest deeply.
    scope: weighted([2, oneOf(-1)], [1, pick]),
    tag: oneOf(undefined, 'request'),
    drafts: weighted([1, oneOf(undefined)], [1, overrides]),
    provides: fc.constant<never[]>([]),
  });
  const linkNeed = service.map(asService);
  const ask = fc.record({ kind: oneOf('resolveAsync', 'resolveAsync', 'resolve'), scope: pick, need: linkNeed });
  const step = weighted<Step>(
    [16, fc.record({ kind: oneOf('repeat'), call: weighted<Call>([5, ask], [1, use]), times: oneOf(1, 2) })],
    [
      3,
      fc.record({
        kind: oneOf('together'),
        calls: list(fc.record({ call: weighted<Call>([5, ask], [1, dispose]), delay }), 2, 5),
      }),
    ],
    [2, begin],
    [1, fc.record({ kind: oneOf('toggleFailure'), entry: pick })],
  );
  return fc
    .tuple(fc.tuple(...links), list(begin, 0, 6), list(step, 0, 40))
    .map(([chain, begins, steps]) => ({ drafts: chain.map(tamed), steps: [...begins, ...steps] }));
}
