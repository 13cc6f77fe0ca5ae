import { rmSync, symlinkSync, mkdirSync } from 'node:fs';
import { expect } from 'chai';
import { main, TestProject, tsconfig } from './support/workspace.js';

const importing = (names: string) => `import { ${names} } from './tenon.tokens.js';`;

describe('tenon generate: tokens [compiler]', () => {
  it('works at the first run, though parameters take their types from the tokens file', async () => {
    const project = await new TestProject({
      'src/types.ts': 'export interface User { id: 1 } export interface Repository<T> { all(): T[] }',
      'src/a.ts': `${importing('RepositoryOfUser, User')} import type { Repository } from './types.js';
        export class A { constructor(a: RepositoryOfUser, b: Repository<User>[]) {} }`,
      'src/main.ts': main("import { A } from './a.js';", 'builder.register(A);'),
    }).generate();
    expect(project.entryOf('A')).to.equal(
      "dependencies: [parameter('a', RepositoryOfUser), parameter('b', all(RepositoryOfUser))]",
    );
    expect(await project.tryGenerate({ mode: 'check' })).to.include({ status: 0 });
  });

  it('makes a token for whatever the project imports from the tokens file, and drops it afterwards', async () => {
    const project = await new TestProject({
      'node_modules/logs/package.json': { name: 'logs' },
      'node_modules/logs/index.d.ts': 'export interface Logger { info(): void }',
      'src/types.ts': `import type { Logger } from 'logs';
        export interface IClock {} export interface IZone {} export interface IShared {} export interface Order {}
        export interface Pair<A, B> { a: A; b: B } export type Texts = Pair<string, string>;`,
      'src/barrel.ts': "export * from './tenon.tokens.js'; export const other = 1;",
      'src/main.ts': `${importing('IClock, Logger, PairOfOrderAndIClock, Texts')}
        import * as tokens from './tenon.tokens.js'; import { IShared, other } from './barrel.js'; tokens.IZone;`,
    }).generate();
    expect(project.tokens()).to.deep.equal({
      IClock: 'tenon:shop:types#IClock',
      IShared: 'tenon:shop:types#IShared',
      IZone: 'tenon:shop:types#IZone',
      Logger: 'tenon:logs#Logger',
      PairOfOrderAndIClock: 'tenon:shop:types#Pair<Order, IClock>',
      Texts: 'tenon:shop:types#Pair<string, string>',
    });
    expect(project.compile()).to.equal('');
    await project.write({ 'src/main.ts': importing('IClock') }).generate();
    expect(project.tokens()).to.have.keys('IClock');
  });

  it('gives an imported alias the token that a parameter of that type gets, however the type is computed', async () => {
    const project = await new TestProject({
      'src/types.ts': `export const defaults = { port: 1 }; export type Config = typeof defaults;
        export type Row = ReturnType<() => { id: string }>; export interface Store<T> { get(): T } export type Rows = Store<Row>;`,
      'src/main.ts': importing('Config, Rows'),
    }).generate();
    expect(project.tokens()).to.deep.equal({ Config: 'tenon:shop:types#Config', Rows: 'tenon:shop:types#Store<Row>' });
  });

  it('makes an alias of a class a service of its own once its token is imported', async () => {
    const project = await new TestProject({
      'src/a.ts': `export class Client<Schema> { constructor(readonly url: string) {} schema?: Schema; }
        export type Db = Client<any>;
        export class Orders { constructor(readonly db: Db, readonly plain: Client<any>) {} }`,
      'src/main.ts': main(
        `import { Client, Orders } from './a.js'; ${importing('Db')}`,
        `builder.registerInstance(new Client('db')).as(Db);
        builder.registerInstance(new Client('plain'));
        builder.register(Orders);
        const { db, plain } = builder.build({ warnings: 'throw' }).resolve(Orders);
        console.log(db.url, plain.url);`,
      ),
    }).generate();
    expect([project.run(), project.compile()]).to.deep.equal(['db plain', '']);
    expect(await project.tryGenerate({ mode: 'check' })).to.include({ status: 0 });
  });

  it('follows an alias that comes to mean another type', async () => {
    const project = await new TestProject({
      'src/types.ts': 'export interface One { a: 1 } export interface Two { b: 2 } export type Chosen = One;',
      'src/main.ts': main(importing('Chosen'), 'export class A { constructor(a: Chosen) {} } builder.register(A);'),
    }).generate();
    await project.edit('src/types.ts', '= One', '= Two').generate();
    expect(project.tokens()).to.deep.equal({ Chosen: 'tenon:shop:types#Two' });
  });

  it('refuses a name that it can make no token for, and says what to import', async () => {
    const project = new TestProject({
      'src/types.ts': `import { token } from 'tenon-di'; export class Db {} export interface IOrders {}
        export interface IOwn {} export const IOwn = token<IOwn>('IOwn'); export interface Box<T> { item: T }
        export type Boxes<T> = Box<T[]>;`,
      'src/main.ts': importing('Db, IOrdrs, IOwn, Boxes'),
    });
    const { status, errors } = await project.tryGenerate();
    expect(status).to.equal(1);
    for (const part of [
      'Db needs no generated',
      'IOwn needs no generated',
      'Did you mean "IOrders"?',
      'made for Boxes',
    ]) {
      expect(errors).to.include(part);
    }
    await project
      .write({ 'src/main.ts': `${importing('IOrders, BoxOfDb')} import { Db, IOwn } from './types.js';` })
      .generate();
    expect(project.compile()).to.equal('');
  });

  it('refuses a token for an alias whose parameters would never get it, until one is written by hand', async () => {
    const project = new TestProject({
      'src/a.ts': `export interface IPlugin { name: string } export type Plugins = IPlugin[]; export type Port = number;
        export class Host { constructor(readonly plugins: Plugins, readonly port: Port = 80) {} }`,
      'src/main.ts': main(
        "import { Host } from './a.js'; import { Plugins, Port } from './tenon.tokens.js';",
        `builder.registerInstance([{ name: 'tax' }]).as(Plugins);
        builder.registerInstance(8080).as(Port);
        builder.register(Host);
        console.log(JSON.stringify(builder.build().resolve(Host)));`,
      ),
    });
    const advised = [...(await project.tryGenerate()).errors.matchAll(/beside the alias: (.*)/g)].map(
      ([, code]) => code,
    );
    expect(advised).to.have.length(2);
    project.edit('src/a.ts', /^/, `import { token } from 'tenon-di'; ${advised.join(' ')}`);
    await project.edit('src/main.ts', './tenon.tokens.js', './a.js').generate();
    expect([project.run(), project.compile()]).to.deep.equal(['{"plugins":[{"name":"tax"}],"port":8080}', '']);
  });

  it('says so where a collection would stay empty, since its hand-written token has another name', async () => {
    const project = new TestProject({
      'src/rules.ts': `import { token } from 'tenon-di';
        export interface Rule { ok: boolean } export const RULE = token<Rule>('rule');
        export class Checker { constructor(readonly rules: Rule[]) {} }`,
      'src/main.ts': main(
        "import { Checker, RULE } from './rules.js';",
        'builder.registerInstance({ ok: true }).as(RULE); builder.register(Checker);',
      ),
    });
    expect((await project.tryGenerate()).errors).to.include(
      'rules.ts:2: Note: Parameters of type Rule get the generated',
    );
    await project.edit('src/rules.ts', 'RULE', 'Rule').edit('src/main.ts', /RULE/g, 'Rule').generate();
  });

  describe('of one name', () => {
    const feature = (name: string) => `export interface Config { value: string }
      export class ${name} { constructor(readonly config: Config) {} }`;
    const mainWith = (names: string, classes: string[], body = '') =>
      main(
        importing(names) +
          classes.map((name) => `import { ${name} } from './${name.toLowerCase()}/config.js';`).join(''),
        classes.map((name) => `builder.register(${name});`).join('') + body,
      );
    const files = { 'src/web/config.ts': feature('Web'), 'src/mail/config.ts': feature('Mail') };
    const both = { Config: 'tenon:shop:web/config#Config', MailConfig: 'tenon:shop:mail/config#Config' };

    it('leaves the name with the first, and gives the second a longer one', async () => {
      const project = await new TestProject({ ...files, 'src/main.ts': mainWith('Config', ['Web']) }).generate();
      await project.write({ 'src/main.ts': mainWith('Config', ['Mail', 'Web']) }).generate();
      expect(project.tokens()).to.deep.equal(both);

      const body = `builder.registerInstance({ value: 'web' }).as(Config);
        builder.registerInstance({ value: 'mail' }).as(MailConfig);
        const container = builder.build();
        console.log(container.resolve(Web).config.value, container.resolve(Mail).config.value);`;
      await project.write({ 'src/main.ts': mainWith('Config, MailConfig', ['Mail', 'Web'], body) }).generate();
      expect([project.run(), project.compile()]).to.deep.equal(['web mail', '']);
    });

    it('leaves it there when only the second is still a parameter, and when the first moves', async () => {
      const project = await new TestProject({ ...files, 'src/main.ts': mainWith('Config', ['Web']) }).generate();
      await project.write({ 'src/main.ts': mainWith('Config', ['Mail']) }).generate();
      expect(project.tokens()).to.deep.equal(both);
      rmSync(project.path('src/web'), { recursive: true });
      await project.write({ 'src/site.ts': feature('Web') }).generate();
      expect(project.tokens()).to.deep.equal({ ...both, Config: 'tenon:shop:site#Config' });
    });

    it('does not guess between two that arrive together', async () => {
      const project = new TestProject({ ...files, 'src/main.ts': mainWith('Config', ['Mail', 'Web']) });
      const { status, errors } = await project.tryGenerate();
      expect(status).to.equal(1);
      expect(errors).to.include('Import MailConfig for the one in shop:mail/config, or WebConfig for');
      await project.write({ 'src/main.ts': mainWith('WebConfig', ['Mail', 'Web']) }).generate();
      expect(project.tokens()).to.deep.equal({ WebConfig: both.Config, MailConfig: both.MailConfig });
    });
  });

  describe('across packages', () => {
    const ports = 'export interface IClock { now(): number } export interface Store<T> { get(): T }';
    const uses = (from: string) => `import type { IClock, Store } from '${from}';
      export class Job { constructor(readonly clock: IClock, readonly store: Store<IClock>) {} }`;
    const library = (manifest: object, entry: Record<string, string>) =>
      new TestProject(
        {
          'package.json': { name: '@acme/core', type: 'module', ...manifest },
          'src/time/ports.ts': ports,
          'src/job.ts': uses('./time/ports.js'),
          'src/main.ts': main("import { Job } from './job.js';", 'builder.register(Job); export default builder;'),
          ...entry,
        },
        { declaration: true, rootDir: 'src', outDir: 'dist' },
      );
    const application = (from: string, files = {}) =>
      new TestProject({
        'src/job.ts': uses(from),
        'src/main.ts': main("import { Job } from './job.js';", 'builder.register(Job);'),
        ...files,
      });
    const install = (app: TestProject, core: TestProject) => {
      mkdirSync(app.path('node_modules/@acme'), { recursive: true });
      symlinkSync(core.folder, app.path('node_modules/@acme/core'), 'junction');
      return app;
    };
    const index = {
      'src/index.ts':
        "export type * from './time/ports.js'; export { default } from './main.js'; export * from './job.js';",
    };

    it('gives one service to a package that sees the source and one that sees its declarations', async () => {
      const core = await library({ exports: './dist/index.js' }, index).generate();
      expect(core.compile('--build')).to.equal('');
      const app = new TestProject({
        'src/main.ts': `import builder, { Job, type IClock as Clock, type Store } from '@acme/core'; ${importing('IClock, StoreOfIClock')}
          declare const console: { log(value: unknown): void };
          builder.registerInstance({ now: () => 7 }).as(IClock);
          builder.registerFactory([IClock], (clock) => ({ get: () => clock })).as(StoreOfIClock);
          console.log(builder.build().resolve(Job).store.get().now());`,
      });
      await install(app, core).generate();
      expect([app.run(), app.compile()]).to.deep.equal(['7', '']);
    });

    it('agrees with declarations that were bundled and renamed, in either module format', async () => {
      const exports = { '.': { import: './dist/index.js', require: './dist/index.cjs' }, './time': './dist/time.js' };
      const core = await library({ exports }, index).generate();
      const bundled = `${ports.replaceAll('export ', '').replace('IClock', 'IClock$1')} export type { IClock$1 as IClock, Store };`;
      const installed = {
        'node_modules/@acme/core/package.json': core.read('package.json'),
        'node_modules/@acme/core/dist/chunk-x1.d.ts': bundled,
        'node_modules/@acme/core/dist/index.d.ts': "export * from './chunk-x1.js';",
        'node_modules/@acme/core/dist/time.d.ts': "export * from './chunk-x1.js';",
        'node_modules/@acme/core/dist/index.d.cts': bundled,
      };
      const asCommonJs = {
        ...installed,
        'package.json': {},
        'tsconfig.json': tsconfig({ verbatimModuleSyntax: false }),
      };
      expect(core.tokens()).to.include({ IClock: 'tenon:@acme/core#IClock' });
      for (const app of [application('@acme/core/time', installed), application('@acme/core', asCommonJs)]) {
        expect((await app.generate()).tokens()).to.deep.equal(core.tokens());
      }
    });

    it('agrees on a type that is imported by its path', async () => {
      const core = await library({}, {}).generate();
      expect(core.compile('--build')).to.equal('');
      const app = await install(application('@acme/core/dist/time/ports.js'), core).generate();
      expect(app.tokens()).to.deep.equal(core.tokens()).and.include({ IClock: 'tenon:@acme/core:time/ports#IClock' });
    });

    it('agrees with a project that it refers to, built or not, and imports it as the project does', async () => {
      const app = application('../core/src/time/ports.js', {
        'core/package.json': { name: '@acme/core', type: 'module' },
        'core/tsconfig.json': tsconfig({ composite: true, rootDir: 'src', outDir: 'dist' }),
        'core/src/time/ports.ts': ports,
        'tsconfig.json': tsconfig({}, { include: ['src'], references: [{ path: 'core' }] }),
      });
      expect((await app.generate()).tokens()).to.include({ IClock: 'tenon:@acme/core:time/ports#IClock' });
      expect(app.read('src/tenon.tokens.ts')).to.include("from '../core/src/time/ports.js'");
      const unbuilt = app.read('src/tenon.tokens.ts');
      expect(app.compile('--build', 'core')).to.equal('');
      expect((await app.generate()).read('src/tenon.tokens.ts')).to.equal(unbuilt);
    });

    it("wires an optional parameter of a workspace package's class, or says what to export", async () => {
      const core = new TestProject({
        'package.json': { name: '@acme/core', type: 'module', exports: './dist/index.js' },
        'dist/ports/clock.d.ts': 'export interface IClock { now(): number }',
        'dist/index.d.ts': `import type { IClock } from './ports/clock.js';
          export declare class Job { constructor(clock?: IClock); }`,
      });
      const app = new TestProject({
        'src/main.ts': main("import { Job } from '@acme/core';", 'builder.register(Job);'),
      });
      expect((await install(app, core).tryGenerate()).errors).to.include('IClock cannot be imported from @acme/core');
      const exports = { '.': './dist/index.js', './ports/*': './dist/ports/*.js' };
      core.write({ 'package.json': { name: '@acme/core', type: 'module', exports } });
      expect((await app.generate()).tokens()).to.deep.equal({ IClock: 'tenon:@acme/core:ports/clock#IClock' });
      expect(app.compile()).to.equal('');
    });

    it("uses a library's own tokens, classes and namespaces", async () => {
      const project = await new TestProject({
        'node_modules/kit/package.json': { name: 'kit', exports: './index.js' },
        'node_modules/kit/index.d.ts': `import type { Token } from 'tenon-di';
          import type { Wire } from 'wires';
          export interface IQueue { size: number } export declare const IQueue: Token<IQueue>;
          interface Options<T> { hidden: T }
          export declare class Emitter<T = never> { constructor(options?: Options<T>); }
          export declare class Socket { constructor(wire: Wire); }
          export interface Client { get(): void } export declare const Client: new () => Client;
          export {};`,
        'node_modules/wires/package.json': { name: 'wires' },
        'node_modules/wires/index.d.ts': 'export interface Wire { length: number }',
        'node_modules/@types/old/package.json': { name: '@types/old' },
        'node_modules/@types/old/index.d.ts':
          'declare class Old { old: 1 } declare namespace Old { interface Row { a: 1 } } export = Old;',
        'src/ambient.d.ts':
          "declare module 'node:thing' { export interface Thing { b: 1 } } interface Everywhere { c: 1 }",
        'src/main.ts': main(
          "import { Emitter, Socket, type Client, type IQueue } from 'kit'; import Old from 'old'; import type { Thing } from 'node:thing';",
          `export class Bus extends Emitter {}
          export class A { constructor(a: IQueue, b: Client, c: Old, d: Old.Row, e: Thing, f: Everywhere, g: Emitter) {} }
          builder.registerTypes([A, Bus, Socket]);`,
        ),
      }).generate();
      expect(
        project
          .entryOf('A')!
          .match(/\w+(?=\))/g)!
          .join(),
      ).to.equal('IQueue,Client,Old,Row,Thing,Everywhere,Emitter');
      expect(project.entryOf('Bus')).to.equal("dependencies: [optional(parameter('options'))]");
      expect(project.tokens()).to.deep.equal({
        Everywhere: 'tenon:#Everywhere',
        Row: 'tenon:old#Row',
        Thing: 'tenon:thing#Thing',
        Wire: 'tenon:wires#Wire',
      });
      expect(project.compile()).to.equal('');
    });

    it('refuses a type that its package keeps to itself, until the package exports it', async () => {
      const project = new TestProject({
        'node_modules/kit/package.json': { name: 'kit' },
        'node_modules/kit/index.d.ts':
          'interface Inner {} export declare class Kit { constructor(inner: Inner); } export {};',
        'src/main.ts': main("import { Kit } from 'kit';", 'builder.register(Kit);'),
      });
      expect((await project.tryGenerate()).errors)
        .to.include('main.ts:6')
        .and.include('Inner cannot be imported from kit');
      await project.edit('node_modules/kit/index.d.ts', 'interface', 'export interface').generate();
    });
  });
});
