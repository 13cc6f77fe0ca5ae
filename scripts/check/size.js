// Measures the main entry as a browser would download it. With --files, also shows where the bytes come from.
import assert from 'node:assert/strict';
import { gzipSync } from 'node:zlib';
import { buildSync } from 'esbuild';
import { failOn, step } from '../support/check.js';
import { root } from '../support/project.js';

// The target is missed. Until it is met, the limit only guards against growth: it is the size that docs/performance.md
// states, with a small margin.
const builderTarget = 43_000;
const builderLimit = 52_000;
const tokenLimit = 1_000;

function bundle(contents) {
  const options = { bundle: true, minify: true, format: 'esm', target: 'es2022', write: false, metafile: true };
  const { outputFiles, metafile } = buildSync({
    ...options,
    stdin: { contents, resolveDir: root },
    absWorkingDir: root,
  });
  const [{ text: code }] = outputFiles;
  const [{ inputs }] = Object.values(metafile.outputs);
  return { code, gzipped: gzipSync(code, { level: 9 }).length, inputs };
}

if (process.argv.includes('--files')) {
  const files = Object.entries(bundle(`export { ContainerBuilder } from './lib/entries/index.ts'`).inputs).sort(
    ([, a], [, b]) => b.bytesInOutput - a.bytesInOutput,
  );
  console.log('Minified bytes, before gzip:');
  for (const [file, { bytesInOutput }] of files) console.log(`${String(bytesInOutput).padStart(7)}  ${file}`);
}

console.log(`The whole main entry is ${bundle(`export * from './dist/index.js'`).gzipped} bytes gzipped.`);

const { code, gzipped } = bundle(`export { ContainerBuilder } from './dist/index.js'`);
await step(`a program that imports only ContainerBuilder gets ${gzipped} bytes gzipped (limit ${builderLimit})`, () => {
  failOn(
    gzipped > builderLimit ? [`${gzipped - builderLimit} bytes over. See \`npm run check:size -- --files\`.`] : [],
  );
});

if (gzipped > builderTarget)
  console.log(`      That is ${gzipped - builderTarget} bytes over the target of ${builderTarget}.`);

await step('it gets nothing of TypedSettingsModule', () => {
  const readsJsonSchema = (text) => text.includes('jsonSchema');
  assert.ok(readsJsonSchema(bundle(`export { TypedSettingsModule } from './dist/index.js'`).code), 'The sign is gone.');
  assert.ok(!readsJsonSchema(code));
});

const token = bundle(`export { token } from './dist/index.js'`).gzipped;
await step(`a program that imports only token gets ${token} bytes gzipped (limit ${tokenLimit})`, () => {
  failOn(
    token > tokenLimit ? ['Some top-level code is not marked as free of effects: see scripts/build/pure.js.'] : [],
  );
});
