// Compares the container with the naive interpreter in support/ on random programs. See README.md.
import { expect } from 'chai';
import type fc from 'fast-check';
import type { Program } from './support/program.js';
import {
  broadPrograms,
  chainPrograms,
  closingPrograms,
  plainPrograms,
  serverPrograms,
  wiringPrograms,
} from './support/programs.js';
import { search, seed } from './support/search.js';
import { usesEveryFeature } from './support/tenon.js';
import { everyWay, oneWay } from './support/ways.js';
import type { Groups } from './support/ways.js';

/** Also fails if the programs never reach one of the features, since agreement would then prove nothing about it. */
async function agreeOn(programs: fc.Arbitrary<Program>, ways: Groups, usualRuns: number, features: string[]) {
  const runs = Number(process.env.MODEL_RUNS ?? usualRuns);
  const { drawn, reached, report } = await search({ programs, ways, runs });
  if (report) throw new Error(`Seed ${seed}, program ${drawn}, ${report}`);
  if (process.env.MODEL_VERBOSE) {
    console.log(`${drawn} programs agree: ${features.map((each) => `${each} ${reached.get(each) ?? 0}`).join(', ')}`);
  }
  expect(drawn).to.equal(runs);
  if (!usesEveryFeature) return;
  expect(
    features.filter((each) => !reached.has(each)),
    'features that no program reached',
  ).to.deep.equal([]);
}

describe('on random programs', function () {
  // A call that hangs is found without a clock, and the length of a search is the caller's to choose.
  this.timeout(0);

  it('build and beginScope refuse exactly the unsound graphs, name each kind of mistake, and construct nothing', () =>
    agreeOn(wiringPrograms(), oneWay, 120, [
      ...['sound graph', 'child scope', 'nested scope'],
      ...['missing-service', 'circular-dependency', 'captive-dependency'].flatMap((code) => [
        `build refuses ${code}`,
        `beginScope refuses ${code}`,
      ]),
    ]));

  describe('cold, warm and in every engine alike', () => {
    it('a graph that builds gives the right instances, fails only for run-time reasons, and disposes each once, dependents first', () =>
      agreeOn(broadPrograms(), everyWay, 80, [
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
      ]));

    it('nested scopes that override links of a chain each get their own view of it', () =>
      agreeOn(chainPrograms(), everyWay, 50, [
        ...['configured singleton', 'configured scoped', 'shared tagged', 'class decorator', 'asyncFactory', 'warm'],
      ]));

    it('concurrent requests get whole wrappers, pooled objects and compositions, and each disposes its own', () =>
      agreeOn(serverPrograms(), everyWay, 100, [
        ...['interceptor', 'class interception', 'own mixin', 'registered mixin', 'host', 'wrapped forward'],
        ...['reused', 'compose', 'composeOnto', 'concurrent success', 'warm'],
      ]));

    it('plain classes and factories get any number of arguments, and work again after a failure', () =>
      agreeOn(plainPrograms(), everyWay, 120, [
        ...Array.from({ length: 13 }, (_, count) => `${count} arguments`),
        ...['asyncFactory', 'activation-failed', 'async-required', 'shared singleton', 'shared scoped', 'warm'],
      ]));

    it('a scope ends in order, whatever its hooks and disposers resolve or dispose', () =>
      agreeOn(closingPrograms(), everyWay, 120, [
        ...[
          'stopped',
          'stopping hook throws',
          'kept open',
          'stopping gets everything',
          'resolve races dispose',
          'warm',
        ],
        ...['disposing gets everything', 'disposing gets what exists'],
        ...['disposer disposes its scope', 'disposer disposes an ancestor', 'two disposals meet a stopping hook'],
      ]));
  });
});
