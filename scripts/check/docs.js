// Compiles and runs each `ts` block of the README and docs/ against the built package, and follows relative links.
// A block marked `ts no-run` is only compiled. A slip fails an example, unless its block is marked `ts shows-slip`.
import { existsSync, readdirSync, rmSync } from 'node:fs';
import { join, posix } from 'node:path';
import { pathToFileURL } from 'node:url';
import ts from 'typescript';
import { failOn, node, scratchFolder, step, write } from '../support/check.js';
import { filesIn, read, root } from '../support/project.js';

const pages = ['README.md', ...filesIn('docs').filter((file) => file.endsWith('.md'))];
const fencedBlock = /^[ \t]*(?<fence>`{3,})(?<info>.*)\n(?<code>[^]*?)^[ \t]*\k<fence>[ \t]*$/gm;

// Inside the package, `tenon-di` resolves through package.json to dist/, as it does for users.
const folder = join(root, 'build/docs');

const textOf = (page) => read(page).replaceAll('\r\n', '\n');
const lineAt = (text, offset) => text.slice(0, offset).split('\n').length;

function examplesOf(page) {
  const text = textOf(page);
  return [...text.matchAll(fencedBlock)].flatMap(({ index, groups: { info, code } }) => {
    const [language, ...marks] = info.trim().split(/\s+/);
    if (language !== 'ts' && language !== 'typescript') return [];
    const line = lineAt(text, index);
    // Blank lines in front give the code the line numbers that it has on the page.
    const source = '\n'.repeat(line) + code;
    return {
      page,
      line,
      source,
      file: join(folder, `${page}.${line}.ts`),
      runs: !marks.includes('no-run'),
      showsSlip: marks.includes('shows-slip'),
    };
  });
}

const examples = pages.flatMap(examplesOf);

function withPageNames(text) {
  return text.replace(/(?:[^\s(]*\/)?build\/docs\/(\S+\.md)\.\d+\.ts/g, '$1');
}

function compile() {
  rmSync(folder, { recursive: true, force: true });
  for (const { file, source } of examples) write(file, source);
  const { options } = ts.parseJsonConfigFileContent(
    {
      compilerOptions: {
        ...{ strict: true, target: 'es2022', module: 'nodenext', lib: ['es2023'], types: ['node'], rootDir: folder },
        ...{ experimentalDecorators: true, emitDecoratorMetadata: true, inlineSourceMap: true, skipLibCheck: true },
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
    node([...preload, '--enable-source-maps', file.replace(/\.ts$/, '.js')], { cwd, timeout: 30_000 });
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

/** A page with its code blocks blanked, so that line numbers still hold. */
const proseOf = (page) => textOf(page).replace(fencedBlock, (block) => block.replace(/[^\n]/g, ''));

/** The anchors that GitHub makes of a page's headings. */
function anchorsOf(page) {
  return [...proseOf(page).matchAll(/^#+ +(.*)/gm)].map(([, heading]) =>
    heading
      .toLowerCase()
      .replace(/[^\p{L}\p{N} _-]/gu, '')
      .replaceAll(' ', '-'),
  );
}

function brokenLinksOf(page) {
  const prose = proseOf(page).replace(/`[^`\n]*`/g, '');
  const links = prose.matchAll(/(?:\]\(|^\[[^\]]+\]: +|\b(?:src|href)=")([^\s)"]+)/gm);
  return [...links].flatMap(({ 1: link, index }) => {
    if (/^[a-z]+:/i.test(link)) return [];
    const [path, anchor] = decodeURI(link).split('#');
    const target = path ? posix.join(posix.dirname(page), path) : page;
    const found =
      existsSync(join(root, target)) && (!anchor || !target.endsWith('.md') || anchorsOf(target).includes(anchor));
    return found ? [] : `${page}:${lineAt(prose, index)}: ${link} leads nowhere`;
  });
}

const runnable = examples.filter(({ runs }) => runs);
await step('the docs have examples', () => failOn(runnable.length > 0 ? [] : ['No `ts` block was found.']));
await step(`${examples.length} examples compile`, compile);
await step(`${runnable.length} examples run`, () => failOn(runnable.flatMap(problemsOfRunning)));
await step(`the links of ${pages.length} pages resolve`, () => failOn(pages.flatMap(brokenLinksOf)));
