// Runs the scenarios, each contender in a process of its own, and prints the tables. See --help.
import { execFileSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { cpus } from 'node:os';
import { join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { parseArgs } from 'node:util';
import { generateApps } from './apps.js';
import { tablesOf } from './report.js';
import { scenarios } from './scenarios.js';

const usage = `npm run bench -- [scenario ...] [--rounds 7] [--only tenon,inferdi] [--against <folder>]

  --rounds   how often each contender runs
  --only     the contenders to run; in a scenario of Tenon alone, "tenon" stands for every variant
  --against  the dist folder of another build of Tenon, which then runs beside this one

Scenarios:
${Object.entries(scenarios)
  .map(([name, { title }]) => `  ${name.padEnd(20)}${title}`)
  .join('\n')}`;

function refuse(problem) {
  console.error(`${problem}\n\n${usage}`);
  process.exit(2);
}

function readArguments() {
  const text = { type: 'string' };
  const options = { rounds: { ...text, default: '7' }, only: text, against: text, help: { type: 'boolean' } };
  try {
    return parseArgs({ options, allowPositionals: true });
  } catch (error) {
    return refuse(error.message);
  }
}

const { values, positionals } = readArguments();
if (values.help) {
  console.log(usage);
  process.exit(0);
}
const rounds = Number(values.rounds);
const names = positionals.length ? positionals : Object.keys(scenarios);
const only = values.only?.split(',');
const otherBuild = values.against && resolve(values.against);

if (!Number.isInteger(rounds) || rounds < 1) refuse('Give --rounds a whole number above 0.');
for (const name of names) if (!Object.hasOwn(scenarios, name)) refuse(`There is no scenario "${name}".`);
const knownContenders = new Set(['tenon', ...names.flatMap((name) => scenarios[name].contenders)]);
for (const name of only ?? []) {
  if (!knownContenders.has(name)) refuse(`"${name}" is none of these contenders: ${[...knownContenders].join(', ')}.`);
}
if (otherBuild && !existsSync(join(otherBuild, 'index.js'))) refuse(`${otherBuild} has no index.js.`);

/** What runs in each round of a scenario. `build` is the folder of the other build, or empty for this one. */
function trialsOf({ contenders, isTenonAlone }) {
  const isChosen = (contender) => !only || only.includes(contender) || (isTenonAlone && only.includes('tenon'));
  const isInOtherBuild = (contender) =>
    contender === 'tenon-jit' ? existsSync(join(otherBuild, 'jit.js')) : isTenonAlone || contender === 'tenon';
  return contenders.filter(isChosen).flatMap((contender) =>
    (otherBuild && isInOtherBuild(contender) ? ['', otherBuild] : ['']).map((build) => ({
      contender,
      build,
      readings: [],
    })),
  );
}

function measure(scenario, { contender, build }) {
  const script = fileURLToPath(new URL('trial.js', import.meta.url));
  const options = { encoding: 'utf8', env: { ...process.env, TENON_BENCH_DIST: build } };
  return Number(execFileSync(process.execPath, ['--expose-gc', script, scenario, contender], options));
}

const samplesOf = (trials) => new Map(trials.map(({ contender, readings }) => [contender, readings]));

generateApps();
const results = names.map((name) => {
  const scenario = scenarios[name];
  const trials = trialsOf(scenario);
  console.error(`${scenario.title}...`);
  // A cold process gives a single, noisy reading, so it is run more often.
  for (let round = 0; round < rounds * (scenario.isCold ? 3 : 1); round++) {
    for (const trial of round % 2 ? trials.toReversed() : trials) trial.readings.push(measure(name, trial));
  }
  return {
    ...scenario,
    samples: samplesOf(trials.filter(({ build }) => !build)),
    otherSamples: samplesOf(trials.filter(({ build }) => build)),
  };
});

console.log(`Node ${process.version}, ${process.platform} ${process.arch}, ${cpus().length} x ${cpus()[0].model}\n`);
console.log(tablesOf(results));
