// The searches of the model suite: the rule that each tries, and the features that its programs must reach.
import { expect } from 'chai';
import * as kinds from './programs.js';
import { search, seed } from './search.js';
import { usesEveryFeature } from './tenon.js';
import { everyWay, oneWay } from './ways.js';
import type { Groups } from './ways.js';

interface Search {
  programs: keyof typeof kinds;
  ways: Groups;
  /** How many programs a whole search draws. */
  runs: number;
  features: string[];
}

const searches: Record<string, Search> = {
  'build and beginScope refuse exactly the unsound graphs, name each kind of mistake, and construct nothing': {
    programs: 'wiringPrograms',
    ways: oneWay,
    runs: 120,
    features: [
      ...['sound graph', 'child scope', 'nested scope'],
      ...['missing-service', 'circular-dependency', 'captive-dependency'].flatMap((code) => [
        `build refuses ${code}`,
        `beginScope refuses ${code}`,
      ]),
    ],
  },
  'a graph that builds gives the right instances, fails only for run-time reasons, and disposes each once, dependents first':
    {
      programs: 'broadPrograms',
      ways: everyWay,
      runs: 80,
      features: [
        ...['class', 'factory', 'forward', 'asyncFactory', 'locator', 'asyncLocator', 'instance', 'scope value'],
        ...['properties', 'sync hook', 'async hook', 'hookArgs', 'selector', 'anyKey'],
        ...['class decorator', 'function decorator', 'class composite', 'function composite', 'keyed composite'],
        ...['list', 'absent optional', 'used lazy', 'used factory', 'used index', 'scope', 'owned'],
        ...['provided value released', 'fields', 'meta', 'parameter', 'argument', 'serviceKey', 'several tags'],
        ...['onlyIf', 'dropped by onlyIf'],
        ...['shared singleton', 'shared scoped', 'shared tagged', 'built again', 'warm'],
        ...['nested scope', 'configured transient', 'configured scoped', 'configured singleton'],
        ...['concurrent success', 'start', 'resolve races dispose', 'dependent disposed first', 'disposer throws'],
        ...['activation-failed', 'async-required', 'no-scope', 'missing-scope-value', 'scope-disposed'],
      ],
    },
  'nested scopes that override links of a chain each get their own view of it': {
    programs: 'chainPrograms',
    ways: everyWay,
    runs: 50,
    features: [
      ...['configured singleton', 'configured scoped', 'shared tagged', 'class decorator', 'asyncFactory', 'warm'],
    ],
  },
  'concurrent requests get whole wrappers, pooled objects and compositions, and each disposes its own': {
    programs: 'serverPrograms',
    ways: everyWay,
    runs: 100,
    features: [
      ...['interceptor', 'class interception', 'own mixin', 'registered mixin', 'host', 'wrapped forward'],
      ...['reused', 'compose', 'composeOnto', 'concurrent success', 'warm'],
    ],
  },
  'plain classes and factories get any number of arguments, and work again after a failure': {
    programs: 'plainPrograms',
    ways: everyWay,
    runs: 120,
    features: [
      ...Array.from({ length: 13 }, (_, count) => `${count} arguments`),
      ...['asyncFactory', 'activation-failed', 'async-required', 'shared singleton', 'shared scoped', 'warm'],
    ],
  },
  'a scope ends in order, whatever its hooks and disposers resolve or dispose': {
    programs: 'closingPrograms',
    ways: everyWay,
    runs: 120,
    features: [
      ...['stopped', 'stopping hook throws', 'kept open', 'stopping gets everything', 'resolve races dispose', 'warm'],
      ...['disposing gets everything', 'disposing gets what exists'],
      ...['disposer disposes its scope', 'disposer disposes an ancestor', 'two disposals meet a stopping hook'],
    ],
  },
  'wiring that builds with declared scopes finds every tag and value, in scopes that are opened as declared': {
    programs: 'declaredPrograms',
    ways: oneWay,
    runs: 300,
    features: [
      ...['captive-dependency', 'no-scope', 'missing-scope-value', 'missing-service'].map(
        (code) => `build refuses ${code}`,
      ),
      ...['scope', 'lazy', 'factory'].map((handle) => `as declared, through ${handle}`),
      ...['shared tagged', 'several tags', 'scope value', 'owned'],
    ],
  },
  'start() runs each hook once, dependencies first, and begins nothing new once it fails or meets dispose()': {
    programs: 'startingPrograms',
    ways: everyWay,
    runs: 120,
    features: [
      ...['started', 'start hook throws', 'dependency started first', 'child starts', 'activation-failed'],
      ...['dispose ends a start', 'dispose meets a start hook'],
    ],
  },
};

/**
 * A whole search also fails if its programs never reach one of the features, since agreement would then prove nothing
 * about it. A part draws the first few programs of the same search.
 */
export function describeSearches(extent: 'whole' | 'part'): void {
  describe(`on ${extent === 'whole' ? 'many' : 'a few'} random programs`, function () {
    // A call that hangs is found without a clock, and the length of a search is the caller's to choose.
    this.timeout(0);

    for (const [rule, { programs, ways, runs: usualRuns, features }] of Object.entries(searches)) {
      it(rule, async () => {
        const runs = Number(process.env.MODEL_RUNS ?? (extent === 'whole' ? usualRuns : Math.ceil(usualRuns / 16)));
        const { drawn, reached, report } = await search({ programs: kinds[programs](), ways, runs });
        if (report) throw new Error(`Seed ${seed}, program ${drawn}, ${report}`);
        if (process.env.MODEL_VERBOSE) {
          console.log(
            `${drawn} programs agree: ${features.map((each) => `${each} ${reached.get(each) ?? 0}`).join(', ')}`,
          );
        }
        expect(drawn).to.equal(runs);
        const unreached = features.filter((each) => !reached.has(each));
        if (extent === 'whole' && usesEveryFeature) expect(unreached, 'features that no program reached').to.eql([]);
      });
    }
  });
}
