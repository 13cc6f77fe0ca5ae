// The kinds of random program.
import fc from 'fast-check';
import { componentOf, constructed, deferredOrOwned, delay, entry, key, layerForm } from './arbitraries.js';
import { list, need, onceIn, oneOf, pick, plain, service, tag, weighted } from './arbitraries.js';
import { formOf, isLocator, noExtras, rootToDispose, scopeValues, services, tags } from './program.js';
import type { Call, Component, Declared, Draft, Entry, Need, Offer, Program, Step } from './program.js';

const dispose = fc.record({ kind: oneOf('dispose'), scope: pick });
const use = fc.record({ kind: oneOf('use'), handle: pick, key, need: plain });
const keepOpen = (need: fc.Arbitrary<Need>) => fc.record({ kind: oneOf('keepOpen'), scope: pick, need });
const toggleFailure = fc.record({ kind: oneOf('toggleFailure'), entry: pick });
const together = (call: fc.Arbitrary<Call>) =>
  fc.record({ kind: oneOf('together'), calls: list(fc.record({ call, delay }), 2, 5) });
const requestsFor = (needs: fc.Arbitrary<Need[]>, fewest = 1) =>
  fc.record({
    kind: oneOf('requests'),
    scope: pick,
    needs,
    fromChild: onceIn(3),
    delays: list(weighted([2, oneOf(0)], [1, delay]), fewest, 3),
  });

const beginning = (drafts: fc.Arbitrary<Draft[] | undefined>) =>
  fc.record({
    kind: oneOf('begin'),
    // The newest scope is the likeliest parent, so that scopes nest deeply.
    scope: weighted([2, oneOf(-1)], [1, pick]),
    tag: oneOf(undefined, 'request'),
    drafts,
    provides: fc.constant<never[]>([]),
  });

const draftOf = (recklessOnceIn: number): fc.Arbitrary<Draft> => fc.record({ entry, reckless: onceIn(recklessOnceIn) });
/** Two lists make tiny graphs rare, yet still shrink to nothing. */
const graphOf = (draft: fc.Arbitrary<Draft>) =>
  fc.tuple(list(draft, 0, 10), list(draft, 0, 10)).map((both) => both.flat());

/** Programs that only build the container and its scopes, from wiring that is often unsound. */
export function wiringPrograms(): fc.Arbitrary<Program> {
  return fc.record({ drafts: graphOf(draftOf(12)), steps: list(beginning(list(draftOf(2), 1, 3)), 0, 3) });
}

/** Programs of every feature, whose wiring is nearly always sound. */
export function broadPrograms(): fc.Arbitrary<Program> {
  const resolve = fc.record({ kind: oneOf('resolve'), scope: pick, need });
  const resolveAsync = fc.record({ kind: oneOf('resolveAsync'), scope: pick, need });
  const start = fc.record({ kind: oneOf('start') });
  const call = weighted<Call>([10, resolve], [8, resolveAsync], [8, use], [2, dispose], [1, start]);
  const draft = draftOf(200);
  const begin = fc.record({
    kind: oneOf('begin'),
    scope: pick,
    tag: weighted([1, oneOf(undefined)], [2, tag]),
    drafts: weighted([2, oneOf(undefined)], [1, list(draft, 0, 3)]),
    provides: list(fc.record({ service: oneOf(...scopeValues), key }), 0, 4),
  });
  const step = weighted<Step>(
    [12, fc.record({ kind: oneOf('repeat'), call, times: fc.integer({ min: 1, max: 3 }) })],
    [3, begin],
    [
      3,
      together(
        weighted<Call>([10, resolveAsync], [2, resolve], [1, use], [2, dispose], [1, start], [1, keepOpen(need)]),
      ),
    ],
    [2, requestsFor(list(need, 1, 2))],
    [1, toggleFailure],
  );
  return fc
    .tuple(graphOf(draft), list(begin, 0, 4), list(step, 0, 30))
    .map(([drafts, begins, steps]) => ({ drafts, steps: [...begins, ...steps] }));
}

const asService = (service: string): Need => ({ kind: 'service', service });
const tamed = (entry: Entry): Draft => ({ entry, reckless: false });
const linkNeed = service.map(asService);

/** A component that offers one service, and needs only those after it. */
function link(at: number, lifetime: fc.Arbitrary<string>, rarity: number): fc.Arbitrary<Component> {
  const later = oneOf(...(at < services.length - 1 ? services.slice(at + 1) : ['User']).map(asService));
  const need = weighted<Need>([6, later], [3, deferredOrOwned(later)], [1, oneOf({ kind: 'scope' })]);
  const common = {
    ...componentOf(weighted([1, list(need, 1, 2)], [1, list(later, 0, 1)]), need, later, rarity),
    offers: fc.constant<Offer[]>([{ service: services[at]! }]),
  };
  return weighted<Component>(
    [6, fc.record({ ...common, lifetime })],
    [1, fc.record({ ...common, lifetime: oneOf('scoped'), tags: oneOf(['request']) })],
  );
}

const ask = fc.record({ kind: oneOf('resolveAsync', 'resolveAsync', 'resolve'), scope: pick, need: linkNeed });

/**
 * Programs of few services and many meetings between them, which broad ones seldom bring about: a chain of services,
 * scopes that override its links, and every link resolved from every scope.
 */
export function chainPrograms(): fc.Arbitrary<Program> {
  const links = services.map((_, at) => link(at, oneOf('transient', 'transient', 'scoped', 'singleton'), 10));
  const decorator = fc.record({ ...constructed(oneOf([])), kind: oneOf('decorator'), form: layerForm, service });
  const overrides = list(weighted<Entry>([4, fc.oneof(...links)], [1, decorator]).map(tamed), 1, 2);
  const begin = beginning(weighted([1, oneOf(undefined)], [1, overrides]));
  const step = weighted<Step>(
    [16, fc.record({ kind: oneOf('repeat'), call: weighted<Call>([5, ask], [1, use]), times: oneOf(1, 2) })],
    [3, together(weighted<Call>([5, ask], [1, dispose]))],
    [2, begin],
    [1, toggleFailure],
  );
  return fc
    .tuple(fc.tuple(...links), list(begin, 0, 6), list(step, 0, 40))
    .map(([chain, begins, steps]) => ({ drafts: chain.map(tamed), steps: [...begins, ...steps] }));
}

/**
 * Programs like a server: short-lived services, often wrapped, on top of shared ones that are often async. The first
 * requests come at once, and the container may end while scopes are open.
 */
export function serverPrograms(): fc.Arbitrary<Program> {
  const shortLived = oneOf('scoped', 'scoped', 'transient');
  const last = link(3, oneOf('singleton'), 4);
  const usingLast = (link: fc.Arbitrary<Component>) =>
    link.map((entry) => ({ ...entry, needs: [asService('D'), ...entry.needs.slice(1)] }));
  // Only a plain service is likely to get a shortcut, so some must be among the others.
  const plainly = (link: fc.Arbitrary<Component>) =>
    link.map((entry) => ({ ...entry, ...noExtras(), hook: undefined, form: 'class' }));
  // Ownership is hardest where a factory gives what it did not make.
  const lendingForm = weighted(
    [1, oneOf('forward')],
    [1, oneOf('pooled'), 'pooled'],
    [1, oneOf('compose', 'composeOnto'), 'compose'],
  );
  const lending = (link: fc.Arbitrary<Component>) =>
    fc.tuple(link, lendingForm, fc.boolean()).map(([entry, form, wrapped]) => ({ ...entry, form, wrapped }));
  const varied = (link: fc.Arbitrary<Component>, plainWeight: number) =>
    weighted([3, link], [3, usingLast(link)], [2, lending(usingLast(link))], [plainWeight, plainly(usingLast(link))]);
  const links = fc.tuple(
    varied(link(0, shortLived, 2), 1),
    varied(link(1, shortLived, 2), 2),
    varied(link(2, oneOf('scoped', 'scoped', 'transient', 'singleton'), 3), 4),
    weighted([1, last], [2, last.map((entry) => ({ ...entry, form: 'asyncFactory' }))], [1, link(3, shortLived, 4)]),
  );
  const step = weighted<Step>(
    [4, requestsFor(list(linkNeed, 1, 2))],
    [2, beginning(oneOf(undefined))],
    [4, fc.record({ kind: oneOf('repeat'), call: weighted<Call>([6, ask], [1, use], [1, dispose]), times: oneOf(1) })],
    [2, together(weighted<Call>([3, ask], [1, use], [2, dispose]))],
    [1, toggleFailure],
  );
  return fc
    .tuple(links, requestsFor(fc.shuffledSubarray(services.map(asService), { minLength: 2 }), 2), list(step, 0, 12))
    .map(([chain, first, steps]) => ({ drafts: chain.map(tamed), steps: [first, ...steps] }));
}

/**
 * Programs of plain classes and factories, for which the engine has its most special ways: by the number of arguments,
 * for singletons, and for trees of async transients. They often fail, and then work again.
 */
export function plainPrograms(): fc.Arbitrary<Program> {
  const plainLink = (at: number, needs: fc.Arbitrary<Need[]>, forms: Component['form'][]) =>
    fc.record({
      ...constructed(needs),
      kind: oneOf('component'),
      form: oneOf(...forms),
      offers: fc.constant<Offer[]>([{ service: services[at]! }, { service: services[at]!, key: 'a' }]),
      lifetime: oneOf('transient', 'transient', 'transient', 'transient', 'scoped', 'singleton'),
    });
  const some = (from: string[], most: number) => list(oneOf(...from.map(asService)), 1, most);
  const links = fc.tuple(
    plainLink(0, list(weighted<Need>([3, oneOf(asService('B'))], [1, deferredOrOwned(oneOf(asService('B')))]), 1, 2), [
      'class',
      'factory',
    ]),
    plainLink(1, some(['C', 'D'], 2), ['class', 'class', 'factory', 'asyncFactory']),
    plainLink(2, some(['D'], 12), ['class', 'class', 'class', 'factory']),
    plainLink(3, oneOf([]), ['class', 'factory', 'asyncFactory']),
  );
  const askByKey = fc.record({
    kind: oneOf('resolve'),
    scope: pick,
    need: linkNeed.map((need) => ({ ...need, key: 'a' })),
  });
  const step = weighted<Step>(
    [4, fc.record({ kind: oneOf('repeat'), call: weighted<Call>([4, ask], [1, askByKey]), times: oneOf(1) })],
    [2, requestsFor(list(linkNeed, 1, 1))],
    [1, together(weighted<Call>([4, ask], [1, dispose]))],
    [3, toggleFailure],
  );
  return fc
    .tuple(links, beginning(oneOf(undefined)), list(step, 1, 10), oneOf(0, 31))
    .map(([chain, begin, steps, unusedScoped]) => ({
      drafts: chain.map((entry) => tamed({ ...entry, ...noExtras() })),
      steps: [begin, ...steps],
      unusedScoped,
    }));
}

/** Programs about the end of a scope: services of outer scopes hold handles, which hooks and disposers then use. */
export function closingPrograms(): fc.Arbitrary<Program> {
  const holder = (at: number, lifetime: fc.Arbitrary<object>) => {
    const later = oneOf(...services.slice(at + 1).map(asService));
    const handle = weighted<Need>(
      [4, fc.record({ kind: oneOf('lazy', 'factory'), of: later })],
      [2, oneOf({ kind: 'scope' })],
    );
    const needs = list(
      weighted<Need>([3, later], [3, handle], [1, fc.record({ kind: oneOf('owned'), of: later })]),
      1,
      3,
    );
    const disposerAlso = weighted(
      [1, oneOf(undefined)],
      [6, oneOf('usesHandles'), 'usesHandles'],
      [3, oneOf('disposesScope'), 'disposesScope'],
    );
    const onStopping = weighted([2, oneOf(false)], [1, oneOf(true), 'onStopping']);
    return fc
      .tuple(
        link(at, oneOf('scoped'), 10),
        fc.record({ needs, disposerAlso, onStopping, disposerThrows: onceIn(4) }),
        lifetime,
      )
      .map((parts) => Object.assign({}, ...parts) as Entry);
  };
  const [transient, scoped, singleton] = ['transient', 'scoped', 'singleton'].map((lifetime) => ({
    lifetime,
    tags: undefined,
  }));
  const perRequest = { lifetime: 'scoped', tags: ['request'] };
  const links = fc.tuple(
    holder(0, oneOf(scoped, scoped, transient)),
    holder(1, oneOf(perRequest, perRequest, scoped)),
    holder(2, oneOf(perRequest, singleton, transient)),
    link(3, oneOf('singleton', 'transient', 'scoped'), 10),
  );
  const step = weighted<Step>(
    [3, requestsFor(list(linkNeed, 1, 3)).map((requests) => ({ ...requests, fromChild: true }))],
    [3, beginning(oneOf(undefined))],
    [5, fc.record({ kind: oneOf('repeat'), call: ask, times: oneOf(1) })],
    [2, together(weighted<Call>([2, ask], [2, use], [3, dispose], [2, keepOpen(linkNeed)]))],
  );
  // As when a request ends while the process shuts down.
  const overlappingEnds = fc.tuple(delay, delay).map(([first, second]): Step[] => [
    { kind: 'begin', scope: 0, tag: 'request', provides: [] },
    ...services.map((service): Step => ({
      kind: 'repeat',
      call: { kind: 'resolveAsync', scope: -1, need: asService(service) },
      times: 1,
    })),
    {
      kind: 'together',
      calls: [
        { call: { kind: 'dispose', scope: -1 }, delay: first },
        { call: { kind: 'dispose', scope: rootToDispose }, delay: second },
      ],
    },
  ]);
  return fc
    .tuple(links, list(step, 1, 10), weighted([2, oneOf([])], [1, overlappingEnds]))
    .map(([chain, steps, last]) => ({ drafts: chain.map(tamed), steps: [...steps, ...last] }));
}

/** Up to three scopes, in any tree. Each value is provided by at least one of them, or nothing would vouch for it. */
const declarations: fc.Arbitrary<Declared[]> = fc
  .tuple(
    fc.shuffledSubarray([...tags], { minLength: 3 }),
    oneOf(3, 3, 3, 2, 1),
    list(
      fc.record({
        outer: oneOf(1, 1, 2, 9),
        provides: weighted([3, oneOf([])], [1, fc.subarray([...scopeValues])]),
        resolves: list(weighted([3, linkNeed], [1, need]), 2, 5),
        reckless: onceIn(25),
      }),
      3,
      3,
    ),
    list(pick, 2, 2),
  )
  .map(([order, count, parts, providers]) =>
    parts.slice(0, count).map(({ outer, provides, ...rest }, at) => ({
      ...rest,
      tag: order[at]!,
      inside: order[at - outer],
      provides: scopeValues.filter((value, which) => provides.includes(value) || providers[which]! % count === at),
    })),
  );

/** Programs that declare their scopes, and open them only as declared. Some of their wiring is unsound. */
export function declaredPrograms(): fc.Arbitrary<Program> {
  const lifetime = weighted<object>(
    [
      5,
      oneOf('transient', 'transient', 'scoped', 'scoped', 'singleton').map((lifetime) => ({
        lifetime,
        tags: undefined,
      })),
    ],
    [5, fc.record({ lifetime: oneOf('scoped'), tags: fc.shuffledSubarray([...tags], { minLength: 1, maxLength: 2 }) })],
  );
  const links = services.map((_, at) => {
    const later = oneOf(...[...services.slice(at + 1), ...scopeValues].map(asService));
    const needs = list(weighted<Need>([3, later], [2, deferredOrOwned(later)]), 1, 3);
    return fc
      .tuple(link(at, oneOf('transient'), 8), fc.record({ needs }), lifetime)
      .map((parts) => Object.assign({}, ...parts) as Entry);
  });
  // The build cannot see what a locator will ask for.
  const listed = (entry: Entry): Entry =>
    isLocator(entry) ? ({ ...entry, form: formOf(entry) === 'locator' ? 'factory' : 'asyncFactory' } as Entry) : entry;
  const draft = (entries: fc.Arbitrary<Entry>) => fc.record({ entry: entries.map(listed), reckless: onceIn(10) });
  const values = scopeValues.map((service) => tamed({ kind: 'scopeValue', name: '', service, hasReleaseHook: false }));
  return fc
    .tuple(declarations, fc.tuple(...links.map(draft)), list(draft(entry), 0, 4))
    .map(([scopes, chain, others]) => ({
      scopes,
      drafts: [...values, ...chain, ...others],
      steps: [{ kind: 'asDeclared' }, { kind: 'asDeclared' }],
    }));
}

/** Programs that start the container and its scopes, while other calls start them too, or dispose them. */
export function startingPrograms(): fc.Arbitrary<Program> {
  const startable = (at: number) => {
    const later = services.slice(at + 1).map(asService);
    const extras = fc.record({
      onStarted: weighted([8, oneOf('works')], [3, oneOf(undefined)], [1, oneOf('throws')]),
      onStopping: onceIn(3),
      hook: oneOf(undefined, undefined, undefined, 'async'),
    });
    const lifetime = oneOf<object[]>(
      ...Array(4).fill({ lifetime: 'singleton' }),
      ...Array(4 - at).fill({ lifetime: 'scoped', tags: ['request'] }),
      { lifetime: 'transient', onStarted: undefined },
    );
    const component = fc.record({
      ...constructed(fc.shuffledSubarray(later)),
      kind: oneOf('component'),
      form: oneOf('class', 'class', 'factory', 'asyncFactory', 'asyncFactory'),
      offers: fc.constant<Offer[]>([{ service: services[at]! }]),
      disposerAlso: oneOf(undefined),
    });
    return fc.tuple(component, extras, lifetime).map((parts) => tamed(Object.assign(noExtras(), ...parts)));
  };
  const start = fc.record({ kind: oneOf('start'), scope: oneOf(0, 0, 1, -1) });
  const end = fc.record({ kind: oneOf('dispose'), scope: oneOf(rootToDispose, 0, -1) });
  // A start takes many turns, and the disposal must be able to come at any of them.
  const race = fc.tuple(
    start,
    list(fc.record({ call: weighted<Call>([4, end], [1, start]), delay: fc.nat(30) }), 1, 2),
  );
  const step = weighted<Step>(
    [4, race.map(([call, others]) => ({ kind: 'together', calls: [{ call, delay: 0 }, ...others] }))],
    [4, fc.record({ kind: oneOf('repeat'), call: weighted<Call>([1, start], [1, ask]), times: oneOf(1, 2) })],
    [1, together(weighted<Call>([2, start], [2, ask], [1, end]))],
    [2, beginning(oneOf(undefined))],
    [1, toggleFailure],
  );
  const request: Step = { kind: 'begin', scope: 0, tag: 'request', provides: [] };
  return fc
    .tuple(fc.tuple(...services.map((_, at) => startable(at))), fc.boolean(), list(step, 1, 6))
    .map(([chain, isReversed, steps]) => ({
      drafts: isReversed ? chain.toReversed() : chain,
      steps: [request, ...steps],
    }));
}
