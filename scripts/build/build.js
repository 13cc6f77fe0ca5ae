// Builds dist/: one readable file per entry point, as an ES module and as CommonJS, and one set of types for both.
import { chmodSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { dirname, isAbsolute, join, relative } from 'node:path';
import { rollup } from 'rollup';
import ts from 'typescript';
import { write } from '../support/check.js';
import { buildExplorer } from './explorer.js';
import { markedAsPure } from './pure.js';
import { entries, manifest, root } from '../support/project.js';
import { requireEntryOf } from './require-entry.js';

const dist = join(root, 'dist');
const lib = join(root, 'lib');
const libraryModules = Object.fromEntries(entries.map(({ name, module }) => [name, module]));
const commandModules = { 'cli/main': 'entries/cli', 'cli/alias-hooks': 'tool/cli/alias-hooks' };
const allModules = { ...libraryModules, ...commandModules };

/** What tsc emits for lib/, by path, as if each output stood beside its source. */
function compile() {
  const { config } = ts.readConfigFile(join(root, 'tsconfig.json'), ts.sys.readFile);
  const { options } = ts.parseJsonConfigFileContent(config, ts.sys, root);
  const sources = Object.values(allModules).map((module) => join(lib, `${module}.ts`));
  // Every install runs this build, so checking is left to `npm run typecheck`.
  const program = ts.createProgram(sources, { ...options, noEmit: false, noCheck: true, declaration: true });
  const outputs = new Map();
  const { diagnostics } = program.emit(undefined, (path, text) => outputs.set(join(path), text));
  const errors = [...program.getSyntacticDiagnostics(), ...diagnostics];
  if (errors.length > 0) throw new Error(ts.formatDiagnostics(errors, ts.createCompilerHost(options)));
  return outputs;
}

/** The packages that dist/ carries inside, each with the file to take. */
const inlined = {
  // Node takes about 10 ms to import this CommonJS package from an ES module.
  'js-tokens': 'index.js',
  // Its `main` is UMD, which crashes once a user bundles it, and Node cannot import its ES modules.
  'jsonc-parser': 'lib/esm/main.js',
  // It has only ES modules, which Jest cannot require.
  devalue: 'index.js',
};

/**
 * Turns a CommonJS file that exports a function into an ES module that runs the file at the first call. A bundler can
 * then drop all of it where it is not used. Its Unicode regular expressions become strings, because V8 checks each
 * literal while it parses, and for those of js-tokens that takes a seventh of the main entry's import.
 */
function evaluatedAtFirstCall(code) {
  const body = code
    .replace(/^(\w+) = \/(.*\\p\{.*)\/(\w+);$/gm, (_, name, pattern, flags) => {
      return `${name} = new RegExp(${JSON.stringify(pattern)}, '${flags}');`;
    })
    .replace('module.exports =', 'return');
  return `let loaded;\nfunction load() {\n${body}}\nexport default (...args) => (loaded ??= load())(...args);`;
}

function inline([name, file]) {
  const home = join(root, 'node_modules', name);
  return {
    name,
    resolveId(specifier, importer) {
      if (specifier === name) return join(home, file);
      return importer?.startsWith(home) ? join(dirname(importer), specifier.replace(/(\.js)?$/, '.js')) : null;
    },
    load(id) {
      if (!id.startsWith(home)) return null;
      const licenceFile = readdirSync(home).find((each) => each.startsWith('LICENSE'));
      const licence = readFileSync(join(home, licenceFile), 'utf8');
      write(join(dist, `${name}.LICENSE`), licence);
      const notice = `/*! ${name}, ${/^Copyright.*/m.exec(licence)[0]}, MIT License: see ${name}.LICENSE */`;
      const code = readFileSync(id, 'utf8');
      return `${notice}\n${code.includes('module.exports =') ? evaluatedAtFirstCall(code) : code}`;
    },
  };
}

/** Every program reads the whole main entry at its start, and comments would be a seventh of it. */
function withoutComments(code) {
  const compilerOptions = { target: ts.ScriptTarget.ESNext, module: ts.ModuleKind.ESNext, removeComments: true };
  return ts.transpileModule(code, { compilerOptions }).outputText;
}

/** A single character outside ASCII makes V8 decode a whole file, and keep it at two bytes a character. */
function asAscii(code) {
  return code.replace(/[^\0-~]/g, (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`);
}

const mainModule = join(lib, 'entries/index.js');
const mainStandIn = 'tenon:main';

// Rollup keeps class names, which error messages print, and gives code that entries share one home, never a copy each.
async function bundle(outputs, modules, format, extension) {
  const build = await rollup({
    input: Object.fromEntries(Object.entries(modules).map(([name, module]) => [name, join(lib, `${module}.js`)])),
    external: (specifier) => !specifier.startsWith('.') && !isAbsolute(specifier) && !(specifier in inlined),
    plugins: [
      ...Object.entries(inlined).map(inline),
      {
        name: 'compiled',
        resolveId(specifier, importer) {
          const id = importer ? join(dirname(importer), specifier) : specifier;
          return importer && id === mainModule ? { id: mainStandIn, external: true } : id;
        },
        load: (id) => outputs.get(id),
        transform: (code, id) => ('index' in modules && outputs.has(id) ? markedAsPure(withoutComments(code)) : null),
        renderChunk: (code, { fileName }) =>
          asAscii(code).replaceAll(mainStandIn, `${fileName.includes('/') ? '..' : '.'}/index.${extension}`),
      },
    ],
    // An entry may hold what another entry needs of it, but must not export that to users.
    preserveEntrySignatures: 'strict',
    onwarn(warning) {
      throw new Error(warning.message);
    },
  });
  await build.write({
    dir: dist,
    format,
    interop: 'auto',
    entryFileNames: `[name].${extension}`,
    chunkFileNames: `shared/[name].${extension}`,
    hoistTransitiveImports: false,
    minifyInternalExports: false,
  });
}

// Tokens are branded with unique symbols, so two sets of types would not mix. The one set is marked as CommonJS,
// which both kinds of module may import, and ES modules reach it through a one-line file for each entry.
function writeTypes(outputs) {
  const reached = new Set(entries.map(({ module }) => join(lib, `${module}.d.ts`)));
  for (const path of reached) {
    const text = outputs.get(path);
    if (text === undefined) throw new Error(`The types import ${relative(root, path)}, which has no source.`);
    // Before 5.8, TypeScript lets CommonJS types name an ES module's only with this attribute.
    const portable = text.replace(/^(import type .* from 'inversify');/gm, "$1 with { 'resolution-mode': 'import' };");
    write(join(dist, 'types', relative(lib, path)), portable);
    for (const { fileName } of ts.preProcessFile(text).importedFiles) {
      if (fileName.startsWith('.')) reached.add(join(dirname(path), fileName.replace(/\.js$/, '.d.ts')));
    }
  }
  write(join(dist, 'types/package.json'), '{ "type": "commonjs" }\n');
  for (const { name, module } of entries) write(join(dist, `${name}.d.ts`), `export * from './types/${module}.js';\n`);
}

const outputs = compile();
rmSync(dist, { recursive: true, force: true });
// The main entry is bundled alone, so that importing it reads one file. The others get their own copy of lib/protocol,
// which keeps its state in `oncePerProcess`.
const { index, ...outerModules } = libraryModules;
await bundle(outputs, { index }, 'es', 'js');
await bundle(outputs, { index }, 'cjs', 'cjs');
await bundle(outputs, { ...outerModules, ...commandModules }, 'es', 'js');
await bundle(outputs, outerModules, 'cjs', 'cjs');
for (const { path, text } of entries.map(({ name }) => requireEntryOf(name))) write(join(root, path), text);
writeTypes(outputs);
buildExplorer(join(dist, 'cli'));
chmodSync(join(root, manifest.bin.tenon), 0o755);
