// Compares the container with the naive interpreter in support/ on random programs.
// For a longer search: MODEL_SEED=7 MODEL_RUNS=20000 npx mocha --timeout 0 spec/model/model.spec.ts
import { expect } from 'chai';
import fc from 'fast-check';
import { broadPrograms, chainPrograms } from './support/arbitraries.js';
import type { Program } from './support/program.js';
import { run } from './support/run.js';

const seed = Number(process.env.MODEL_SEED ?? 1);
const numRuns = Number(process.env.MODEL_RUNS ?? 400);

/** Also fails if the programs seldom reach one of the features, since agreement would then prove little. */
async function agreeOn(arbitrary: fc.Arbitrary<Program>, features: string[]): Promise<void> {
  const seen = new Map<string, number>();
  const saw = (feature: string) => void seen.set(feature, (seen.get(feature) ?? 0) + 1);
  const property = fc.asyncProperty(arbitrary, (program) => run(program, saw));
  const { failed, errorInstance, numRuns: ran } = await fc.check(property, { seed, numRuns, unbiased: true });
  // The run's own account of the shrunk program reads better than the generated data.
  if (failed) throw new Error(`Seed ${seed}, program ${ran}: ${(errorInstance as Error).message}`);
  expect(
    features.filter((feature) => (seen.get(feature) ?? 0) < 3),
    'features seldom reached',
  ).to.deep.equal([]);
}

describe('on random programs', () => {
  it('build and beginScope refuse exactly the unsound graphs, name each kind of mistake, and construct nothing', () =>
    agreeOn(broadPrograms(8, 0), [
      ...['sound graph', 'child scope', 'nested scope'],
      ...['missing-service', 'circular-dependency', 'captive-dependency'].flatMap((code) => [
        `build refuses ${code}`,
        `beginScope refuses ${code}`,
      ]),
    ]));

  it('a graph that builds gives the right instances, fails only for run-time reasons, and disposes each once, dependents first', () =>
    agreeOn(broadPrograms(200, 50), [
      ...['class', 'factory', 'property', 'hook', 'intercepted', 'forward', 'asyncFactory', 'asyncHook'],
      ...['locator', 'asyncLocator', 'instance', 'scope value', 'selector', 'decorator', 'anyKey', 'many dependencies'],
      ...['all', 'absent optional', 'used lazy', 'used factory', 'used index', 'used scope', 'owned'],
      ...['shared singleton', 'shared scoped', 'shared tagged', 'built again'],
      ...['nested scope', 'configured transient', 'configured scoped', 'configured singleton'],
      ...['concurrent success', 'start', 'resolve races dispose', 'dependent disposed first', 'disposer throws'],
      ...['activation-failed', 'async-required', 'no-scope', 'missing-scope-value', 'scope-disposed'],
    ]));

  it('nested scopes that override links of a chain each get their own view of it', () =>
    agreeOn(chainPrograms(), [
      'configured singleton',
      'configured scoped',
      'shared tagged',
      'decorator',
      'asyncFactory',
    ]));
});
