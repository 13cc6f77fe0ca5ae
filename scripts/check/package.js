// Installs the package as users do, from a tarball and from a git URL, and loads it in every way that it supports.
import assert from 'node:assert/strict';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { buildSync } from 'esbuild';
import { node, run, step, write } from '../support/check.js';
import { installAlone, installConsumer, pack, programOutput } from '../support/consumer.js';
import { entries, manifest, root } from '../support/project.js';

const specifiers = entries.map(({ specifier }) => specifier);

async function checkInstall(origin, source) {
  const cwd = installConsumer(source);

  await step(`${origin}: a program runs`, () => assert.equal(node(['plain.js'], { cwd }).trim(), programOutput));
  await step(`${origin}: import and require give one copy`, () => node(['one-copy.js', ...specifiers], { cwd }));
  await step(`${origin}: Jest's CommonJS loader`, () => run('npx', ['--no', 'jest', 'jest.test.cjs'], { cwd }));
  await step(`${origin}: tenon --version`, () => {
    assert.equal(run('npx', ['--no', '--', 'tenon', '--version'], { cwd }).trim(), manifest.version);
  });
  return cwd;
}

/** The files that a bundler takes in for this source. It cannot resolve a Node built-in, since it targets browsers. */
function bundledFiles(contents, cwd) {
  write(join(cwd, 'bundled.js'), contents);
  const options = { entryPoints: ['bundled.js'], absWorkingDir: cwd, logLevel: 'silent' };
  const { metafile } = buildSync({ ...options, bundle: true, write: false, metafile: true });
  return Object.keys(metafile.inputs).filter((file) => file !== 'bundled.js');
}

const tarball = pack();
await step('publint', () => run('npx', ['--no', '--', 'publint', 'run', tarball, '--strict'], { cwd: root }));
await step('Are The Types Wrong', () => run('npx', ['--no', '--', 'attw', tarball], { cwd: root }));

const cwd = await checkInstall('tarball', tarball);
await step('a bundler gets one copy of the main entry, which loads nothing else', () => {
  const files = bundledFiles(`import * as imported from 'tenon-di'; console.log(imported, require('tenon-di'));`, cwd);
  assert.deepEqual(files, ['node_modules/tenon-di/dist/index.js']);
});
await step('the main entry changes no global when it is imported', () => node(['globals.js'], { cwd }));
for (const [files, flags] of Object.entries({ 'ES modules': [], CommonJS: ['--no-experimental-require-module'] })) {
  await step(`${files}: every adapter sets the one current scope`, () => node([...flags, 'adapters.cjs'], { cwd }));
  await step(`${files}: the cache and tracing intercept`, () => node([...flags, 'interceptors.cjs'], { cwd }));
}
await step('jit generates code', () => assert.match(node(['jit.js'], { cwd }), /^generated( generated)*\n$/));

await step('the entries for browsers need nothing from Node', () => {
  for (const name of ['interceptors', 'inversify', 'opentelemetry', 'jit', 'generics', 'testing', 'react']) {
    assert.ok(bundledFiles(`export * from 'tenon-di/${name}';`, cwd).includes(`node_modules/tenon-di/dist/${name}.js`));
  }
});
await step('every entry but those for OpenTelemetry and React loads with no optional peer installed', () => {
  const alone = { cwd: installAlone(tarball) };
  const load = (specifier) => node(['--input-type=module', '--eval', `import '${specifier}';`], alone);
  assert.throws(() => load('tenon-di/opentelemetry'), /Cannot find package '@opentelemetry\/api'/);
  assert.throws(() => load('tenon-di/react'), /Cannot find package 'react'/);
  specifiers.filter((specifier) => !/opentelemetry|react/.test(specifier)).forEach(load);
});

// This installs the last commit, not the working tree.
await checkInstall('git URL', `git+${pathToFileURL(root).href.replace(/\/$/, '')}`);
