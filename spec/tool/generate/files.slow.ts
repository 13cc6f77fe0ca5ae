import { cpSync, lstatSync, readdirSync, renameSync, statSync, symlinkSync } from 'node:fs';
import { expect } from 'chai';
import { format } from 'prettier';
import { main, TestProject, tsconfig, typescriptVersion } from './support/workspace.js';

const generated = ['src/tenon.tokens.ts', 'src/tenon.wiring.ts'];

const shop = {
  'src/orders/sql.ts': 'export interface IOrders { a: 1 } export class Report { constructor(orders: IOrders) {} }',
  'src/main.ts': main("import { Report } from './orders/sql.js';", 'builder.register(Report);'),
};

describe('tenon generate: files', () => {
  const bundler = { module: 'esnext', moduleResolution: 'bundler' };
  const styles = {
    nodenext: [{}, './%.js'],
    bundler: [bundler, './%'],
    'bundler with extensions': [bundler, './%.js'],
    CommonJS: [{ module: 'commonjs', verbatimModuleSyntax: false }, './%'],
    '.ts extensions': [{ allowImportingTsExtensions: true }, './%.ts'],
    'path aliases': [{ ...bundler, paths: { '@/*': ['./src/*'] } }, '@/%'],
  } as const;
  for (const [title, [options, pattern]] of Object.entries(styles)) {
    it(`follows the import style of ${title}, under the strictest settings [compiler]`, async () => {
      const spell = (path: string) => pattern.replace('%', path);
      const newer = typescriptVersion >= 6 && {
        erasableSyntaxOnly: true,
        isolatedDeclarations: true,
        declaration: true,
      };
      const project = new TestProject(
        {
          'src/orders/sql.ts': shop['src/orders/sql.ts'].replace('orders:', '_orders:'),
          'src/orders/index.ts': `export * from '${spell(pattern.startsWith('@') ? 'orders/sql' : 'sql')}';`,
          'src/main.ts': `import { ContainerBuilder } from 'tenon-di';
            import { Report } from '${spell('orders/index')}'; import { autowire } from '${spell('tenon.wiring')}';
            new ContainerBuilder().registerModule(autowire).register(Report);`,
        },
        { ...options, ...newer, noUnusedLocals: true, noUnusedParameters: true },
      );
      const wiring = (await project.generate()).read('src/tenon.wiring.ts');
      expect(wiring)
        .to.include(`from '${spell('orders/sql')}'`)
        .and.include(`from '${spell('tenon.tokens')}'`);
      expect(project.compile()).to.equal('');
      expect(await project.tryGenerate({ mode: 'check' })).to.include({ status: 0 });
    });
  }

  it('writes .mts files for a project of .mts files, with its kind of quotes', async () => {
    const project = await new TestProject({
      'package.json': {},
      'src/orders/sql.mts': shop['src/orders/sql.ts'],
      'src/main.mts': shop['src/main.ts'].replaceAll('.js', '.mjs').replaceAll("'", '"'),
    }).generate();
    expect(project.read('src/tenon.wiring.mts')).to.include('from "./tenon.tokens.mjs"');
    expect(project.compile()).to.equal('');
  });

  it('writes files that compile for a project with no class yet', async () => {
    const project = await new TestProject({ 'src/main.ts': main('', 'console.log(!!builder.build());') }).generate();
    expect([project.compile(), project.run()]).to.deep.equal(['', 'true']);
  });

  it('keeps odd names as text, and names of its own apart from those of the user', async () => {
    const folder = "it's `${odd}`, 100%";
    const project = await new TestProject({
      'package.json': { name: "sh'op\n#*/", type: 'module' },
      [`src/${folder}/a.ts`]: `export interface Token { a: 1 } export interface Symbol { b: 1 } export interface Größe<T> { c: T }
        export class Map {} export class parameter {} export class Entry {} export class String { s = 1; }
        class Local {} export { Local as delete };
        export class wire {
          constructor(
            readonly $a: Token, readonly b: Symbol, readonly c: Größe<"');\\n\\u2028#\\\\">, readonly d: string, readonly e: String,
            readonly f: { __proto__: Map; "'}); //": parameter }, g: Entry, h: Local,
          ) {}
        }`,
      'src/main.ts': main(
        `import * as a from ${JSON.stringify(`./${folder}/a.js`)}; import * as t from './tenon.tokens.js';`,
        `builder.registerTypes(a);
        builder.registerInstance({ a: 1 }).as(t.Token);
        builder.registerInstance({ b: 1 }).as(t.Symbol);
        builder.registerInstance('text').as(String);
        console.log(builder.inspect().problems.map(({ path }) => path.at(-1)).join());`,
      ),
    }).generate();
    expect(project.compile()).to.equal('');
    expect(project.run()).to.equal('Größe<"\');\\n\u2028%23\\\\">');
  });

  it('gives each field of a long object a line of its own', async () => {
    const names = ['primary', 'replica', 'archive', 'reporting', 'analytics', 'billing', 'search', 'sessions'];
    const project = await new TestProject({
      'src/a.ts': `export class Database {}
        export class Wide { constructor(all: { ${names.map((name) => `${name}: Database`)} }) {} }`,
      'src/main.ts': main("import { Wide } from './a.js';", 'builder.register(Wide);'),
    }).generate();
    const lines = names.map((name) => `          ${name}: Database,\n`).join('');
    expect(project.read('src/tenon.wiring.ts')).to.include(`parameter('all', fields({\n${lines}        })),\n`);
    expect(project.compile()).to.equal('');
  });

  it('gives the same files whatever the order of the registrations', async () => {
    const projectWith = (order: string) =>
      new TestProject({
        'src/a.ts':
          'export interface I {} export interface J {} export class A implements J {} export class B implements I {}',
        'src/main.ts': main("import { A, B } from './a.js';", `builder.registerTypes([${order}]);`),
      }).generate();
    const [first, second] = [await projectWith('A, B'), await projectWith('B, A')];
    for (const name of generated) expect(first.read(name)).to.equal(second.read(name));
  });

  it('writes only its two files, and each only when it changes', async () => {
    const project = await new TestProject(shop).generate();
    expect(readdirSync(project.path('src'))).to.have.members([
      'main.ts',
      'orders',
      'tenon.tokens.ts',
      'tenon.wiring.ts',
    ]);
    const inodes = () => generated.map((name) => statSync(project.path(name)).ino);
    const before = inodes();
    expect((await project.tryGenerate()).output).to.include('up to date');
    expect(inodes()).to.deep.equal(before);
    await project.edit('src/orders/sql.ts', 'orders:', 'renamed:').generate();
    expect(inodes().map((inode, at) => inode === before[at])).to.deep.equal([true, false]);
  });

  it('takes files for fresh after a formatter, an import sorter and Windows have been at them', async () => {
    const project = await new TestProject(shop).generate();
    for (const name of generated) {
      const [header, ...lines] = project.read(name).split('\n');
      const imports = lines.splice(0, lines.indexOf('')).reverse();
      const options = { parser: 'typescript', printWidth: 30, semi: false, useTabs: true, endOfLine: 'crlf' } as const;
      project.write({ [name]: `\uFEFF${await format([header, ...imports, ...lines].join('\n'), options)}` });
    }
    expect(await project.tryGenerate({ mode: 'check' })).to.include({ status: 0 });
    await project.edit('src/orders/sql.ts', 'orders:', 'renamed:').generate();
    expect(project.read('src/tenon.wiring.ts'))
      .to.include('renamed')
      .and.not.match(/[^\r]\n/);
  });

  it('mends its files after a merge conflict, and keeps a symbolic link', async () => {
    const project = await new TestProject(shop).generate();
    const text = project.read('src/tenon.tokens.ts');
    project.write({ 'src/tenon.tokens.ts': `<<<<<<< ours\n${text}=======\n${text}>>>>>>> theirs\n` });
    renameSync(project.path('src/tenon.tokens.ts'), project.path('kept.txt'));
    symlinkSync(project.path('kept.txt'), project.path('src/tenon.tokens.ts'));
    expect((await project.generate()).read('kept.txt')).to.equal(text);
    expect(lstatSync(project.path('src/tenon.tokens.ts')).isSymbolicLink()).to.equal(true);
  });

  it('leaves its files alone while a source file does not parse [compiler]', async () => {
    const project = await new TestProject(shop).generate();
    const before = generated.map((name) => project.read(name));
    const { status, errors } = await project
      .edit('src/main.ts', 'builder.register(', '/* builder.register(')
      .tryGenerate();
    expect([status, generated.map((name) => project.read(name))]).to.deep.equal([1, before]);
    expect(errors).to.match(/main\.ts:\d+: '\*\/' expected/);
  });

  it('puts the files where the project imports them from', async () => {
    const project = new TestProject(shop).edit('src/main.ts', './tenon.wiring', './generated/di/tenon.wiring');
    expect((await project.generate()).has('src/generated/di/tenon.tokens.ts')).to.equal(true);
    expect(project.compile()).to.equal('');
  });

  it('finds that folder through a path alias, and asks for it where it cannot [compiler]', async () => {
    const aliased = new TestProject({
      ...shop,
      'config/base.json': tsconfig({ paths: { '@/*': ['../src/*'] } }),
      'tsconfig.json': { extends: './config/base.json' },
    }).edit('src/main.ts', './tenon.wiring', '@/di/tenon.wiring');
    expect((await aliased.generate()).has('src/di/tenon.wiring.ts')).to.equal(true);

    const mapped = new TestProject({ ...shop, 'package.json': { type: 'module', imports: { '#di/*': './src/di/*' } } });
    const { status, errors } = await mapped.edit('src/main.ts', './tenon.wiring', '#di/tenon.wiring').tryGenerate();
    expect([status, errors.includes('Choose their folder with --out')]).to.deep.equal([1, true]);
    expect((await mapped.generate({ out: 'src/di' })).compile()).to.equal('');
  });

  it('reaches the class of a CommonJS library through its default export, where the project does [compiler]', async () => {
    const project = await new TestProject({
      'node_modules/pg/package.json': { name: 'pg' },
      'node_modules/pg/index.d.ts': 'export class Pool { size: number }',
      'node_modules/pg/index.js': 'module.exports = (() => ({ Pool: class { size = 4; } }))();',
      'src/a.ts': "import type { Pool } from 'pg'; export class Orders { constructor(readonly pool: Pool) {} }",
      'src/main.ts': main(
        "import pg from 'pg'; import { Orders } from './a.js';",
        `builder.registerInstance(new pg.Pool());
        builder.register(Orders);
        console.log(builder.build().resolve(Orders).pool.size);`,
      ),
    }).generate();
    // A bundler would find the named export, so Node itself must run this.
    expect(project.compile('--outDir', 'dist', '--rootDir', 'src')).to.equal('');
    expect(project.node('dist/main.js')).to.include({ stdout: '4\n', stderr: '' });
  });

  it('leaves alone the files of a later format', async () => {
    const project = (await new TestProject(shop).generate()).edit('src/tenon.wiring.ts', '(format 1)', '(format 3)');
    const refusal = await project.tryGenerate().catch((error) => error.message);
    expect(refusal).to.include('was written by a later release of Tenon');
    expect(project.read('src/tenon.wiring.ts')).to.include('(format 3)');
  });

  it("keeps one entry point's classes out of the other's bundle", async () => {
    const entry = (name: string, other: string) => ({
      [`tsconfig.${name}.json`]: tsconfig({}, { files: [`src/${name}/main.ts`] }),
      [`src/${name}/own.ts`]: `import type { IOrders } from '../orders/sql.js';
        export class Own { only = 'only in ${name}'; constructor(readonly orders: IOrders) {} }`,
      [`src/${name}/main.ts`]: main(
        `import { Own } from './own.js'; import { shared } from '../shared.js'; import type {} from '../${other}/main.js';`,
        'builder.registerModule(shared).register(Own); console.log(builder.build().resolve(Own).only);',
      ),
    });
    const project = new TestProject({
      ...entry('web', 'worker'),
      ...entry('worker', 'web'),
      'src/orders/sql.ts': shop['src/orders/sql.ts'],
      'src/shared.ts': `import type { ContainerBuilder } from 'tenon-di'; import { IOrders } from './web/tenon.tokens.js';
        export const shared = (builder: ContainerBuilder) => void builder.registerInstance({ a: 1 }).as(IOrders);`,
    });
    expect(project.tenon('generate').stderr).to.include('several folders: src/web, src/worker');
    for (const name of ['web', 'worker'])
      await project.generate({ project: `tsconfig.${name}.json`, out: `src/${name}` });
    expect(project.bundle('src/worker/main.ts')).not.to.include('only in web');
    expect(project.bundle('src/web/main.ts')).not.to.include('only in worker');
    expect(project.run('src/worker/main.ts')).to.equal('only in worker');
  });

  // The fixture holds the files as 0.2.0 wrote them. Users have committed such files, so it must never be written anew.
  describe('of format 1, as 0.2.0 wrote them', () => {
    function fixture() {
      const project = new TestProject({});
      cpSync(new URL('fixtures/0.2.0', import.meta.url), project.folder, { recursive: true });
      return project;
    }

    it('still compile and run', () => {
      const project = fixture();
      expect([project.compile(), project.run()]).to.deep.equal([
        '',
        'orders of Ada: card, 2 plugins, 3 tries, web and mail',
      ]);
    });

    it("still count as fresh, so that an upgrade fails nobody's check", async () => {
      expect(await fixture().tryGenerate({ mode: 'check' })).to.include({ status: 0, errors: '' });
    });

    it('are stale once a parameter is renamed', async () => {
      const project = fixture().edit('src/orders.ts', /waits/g, 'pauses');
      expect(await project.tryGenerate({ mode: 'check' })).to.include({ status: 1 });
    });

    it('are recognised, and their tokens keep their names and identities', async () => {
      const project = fixture();
      const tokens = project.tokens();
      expect((await project.generate()).tokens()).to.deep.equal(tokens);
      expect(project.read('src/tenon.wiring.ts')).to.include('(format 1)').and.include('names: {');
    });
  });
});
