// Small projects in a temporary folder, with Tenon and a TypeScript installed above them.
import { spawnSync } from 'node:child_process';
import * as fs from 'node:fs';
import { createRequire } from 'node:module';
import { tmpdir } from 'node:os';
import { dirname, join, resolve } from 'node:path';
import { expect } from 'chai';
import { buildSync } from 'esbuild';
import ts from 'typescript';
import { generate } from '../../../../lib/tool/cli/generate.js';

const require = createRequire(import.meta.url);

/** spec/e2e/generate/check.js runs the specs marked `[compiler]` again with the other versions of TypeScript. */
export const typescript = process.env.TENON_SPEC_TYPESCRIPT ?? dirname(require.resolve('typescript/package.json'));
export const typescriptVersion = parseFloat(require(join(typescript, 'package.json')).version);

export const strictest = {
  strict: true,
  exactOptionalPropertyTypes: true,
  noImplicitOverride: true,
  noImplicitReturns: true,
  noPropertyAccessFromIndexSignature: true,
  noUncheckedIndexedAccess: true,
  verbatimModuleSyntax: true,
};

let home: string | undefined;

function installTenon(): string {
  const folder = fs.realpathSync(fs.mkdtempSync(join(tmpdir(), 'tenon-generate-')));
  process.on('exit', () => fs.rmSync(folder, { recursive: true, force: true }));
  const tenon = join(folder, 'node_modules/tenon-di');
  const entries = ['index', 'ambient', 'generics'];
  const sources = entries.map((name) => resolve(`lib/entries/${name}.ts`));
  buildSync({
    bundle: true,
    splitting: true,
    format: 'esm',
    platform: 'node',
    tsconfigRaw: {},
    external: ['typescript'],
    entryPoints: [...sources, 'lib/entries/cli.ts'],
    outdir: tenon,
    outExtension: { '.js': '.mjs' },
  });
  const emit = { declaration: true, emitDeclarationOnly: true, noCheck: true, strict: true, types: [] };
  const paths = { module: ts.ModuleKind.NodeNext, rootDir: resolve('lib'), outDir: tenon };
  ts.createProgram(sources, { ...emit, ...paths, lib: ['lib.es2023.d.ts', 'lib.esnext.disposable.d.ts'] }).emit();
  const exports = entries.map((name) => [
    name === 'index' ? '.' : `./${name}`,
    { types: `./entries/${name}.d.ts`, default: `./${name}.mjs` },
  ]);
  const manifest = { name: 'tenon-di', types: 'entries/index.d.ts', exports: Object.fromEntries(exports) };
  fs.writeFileSync(join(tenon, 'package.json'), JSON.stringify(manifest));
  installTypeScript(join(folder, 'node_modules/typescript'), tenon);
  return folder;
}

/** Most of a small project's time would go into parsing the same declarations, so this compiler keeps them. */
function installTypeScript(folder: string, tenon: string) {
  if (typescriptVersion >= 7) return fs.symlinkSync(typescript, folder, 'junction');
  fs.mkdirSync(folder);
  fs.copyFileSync(join(typescript, 'package.json'), join(folder, 'package.json'));
  fs.mkdirSync(join(folder, 'lib'));
  fs.writeFileSync(
    join(folder, 'lib/typescript.js'),
    `const ts = require(${JSON.stringify(typescript)});
    const kept = new Map();
    function createSourceFile(path, text, settings) {
      const isShared = /\\/lib\\.[\\w.]+\\.d\\.ts$/.test(path) || path.startsWith(${JSON.stringify(tenon)});
      const key = path + settings.impliedNodeFormat;
      if (!isShared) return ts.createSourceFile(path, text, settings);
      if (!kept.has(key)) kept.set(key, ts.createSourceFile(path, text, settings));
      return kept.get(key);
    }
    module.exports = { ...ts, createSourceFile };`,
  );
}

/** `tsc --noEmit` in this process, which saves loading the compiler for each project. */
function typeErrorsIn(configPath: string) {
  const compiler: typeof ts = createRequire(configPath)('typescript');
  const configHost = { ...compiler.sys, onUnRecoverableConfigFileDiagnostic: () => expect.fail('No config was read.') };
  const config = compiler.getParsedCommandLineOfConfigFile(configPath, { noEmit: true }, configHost)!;
  const host = { ...compiler.createCompilerHost(config.options), getCurrentDirectory: () => dirname(configPath) };
  host.getSourceFile = (path, settings) => {
    const text = host.readFile(path);
    return text === undefined ? undefined : compiler.createSourceFile(path, text, settings);
  };
  const { fileNames: rootNames, options, projectReferences, errors } = config;
  const program = compiler.createProgram({ rootNames, options, projectReferences, host });
  return compiler.formatDiagnostics([...errors, ...compiler.getPreEmitDiagnostics(program)], host);
}

export class TestProject {
  readonly folder = fs.mkdtempSync(join((home ??= installTenon()), 'project '));
  readonly command = join(home!, 'node_modules/tenon-di/cli.mjs');

  constructor(files: Record<string, string | object>, compilerOptions = {}) {
    this.write({ 'package.json': { name: 'shop', type: 'module' }, 'tsconfig.json': tsconfig(compilerOptions) });
    this.write(files);
  }

  write(files: Record<string, string | object>) {
    for (const [name, content] of Object.entries(files)) {
      fs.mkdirSync(dirname(this.path(name)), { recursive: true });
      fs.writeFileSync(this.path(name), typeof content === 'string' ? content : JSON.stringify(content));
    }
    return this;
  }

  path(name: string) {
    return join(this.folder, name);
  }

  read(name: string) {
    return fs.readFileSync(this.path(name), 'utf8');
  }

  has(name: string) {
    return fs.existsSync(this.path(name));
  }

  edit(name: string, from: string | RegExp, to: string) {
    const text = this.read(name);
    expect(text.replace(from, to), `the edit of ${name}`).not.to.equal(text);
    return this.write({ [name]: text.replace(from, to) });
  }

  /** `tenon generate` in this process, which has the compiler loaded already. */
  async tryGenerate({
    project = '.',
    out = undefined as string | undefined,
    mode = 'write' as 'write' | 'check',
  } = {}) {
    const task = { command: 'generate', project: this.path(project), out: out && this.path(out), mode } as const;
    return { output: '', errors: '', ...(await generate(task)) };
  }

  async generate(options = {}) {
    const { status, errors } = await this.tryGenerate(options);
    expect({ status, errors }).to.deep.equal({ status: 0, errors: '' });
    return this;
  }

  tenon(...args: string[]) {
    return this.node(this.command, ...args);
  }

  node(...args: string[]) {
    return spawnSync(process.execPath, args, { cwd: this.folder, encoding: 'utf8', timeout: 50_000 });
  }

  /** What tsc complains of. */
  compile(...args: string[]) {
    if (!args.length && typescriptVersion < 7) return typeErrorsIn(this.path('tsconfig.json'));
    const { stdout, stderr } = this.node(join(typescript, 'bin/tsc'), ...(args.length ? args : ['--noEmit']));
    return stdout + stderr;
  }

  /** A minified bundle keeps no name, so whatever works in it owes nothing to the source text. */
  bundle(entry = 'src/main.ts', { minify = true } = {}) {
    const options = { bundle: true, minify, write: false, platform: 'node', target: 'es2022' } as const;
    return buildSync({ ...options, entryPoints: [entry], absWorkingDir: this.folder, logLevel: 'silent' })
      .outputFiles[0]!.text;
  }

  /** What the bundle prints. */
  run(entry?: string, options = {}) {
    const { stdout, stderr } = this.write({ '.bundle.cjs': this.bundle(entry, options) }).node('.bundle.cjs');
    expect(stderr).to.equal('');
    return stdout.trim();
  }

  /** The lists that the wiring file gives a class or factory, on one line; `undefined` if it gives none. */
  entryOf(name: string, file = 'src/tenon.wiring.ts') {
    return this.#fieldsOf(name, file)?.replace(/(^|, )names: .*/, '') || undefined;
  }

  namesOf(name: string) {
    return /names: \{ (.*) \}/.exec(this.#fieldsOf(name, 'src/tenon.wiring.ts') ?? '')?.[1];
  }

  #fieldsOf(name: string, file: string) {
    const [, ...entries] = this.read(file)
      .split('\n  ];')[0]!
      .split(/\n {4}wire(?:Factory)?\(/);
    return entries
      .find((entry) => entry.startsWith(`${name}).to(`))
      ?.replace(/\s+/g, ' ')
      .replace(/ as (Dependency|Service)<.*?>/g, '')
      .replace(/\[ /g, '[')
      .replace(/, \]/g, ']')
      .replace(/, \}/g, ' }')
      .replace(/^.*?\{ |,? \}\),$/g, '');
  }

  /** The identity of each token, by its name. */
  tokens(file = 'src/tenon.tokens.ts') {
    const declarations = this.read(file).matchAll(/export const (\S+): .*Symbol\.for\(\s*.(.*)['"],?\s*\);/g);
    return Object.fromEntries([...declarations].map(([, name, identity]) => [name, identity]));
  }
}

export function tsconfig(options = {}, rest = {}) {
  const usual = { target: 'es2022', module: 'nodenext', lib: ['es2022'], types: [], skipLibCheck: true, ...strictest };
  return { compilerOptions: { ...usual, ...options }, ...rest };
}

/** A main.ts with a `builder` that uses `autowire`. */
export function main(imports: string, body: string) {
  return `import { ContainerBuilder } from 'tenon-di';
import { autowire } from './tenon.wiring.js';
${imports}
declare const console: { log(...values: unknown[]): void };
const builder = new ContainerBuilder().registerModule(autowire);
${body}
`;
}
