// npm run bench -- [scenario ...] [--rounds 7] [--only tenon,inferdi]
import { execFileSync } from 'node:child_process';
import { cpus } from 'node:os';
import { fileURLToPath } from 'node:url';
import { parseArgs } from 'node:util';
import { generateApps } from './apps.js';
import { tablesOf } from './report.js';
import { scenarios } from './scenarios.js';

const { values, positionals } = parseArgs({
  options: { rounds: { type: 'string', default: '7' }, only: { type: 'string' } },
  allowPositionals: true,
});
const rounds = Number(values.rounds);
const names = positionals.length ? positionals : Object.keys(scenarios);
if (!Number.isInteger(rounds) || rounds < 1 || names.some((name) => !Object.hasOwn(scenarios, name))) {
  console.error(`Give --rounds a whole number above 0, and scenarios from: ${Object.keys(scenarios).join(', ')}.`);
  process.exit(2);
}

function trial(scenario, contender) {
  const script = fileURLToPath(new URL('trial.js', import.meta.url));
  return Number(execFileSync(process.execPath, ['--expose-gc', script, scenario, contender], { encoding: 'utf8' }));
}

generateApps();
const results = names.map((name) => {
  const scenario = scenarios[name];
  const contenders = scenario.contenders.filter((contender) => values.only?.split(',').includes(contender) ?? true);
  const samples = new Map(contenders.map((contender) => [contender, []]));
  console.error(`${scenario.title}...`);
  // A cold process gives a single, noisy reading, so it is run more often.
  for (let round = 0; round < rounds * (scenario.isCold ? 3 : 1); round++) {
    for (const contender of contenders) samples.get(contender).push(trial(name, contender));
    contenders.reverse();
  }
  return { ...scenario, samples };
});

console.log(`Node ${process.version}, ${process.platform} ${process.arch}, ${cpus().length} x ${cpus()[0].model}\n`);
console.log(tablesOf(results));
