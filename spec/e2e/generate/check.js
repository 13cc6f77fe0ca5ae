// Holds the packed `tenon generate` to its word under each compiler: the same files, and samples that print the same.
import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { cpSync, mkdirSync, readFileSync, rmSync, symlinkSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { buildSync } from 'esbuild';
import { node, run, scratchFolder, step, write } from '../../../scripts/support/check.js';
import { pack } from '../../../scripts/support/consumer.js';
import { manifest, root } from '../../../scripts/support/project.js';

const require = createRequire(import.meta.url);
const generatedFiles = ['tenon.tokens.ts', 'tenon.wiring.ts'];

const home = scratchFolder();
for (const name of ['package.json', 'package-lock.json']) cpSync(new URL(name, import.meta.url), join(home, name));
run('npm', ['install', pack(), '--prefer-offline', '--no-audit', '--no-fund'], { cwd: home });
for (const name of ['@types/node', '@electric-sql/pglite']) link(join(root, 'node_modules', name), home, name);

const tenon = join(home, 'node_modules/tenon-di', manifest.bin.tenon);
const compilers = {
  6: dirname(require.resolve('typescript/package.json')),
  5.4: join(home, 'node_modules/typescript-5.4'),
  7.1: join(home, 'node_modules/typescript-7'),
};

function link(target, project, name) {
  mkdirSync(dirname(join(project, 'node_modules', name)), { recursive: true });
  symlinkSync(target, join(project, 'node_modules', name), 'junction');
}

/** The sample as a user's project that has no generated files yet, and in which `typescript` is the given folder. */
function copyOf(sample, name, typescript) {
  const cwd = join(home, `${sample}-${name}`);
  cpSync(join(root, 'samples', sample), cwd, { recursive: true });
  for (const file of generatedFiles) rmSync(join(cwd, file));
  const compilerOptions = { strict: true, target: 'es2022', module: 'nodenext', types: ['node'], skipLibCheck: true };
  write(join(cwd, 'tsconfig.json'), JSON.stringify({ compilerOptions: { ...compilerOptions, outDir: 'dist' } }));
  write(join(cwd, 'package.json'), JSON.stringify({ name: sample, type: 'module' }));
  link(typescript, cwd, 'typescript');
  return cwd;
}

const filesIn = (cwd) => generatedFiles.map((name) => readFileSync(join(cwd, name), 'utf8'));
const written = {};

for (const [sample, line] of Object.entries({ autowired: /Ada bought a desk/, cqrs: /audited: Ada sent PlaceOrder/ })) {
  const copies = Object.entries(compilers).map(([version, typescript]) => copyOf(sample, version, typescript));
  const cwd = copies.at(-1);
  let printed;

  await step(`${sample}: the committed files are fresh`, () => {
    node([tenon, 'generate', '--check', '--project', `samples/${sample}`], { cwd: root });
  });
  await step(`${sample}: TypeScript 5.4, 6 and 7.1 give the same files, byte for byte`, () => {
    for (const each of copies) node([tenon, 'generate'], { cwd: each });
    written[sample] = filesIn(cwd);
    for (const each of copies) assert.deepEqual(filesIn(each), written[sample]);
  });
  await step(`${sample}: it compiles and runs under tsc 7.1`, () => {
    node(['node_modules/typescript/bin/tsc'], { cwd });
    assert.match((printed = node(['dist/main.js'], { cwd })), line);
  });
  await step(`${sample}: it prints the same as a minified bundle`, () => {
    const options = { entryPoints: ['main.ts'], outfile: 'minified.js', absWorkingDir: cwd, logLevel: 'silent' };
    const target = { platform: 'node', format: 'esm', target: 'es2022', external: ['@electric-sql/pglite'] };
    buildSync({ ...options, ...target, bundle: true, minify: true });
    assert.equal(node(['minified.js'], { cwd }), printed);
  });
}

await step('autowired: it runs under tsx', () => {
  assert.match(node([require.resolve('tsx/cli'), 'main.ts'], { cwd: join(home, 'autowired-6') }), /Ada bought a desk/);
});

await step(
  'with TypeScript 7.0 and a tsconfig.json of references, the advised command works, and tsc stays 7.0',
  () => {
    const cwd = copyOf('autowired', '7.0', join(home, 'node_modules/typescript-7.0'));
    link(tenon, cwd, '.bin/tenon');
    cpSync(join(cwd, 'tsconfig.json'), join(cwd, 'tsconfig.app.json'));
    write(join(cwd, 'tsconfig.json'), JSON.stringify({ files: [], references: [{ path: './tsconfig.app.json' }] }));
    // Under `npm run`, the PATH leads to this repository's own compiler.
    const PATH = process.env.PATH.replace(/[^:;]*node_modules[\\/]\.bin[:;]?/g, '');
    const env = { ...process.env, PATH, npm_config_yes: 'true', npm_config_prefer_offline: 'true' };
    const { stderr } = spawnSync(process.execPath, [tenon, 'generate'], { cwd, env, encoding: 'utf8' });
    const [command, ...args] = /npx .*/.exec(stderr)[0].split(' ');
    run(command, args, { cwd, env });
    const withoutHeader = (text) => text.replace(/.*/, '');
    assert.deepEqual(filesIn(cwd).map(withoutHeader), written.autowired.map(withoutHeader));
    assert.match(node(['node_modules/typescript/bin/tsc', '--version'], { cwd }), /Version 7\.0/);
    node(['node_modules/typescript/bin/tsc', '-p', 'tsconfig.app.json'], { cwd });
  },
);

// These specs spell out what is generated for each kind of type, so passing them is giving the same output.
// Version 5.4 loads and watches a project just as 6 does, so it repeats only those that lean on its checker.
for (const [version, files] of [
  [5.4, '{*.spec,real-applications.slow,workspace-generics.slow}.ts'],
  [7.1, '*.{spec,slow}.ts'],
]) {
  await step(`the specs that depend on the compiler pass with TypeScript ${version}`, () => {
    const env = { ...process.env, TENON_SPEC_TYPESCRIPT: compilers[version] };
    const specs = ['--fgrep', '[compiler]', `spec/tool/generate/${files}`];
    node([require.resolve('mocha/bin/mocha.js'), '--reporter', 'dot', ...specs], { cwd: root, env });
  });
}
