// Shows what each feature adds to a program that imports only ContainerBuilder. Usage: node bench/size.js
//
// It bundles the builder again with one feature's files hollowed out. Such a bundle cannot run. The calls of the feature
// stay in it, so each figure is a little less than what deleting the feature would save.
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { gzipSync } from 'node:zlib';
import { build } from 'esbuild';

const root = fileURLToPath(new URL('..', import.meta.url));

/** The files of each feature. None is listed twice. */
const features = {
  'Wrappers: interception and mixins': /lib\/interception\/(?!attribute|guarding|assignment|reflection|remember)/,
  'Slips, advice and `inspect()`': /checking\/((parameter-)?slips|inherited-services|advice|inspection)/,
  "Reading parameters' names, with the tokenizer": /function-text|js-tokens/,
  'Marks and `registerInterceptor`': /planning\/marks|guarding|assignment|mark-slips/,
  'The proof that the cache may share a result': /scope-values|checking\/cache-|resolving\/instance-owner/,
  '`start()`, time limits and `observe`': /resolving\/(start|timeout|observing|stopwatch)|time-limit/,
  Shortcuts: /resolving\/(shortcut|closures)/,
  'Declared scopes': /declared-scopes/,
};

/** A module with the same exports and no code. */
function hollowed(path) {
  const names = [...readFileSync(path, 'utf8').matchAll(/^export (?:async )?(?:function\*?|class|const|let) (\w+)/gm)];
  return names.map(([, name]) => `export let ${name};`).join('') || 'export default undefined;';
}

async function gzippedWithout(files) {
  const hollowing = {
    name: 'hollowing',
    setup: ({ onLoad }) =>
      onLoad({ filter: /./ }, ({ path }) =>
        files?.test(path.slice(root.length).replaceAll('\\', '/')) ? { contents: hollowed(path) } : undefined,
      ),
  };
  const { outputFiles } = await build({
    stdin: { contents: `export { ContainerBuilder } from './lib/entries/index.ts'`, resolveDir: root },
    bundle: true,
    minify: true,
    format: 'esm',
    target: 'es2022',
    write: false,
    plugins: [hollowing],
  });
  return gzipSync(outputFiles[0].contents, { level: 9 }).length;
}

const whole = await gzippedWithout(undefined);
console.log('| Part | Gzipped |\n| --- | --- |');
for (const [title, files] of Object.entries(features)) {
  const saved = whole - (await gzippedWithout(files));
  assert.ok(saved > 0, `No file of "${title}" is in the bundle.`);
  console.log(`| ${title} | ${(saved / 1000).toFixed(1)} kB |`);
}
