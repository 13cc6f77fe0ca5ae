// Measures the whole main entry as a browser would download it. With --files, also shows where the bytes come from.
import { gzipSync } from 'node:zlib';
import { buildSync } from 'esbuild';
import { failOn, step } from '../support/check.js';
import { root } from '../support/project.js';

// This guards against growth: it is the size that docs/performance.md states, with a small margin.
const limit = 45_000;
const tokenLimit = 1_000;

function bundle(contents) {
  const options = { bundle: true, minify: true, format: 'esm', target: 'es2022', write: false, metafile: true };
  const { outputFiles, metafile } = buildSync({
    ...options,
    stdin: { contents, resolveDir: root },
    absWorkingDir: root,
  });
  const [{ contents: code }] = outputFiles;
  const [{ inputs }] = Object.values(metafile.outputs);
  return { minified: code.length, gzipped: gzipSync(code, { level: 9 }).length, inputs };
}

if (process.argv.includes('--files')) {
  const files = Object.entries(bundle(`export * from './lib/index.ts'`).inputs).sort(
    ([, a], [, b]) => b.bytesInOutput - a.bytesInOutput,
  );
  console.log('Minified bytes, before gzip:');
  for (const [file, { bytesInOutput }] of files) console.log(`${String(bytesInOutput).padStart(7)}  ${file}`);
}

console.log(
  `ContainerBuilder alone is ${bundle(`export { ContainerBuilder } from './dist/index.js'`).gzipped} gzipped`,
);

const { minified, gzipped } = bundle(`export * from './dist/index.js'`);
await step(`the main entry is ${minified} bytes minified, ${gzipped} gzipped (limit ${limit})`, () => {
  failOn(gzipped > limit ? [`${gzipped - limit} bytes over. See \`npm run check:size -- --files\`.`] : []);
});

const token = bundle(`export { token } from './dist/index.js'`).gzipped;
await step(`a program that imports only token gets ${token} bytes gzipped (limit ${tokenLimit})`, () => {
  failOn(
    token > tokenLimit ? ['Some top-level code is not marked as free of effects: see scripts/build/pure.js.'] : [],
  );
});
