// Times `tenon generate` beside `tsc --noEmit`, on a project of 500 classes. Run `npm run build` first.
// Usage: node bench/generate/run.js [folder of another TypeScript]
import { spawn } from 'node:child_process';
import { on } from 'node:events';
import { cpSync, mkdirSync, readFileSync, rmSync, symlinkSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { createInterface } from 'node:readline';
import { node, scratchFolder, write } from '../../scripts/support/check.js';
import { manifest, root } from '../../scripts/support/project.js';
import { classCount, fileOf, projectFiles, serviceFile } from './project.js';

const rounds = 5;
const editsPerRound = 3;
const typescript = resolve(process.argv[2] ?? join(root, 'node_modules/typescript'));
const generate = [join('node_modules/tenon-di', manifest.bin.tenon), 'generate'];

function newProject() {
  const folder = scratchFolder();
  for (const [path, text] of Object.entries(projectFiles())) write(join(folder, path), text);
  for (const name of ['package.json', 'dist']) {
    cpSync(join(root, name), join(folder, 'node_modules/tenon-di', name), { recursive: true });
  }
  mkdirSync(join(folder, 'node_modules/@types'));
  symlinkSync(join(root, 'node_modules/@types/node'), join(folder, 'node_modules/@types/node'), 'junction');
  symlinkSync(typescript, join(folder, 'node_modules/typescript'), 'junction');
  return folder;
}

// The watcher has a copy of its own, so that it stays idle while the other commands are timed.
const [cwd, watched] = [newProject(), newProject()];
const watcher = spawn(process.execPath, [...generate, '--watch'], {
  cwd: watched,
  stdio: ['ignore', 'pipe', 'inherit'],
});
process.on('exit', () => watcher.kill());
const lines = on(createInterface(watcher.stdout), 'line', { close: ['close'] });

async function lineThatBegins(word) {
  for (let line = await lines.next(); !line.done; line = await lines.next()) {
    if (line.value[0].startsWith(word)) return;
  }
  throw new Error('tenon generate --watch has ended.');
}

function millisecondsOf(args) {
  const start = performance.now();
  node(args, { cwd });
  return performance.now() - start;
}

/** From saving a file with a renamed parameter to the report that the wiring is written. */
async function millisecondsOfEdit(edit) {
  const number = (edit * 97) % classCount;
  const start = performance.now();
  write(join(watched, fileOf(number)), serviceFile(number, `table${edit}`));
  await lineThatBegins('Wrote');
  const time = performance.now() - start;
  const wiring = readFileSync(join(watched, 'src/tenon.wiring.ts'), 'utf8');
  if (!wiring.includes(`'table${edit}'`)) throw new Error('The edit did not reach the wiring.');
  return time;
}

// The four take turns, so that other work on the machine disturbs them alike.
await lineThatBegins('Watching');
const [first, again, tsc, reruns] = [[], [], [], []];
for (let round = 0; round < rounds; round++) {
  for (const name of ['tokens', 'wiring']) rmSync(join(cwd, `src/tenon.${name}.ts`), { force: true });
  first.push(millisecondsOf(generate));
  again.push(millisecondsOf(generate));
  tsc.push(millisecondsOf(['node_modules/typescript/bin/tsc', '--noEmit']));
  for (let edit = 0; edit < editsPerRound; edit++) reruns.push(await millisecondsOfEdit(reruns.length));
}
watcher.kill();

const rows = {
  'tsc --noEmit': tsc,
  'tenon generate, with no files yet': first,
  'tenon generate, with the files there': again,
  'a rerun under --watch': reruns,
};

const median = (times) => times.toSorted((a, b) => a - b)[times.length >> 1];
const { version } = JSON.parse(readFileSync(join(typescript, 'package.json'), 'utf8'));
console.log(
  `${classCount} classes, TypeScript ${version}, Node ${process.versions.node}; medians of wall-clock time\n`,
);
console.log('| Command | ms | Ratio to tsc |\n| --- | ---: | ---: |');
for (const [title, times] of Object.entries(rows)) {
  console.log(`| ${title} | ${Math.round(median(times))} | ${(median(times) / median(tsc)).toFixed(2)} |`);
}
