// Runs one program from the tarball under each supported compiler, and compiles the published types with it.
import assert from 'node:assert/strict';
import { cpSync, readdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { buildSync } from 'esbuild';
import { node, step, write } from '../support/check.js';
import { installConsumer, pack, programOutput } from '../support/consumer.js';
import { blocksOf, fileNameOf } from '../support/markdown.js';
import { entries, root } from '../support/project.js';

const cwd = installConsumer(pack());

function expectProgramOutput(file) {
  assert.equal(node([file], { cwd }).trim(), programOutput);
}

function tsc(compiler, files, options) {
  const compilerOptions = { strict: true, target: 'es2022', module: 'nodenext', types: [], rootDir: '.', ...options };
  write(join(cwd, 'tsconfig.json'), JSON.stringify({ compilerOptions, files }));
  return node([`node_modules/${compiler}/bin/tsc`], { cwd });
}

await step('plain JavaScript', () => expectProgramOutput('plain.js'));

await step('esbuild, minified', () => {
  const options = { entryPoints: ['program.ts'], outfile: 'minified.js', absWorkingDir: cwd, logLevel: 'silent' };
  buildSync({ ...options, bundle: true, minify: true, format: 'esm', target: 'es2022' });
  expectProgramOutput('minified.js');
});

const vitest = () => node(['node_modules/vitest/vitest.mjs', 'run', 'vitest.test.ts'], { cwd });

await step('Vitest leaves standard decorators uncompiled, as docs/installing.md warns', () => {
  assert.throws(vitest, /Invalid or unexpected token/);
});
for (const file of ['tsconfig.json', 'vitest.config.js']) {
  await step(`Vitest runs them with that page's ${file}`, () => {
    write(join(cwd, file), blocksOf('docs/installing.md').find((block) => fileNameOf(block) === file).code);
    try {
      vitest();
    } finally {
      rmSync(join(cwd, file));
    }
  });
}

cpSync(join(cwd, 'program.ts'), join(cwd, 'program.cts'));
const importEveryEntry = entries.map(({ name, specifier }) => `export * as ${name} from '${specifier}';\n`).join('');
write(join(cwd, 'entries.ts'), importEveryEntry);
write(join(cwd, 'entries.cts'), importEveryEntry);
cpSync(join(root, 'spec/types'), join(cwd, 'types'), { recursive: true });
const typeSpecs = readdirSync(join(cwd, 'types'))
  .filter((name) => name.endsWith('.types.ts'))
  .map((name) => `types/${name}`);

for (const compiler of ['typescript-5.4', 'typescript-7']) {
  const version = node([`node_modules/${compiler}/bin/tsc`, '--version'], { cwd })
    .replace('Version', 'tsc')
    .trim();
  const checkOnly = { noEmit: true, types: ['node'] };

  await step(`${version}: the program runs as an ES module and as CommonJS`, () => {
    const files = ['program.ts', 'program.cts', 'mixed-imported.ts'];
    tsc(compiler, files, { module: 'node16', outDir: compiler, declaration: true });
    expectProgramOutput(`${compiler}/program.js`);
    expectProgramOutput(`${compiler}/program.cjs`);
  });
  await step(`${version}: the program compiles with bundler resolution`, () => {
    tsc(compiler, ['program.ts'], { module: 'esnext', moduleResolution: 'bundler', noEmit: true });
  });
  await step(`${version}: every entry's types compile`, () => {
    try {
      tsc(compiler, ['entries.ts', 'entries.cts'], checkOnly);
    } catch (error) {
      // These packages' own types need `skipLibCheck`, and that would switch off the check of ours.
      const isTheirs = (line) => /^node_modules\/(@inversifyjs|@types\/koa|hono)\//.test(line);
      const errors = error.message.match(/^.*error TS.*/gm);
      if (!errors?.every(isTheirs)) throw error;
    }
  });
  await step(`${version}: the type specs hold`, () => {
    tsc(compiler, typeSpecs, { ...checkOnly, experimentalDecorators: true, skipLibCheck: true });
  });
}

const node10 = { module: 'commonjs', moduleResolution: 'node10', noEmit: true };
await step('tsc 5.4: the program compiles with node10 resolution', () => {
  tsc('typescript-5.4', ['program.ts'], node10);
});
await step("tsc 5.4: node10 resolution finds every entry's types", () => {
  tsc('typescript-5.4', ['entries.ts'], { ...node10, skipLibCheck: true });
});
