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

/** `npm run check:generate` runs these specs again with the other versions of TypeScript. */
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
  const options = { bundle: true, platform: 'node', external: ['typescript'], tsconfigRaw: {} } as const;
  buildSync({ ...options, entryPoints: ['lib/entries/index.ts'], format: 'cjs', outfile: join(tenon, 'index.js') });
  buildSync({ ...options, entryPoints: ['lib/entries/cli.ts'], format: 'esm', outfile: join(tenon, 'main.mjs') });
  const emit = { declaration: true, emitDeclarationOnly: true, noCheck: true, strict: true, types: [] };
  const paths = { module: ts.ModuleKind.NodeNext, rootDir: resolve('lib'), outDir: tenon };
  ts.createProgram([resolve('lib/entries/index.ts')], { ...emit, ...paths }).emit();
  fs.writeFileSync(
    join(tenon, 'package.json'),
    '{ "name": "tenon-di", "main": "index.js", "types": "entries/index.d.ts" }',
  );
  fs.symlinkSync(typescript, join(folder, 'node_modules/typescript'), 'junction');
  return folder;
}

const libraryFiles = new Map<string, ts.SourceFile | undefined>();

/** `tsc --noEmit` in this process, which saves loading the compiler and parsing its library for each project. */
function typeErrorsIn(configPath: string) {
  const compiler: typeof ts = require(typescript);
  const configHost = { ...compiler.sys, onUnRecoverableConfigFileDiagnostic: () => expect.fail('No config was read.') };
  const config = compiler.getParsedCommandLineOfConfigFile(configPath, { noEmit: true }, configHost)!;
  const host = { ...compiler.createCompilerHost(config.options), getCurrentDirectory: () => dirname(configPath) };
  const { getSourceFile } = host;
  host.getSourceFile = (path, settings) => {
    if (!/\/lib\.[\w.]+\.d\.ts$/.test(path)) return getSourceFile(path, settings);
    if (!libraryFiles.has(path)) libraryFiles.set(path, getSourceFile(path, settings));
    return libraryFiles.get(path);
  };
  const { fileNames: rootNames, options, projectReferences, errors } = config;
  const program = compiler.createProgram({ rootNames, options, projectReferences, host });
  return compiler.formatDiagnostics([...errors, ...compiler.getPreEmitDiagnostics(program)], host);
}

export class TestProject {
  readonly folder = fs.mkdtempSync(join((home ??= installTenon()), 'project '));
  readonly command = join(home!, 'node_modules/tenon-di/main.mjs');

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
  bundle(entry = 'src/main.ts') {
    const options = { bundle: true, minify: true, write: false, platform: 'node', target: 'es2022' } as const;
    return buildSync({ ...options, entryPoints: [entry], absWorkingDir: this.folder, logLevel: 'silent' })
      .outputFiles[0]!.text;
  }

  /** What the bundle prints. */
  run(entry?: string) {
    const { stdout, stderr } = this.write({ '.bundle.cjs': this.bundle(entry) }).node('.bundle.cjs');
    expect(stderr).to.equal('');
    return stdout.trim();
  }

  /** What the wiring file says of a class, on one line; `undefined` if it says nothing. */
  entryOf(name: string, file = 'src/tenon.wiring.ts') {
    const [, ...entries] = this.read(file).split('\n  ];')[0]!.split('\n    wire(');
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
