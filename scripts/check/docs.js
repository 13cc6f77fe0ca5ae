// Compiles and runs each `ts` block of the README and docs/ against the built package.
// A block marked `ts no-run` is only compiled. A slip fails an example, unless its block is marked `ts shows-slip`.
// Arguments, such as `docs/caching.md`, limit the check to those pages. A `tsx` block is compiled as React code.
import { readdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import ts from 'typescript';
import { failOn, node, scratchFolder, step, write } from '../support/check.js';
import { blocksOf, pages } from '../support/markdown.js';
import { root } from '../support/project.js';

// Inside the package, `tenon-di` resolves through package.json to dist/, as it does for users.
const folder = join(root, 'build/docs');

const chosenPages = process.argv.slice(2);
const examples = (chosenPages.length > 0 ? chosenPages : pages)
  .flatMap(blocksOf)
  .filter(({ language }) => ['ts', 'tsx', 'typescript'].includes(language))
  // The files of these pages import each other, so each page has a check of its own.
  .filter(({ page }) => !['docs/tutorial.md', 'docs/nextjs.md', 'docs/vite.md'].includes(page))
  .map(({ page, line, language, marks, code }) => ({
    page,
    line,
    // Blank lines in front give the code the line numbers that it has on the page.
    source: '\n'.repeat(line) + code,
    file: join(folder, `${page}.${line}.${language === 'tsx' ? 'tsx' : 'ts'}`),
    runs: !marks.includes('no-run'),
    showsSlip: marks.includes('shows-slip'),
  }));

function withPageNames(text) {
  return text.replace(/(?:[^\s(]*\/)?build\/docs\/(\S+\.md)\.\d+\.tsx?/g, '$1');
}

function compile() {
  rmSync(folder, { recursive: true, force: true });
  for (const { file, source } of examples) write(file, source);
  const { options } = ts.parseJsonConfigFileContent(
    {
      compilerOptions: {
        ...{ strict: true, target: 'es2022', module: 'nodenext', lib: ['es2023'], types: ['node'], rootDir: folder },
        ...{ experimentalDecorators: true, emitDecoratorMetadata: true, inlineSourceMap: true, skipLibCheck: true },
        jsx: 'react-jsx',
      },
    },
    ts.sys,
    root,
  );
  const program = ts.createProgram(
    examples.map(({ file }) => file),
    options,
  );
  const errors = ts.getPreEmitDiagnostics(program);
  program.emit();
  failOn(errors.map((error) => withPageNames(ts.formatDiagnostic(error, ts.createCompilerHost(options)).trimEnd())));
}

const throwOnSlips = ['--import', pathToFileURL(join(root, 'scripts/throw-on-slips.js')).href];

/** What the example printed if it failed, and otherwise nothing. */
function failureOf(file, cwd, preload) {
  try {
    node([...preload, '--enable-source-maps', file.replace(/\.tsx?$/, '.js')], { cwd, timeout: 30_000 });
  } catch (error) {
    return withPageNames(error.message);
  }
}

function problemsOfRunning({ page, line, file, showsSlip }) {
  const cwd = scratchFolder();
  const failure = failureOf(file, cwd, showsSlip ? [] : throwOnSlips);
  if (failure) return `${page}:${line}: ${failure}`;
  // This also proves that slips are looked for.
  if (showsSlip && !failureOf(file, cwd, throwOnSlips)) return `${page}:${line}: the example shows no slip`;
  return readdirSync(cwd).map((name) => `${page}:${line}: the example leaves ${name} behind`);
}

const runnable = examples.filter(({ runs }) => runs);
await step('the docs have examples', () => failOn(runnable.length > 0 ? [] : ['No `ts` block was found.']));
await step(`${examples.length} examples compile`, compile);
await step(`${runnable.length} examples run`, () => failOn(runnable.flatMap(problemsOfRunning)));
