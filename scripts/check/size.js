// Measures the whole main entry as a browser would download it. With --files, also shows where the bytes come from.
import { gzipSync } from 'node:zlib';
import { buildSync } from 'esbuild';
import { failOn, step } from '../support/check.js';
import { root } from '../support/project.js';

const limit = 15_000;

function bundle(entry) {
  const options = { bundle: true, minify: true, format: 'esm', target: 'es2022', write: false, metafile: true };
  const { outputFiles, metafile } = buildSync({ ...options, entryPoints: [entry], absWorkingDir: root });
  const [{ contents }] = outputFiles;
  const [{ inputs }] = Object.values(metafile.outputs);
  return { minified: contents.length, gzipped: gzipSync(contents, { level: 9 }).length, inputs };
}

if (process.argv.includes('--files')) {
  const files = Object.entries(bundle('lib/index.ts').inputs).sort(([, a], [, b]) => b.bytesInOutput - a.bytesInOutput);
  console.log('Minified bytes, before gzip:');
  for (const [file, { bytesInOutput }] of files) console.log(`${String(bytesInOutput).padStart(7)}  ${file}`);
}

const { minified, gzipped } = bundle('dist/index.js');
await step(`the main entry is ${minified} bytes minified, ${gzipped} gzipped (limit ${limit})`, () => {
  failOn(gzipped > limit ? [`${gzipped - limit} bytes over. See \`npm run check:size -- --files\`.`] : []);
});
