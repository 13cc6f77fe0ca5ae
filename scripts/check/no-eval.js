// Runs the built samples, and the specs, in processes where `eval` and `new Function` throw.
import assert from 'node:assert/strict';
import { cpSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { node, run, step } from '../support/check.js';
import { entries, filesIn, read, root } from '../support/project.js';

// Through the environment, the flag also reaches the processes that specs start.
const options = { cwd: root, env: { ...process.env, NODE_OPTIONS: '--disallow-code-generation-from-strings' } };

await step('the flag is in force', () => assert.throws(() => node(['--eval', 'eval("1")'], options), /EvalError/));

await step('every entry loads from dist/', () => {
  const imports = entries.map(({ specifier }) => `import '${specifier}';`).join('');
  node(['--input-type=module', '--eval', imports], options);
});

await step('jit is refused once, and then serves with no generated code', () => {
  // From spec/e2e/consumer, which is a package of its own, `tenon-di` would not resolve to dist/.
  const printed = node(['--input-type=module', '--eval', read('spec/e2e/consumer/jit.js')], options);
  assert.equal(printed, 'EvalError\n');
});

await step('the samples build', () => {
  rmSync(join(root, 'build/samples'), { recursive: true, force: true });
  // A sample may read files that stand beside it.
  cpSync(join(root, 'samples'), join(root, 'build/samples'), { recursive: true });
  run('npx', ['--no', '--', 'tsc', '--project', 'tsconfig.samples.json'], { cwd: root });
});

for (const sample of filesIn('samples').filter((file) => /^samples\/[^/]+\/main\.ts$/.test(file))) {
  await step(`${sample} runs on dist/`, () => node([`build/${sample.replace(/\.ts$/, '.js')}`], options));
}

// Our own code is held by the linter. These specs reach the libraries that it calls: the tokenizer, the readers of
// settings, the cache's memory and serializer, and Inversify.
await step('the specs of all that calls a library pass', () => {
  // A spec that starts Fastify, whose router generates code, says so in its title.
  const withoutFastify = ['--fgrep', 'Fastify', '--invert'];
  const specs = 'spec/{parameters,settings,aspects/cache,inversify}/**/*.spec.ts';
  node(['node_modules/mocha/bin/mocha.js', '--reporter', 'dot', ...withoutFastify, specs], options);
});
