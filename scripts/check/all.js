// Builds and packs once, and then runs the checks, two at a time. One failure hides no other.
//
//   npm run check                          all of them
//   npm run check -- docs postgres         just these
//   npm run check -- --skip next           all but this one; a check that cannot run fails unless it is skipped
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { delimiter, dirname } from 'node:path';
import { text } from 'node:stream/consumers';
import { parseArgs } from 'node:util';
import { pack } from '../support/consumer.js';
import { root } from '../support/project.js';
import { steps } from './steps.js';

const { values, positionals } = parseArgs({
  options: { skip: { type: 'string', multiple: true, default: [] } },
  allowPositionals: true,
});
const unknown = [...positionals, ...values.skip].filter((name) => !Object.hasOwn(steps, name));
if (unknown.length > 0) {
  console.error(`There is no check called ${unknown.join(' or ')}. The checks are: ${Object.keys(steps).join(', ')}.`);
  process.exit(2);
}

const node24 = process.env.NODE24 ?? (process.versions.node.startsWith('24.') ? process.execPath : undefined);
const env = { ...process.env, TENON_TARBALL: pack() };

/** Gives whether the step passed, and all that it printed. */
async function outcomeOf({ command, needsNode24 }) {
  if (needsNode24 && !node24)
    return [false, 'This needs Node 24. Set NODE24 to the path of its `node`, or use --skip.'];
  const PATH = needsNode24 ? dirname(node24) + delimiter + env.PATH : env.PATH;
  const child = spawn('bash', ['-c', `exec 2>&1\n${command}`], {
    cwd: root,
    env: { ...env, PATH },
    stdio: ['ignore', 'pipe', 'inherit'],
  });
  const [printed, [status]] = await Promise.all([text(child.stdout), once(child, 'exit')]);
  return [status === 0, printed];
}

const queue = (positionals.length > 0 ? positionals : Object.keys(steps)).filter((name) => !values.skip.includes(name));
const failed = [];

async function work() {
  for (let name; (name = queue.shift());) {
    const began = Date.now();
    const [hasPassed, printed] = await outcomeOf(steps[name]);
    const seconds = Math.round((Date.now() - began) / 1000);
    console.log(`\n== ${name}: ${hasPassed ? 'passed' : 'FAILED'} in ${seconds} s\n${printed.trimEnd()}`);
    if (!hasPassed) failed.push(name);
  }
}

await Promise.all([work(), work()]);
if (values.skip.length > 0) console.log(`\nSkipped: ${values.skip.join(', ')}`);
if (failed.length > 0) {
  console.error(`\nFailed: ${failed.join(', ')}`);
  process.exitCode = 1;
}
