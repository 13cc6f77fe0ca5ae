// Holds `tenon generate` to its word under each compiler: the same files, and a sample that prints the same.
import assert from 'node:assert/strict';
import { cpSync, readFileSync, rmSync, symlinkSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { buildSync } from 'esbuild';
import { node, step, write } from '../support/check.js';
import { installConsumer, pack } from '../support/consumer.js';
import { manifest, root } from '../support/project.js';

const require = createRequire(import.meta.url);
const sample = join(root, 'samples/autowired');
const generatedFiles = ['tenon.tokens.ts', 'tenon.wiring.ts'];

await step('the files of samples/autowired are fresh', () => {
  node([manifest.bin.tenon, 'generate', '--check', '--project', sample], { cwd: root });
});

const consumer = installConsumer(pack());
const tenon = join(consumer, 'node_modules/tenon-di', manifest.bin.tenon);
const compilers = {
  6: dirname(require.resolve('typescript/package.json')),
  5.4: join(consumer, 'node_modules/typescript-5.4'),
  7: join(consumer, 'node_modules/typescript-7'),
};

/** The sample as a user's project, in which `typescript` is the given version. */
function copyOfSample(name, version) {
  const cwd = join(consumer, name);
  cpSync(sample, cwd, { recursive: true });
  const compilerOptions = { strict: true, target: 'es2022', module: 'nodenext', types: ['node'], skipLibCheck: true };
  write(join(cwd, 'tsconfig.json'), JSON.stringify({ compilerOptions: { ...compilerOptions, outDir: 'dist' } }));
  write(join(cwd, 'package.json'), JSON.stringify({ name: 'autowired', type: 'module' }));
  write(join(cwd, 'node_modules/.keep'), '');
  symlinkSync(compilers[version], join(cwd, 'node_modules/typescript'), 'junction');
  return cwd;
}

const cwd = copyOfSample('committed', 7);
let printed;

await step('the sample runs from its source', () => {
  printed = node(['--import', './scripts/run-typescript.js', 'samples/autowired/main.ts'], { cwd: root });
  assert.match(printed, /Ada bought a desk/);
});
await step('it prints the same under tsc 7', () => {
  node(['node_modules/typescript/bin/tsc'], { cwd });
  assert.equal(node(['dist/main.js'], { cwd }), printed);
});
await step('it prints the same under tsx', () => {
  assert.equal(node([require.resolve('tsx/cli'), 'main.ts'], { cwd }), printed);
});
await step('it prints the same as a minified bundle', () => {
  const options = { entryPoints: ['main.ts'], outfile: 'minified.js', absWorkingDir: cwd, logLevel: 'silent' };
  buildSync({ ...options, bundle: true, minify: true, format: 'esm', target: 'es2022' });
  assert.equal(node(['minified.js'], { cwd }), printed);
});

await step('TypeScript 5.4, 6 and 7 give the same files, byte for byte', () => {
  const [first, ...others] = Object.keys(compilers).map((version) => {
    const cwd = copyOfSample(`from-nothing-${version}`, version);
    for (const name of generatedFiles) rmSync(join(cwd, name));
    node([tenon, 'generate'], { cwd });
    return generatedFiles.map((name) => readFileSync(join(cwd, name), 'utf8'));
  });
  for (const files of others) assert.deepEqual(files, first);
});

// The specs spell out what is generated for each kind of type, so passing them is giving the same output.
for (const version of [5.4, 7]) {
  await step(`the specs of the generator pass with TypeScript ${version}`, () => {
    const env = { ...process.env, TENON_SPEC_TYPESCRIPT: compilers[version] };
    node([require.resolve('mocha/bin/mocha.js'), '--reporter', 'dot', 'spec/tool/generate/*.spec.ts'], {
      cwd: root,
      env,
    });
  });
}
