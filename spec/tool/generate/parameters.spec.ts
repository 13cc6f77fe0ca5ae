import { expect } from 'chai';
import { main, TestProject } from './support/workspace.js';

const types = `
  import type { Factory } from 'tenon-di';
  import { token } from 'tenon-di';
  export class Db { kind = 'db'; }
  export abstract class Clock { abstract now(): number; }
  export class Box<T = string> { item?: T; }
  export interface IPlugin { name: string }
  export interface User { id: number }
  export interface Order { total: number }
  export interface Repository<T> { all(): T[] }
  export interface Pair<A, B = A> { both: [A, B] }
  export interface IWritten { written: true }
  export const IWritten = token<IWritten>('IWritten');
  export interface IApart { apart: true }
  export interface Schema { fields: number }
  export const Schema = { parse: 1 };
  export type Log = (line: string) => void;
  export type Now = () => Db;
  export type Mode = 'fast' | 'safe';
  export type Plan = 'free' | 'paid';
  export const Plan = token<Plan>('Plan');
  export type Tier = 'gold' | 'tin';
  export enum Level { Low, High }
  export type Port = number;
  export type Hosts = string[];
  export type Plugin2 = IPlugin;
  export type Plugins = readonly IPlugin[];
  export type MaybeLog = Log | undefined;
  export type Users = Repository<User>;
  export type RepositoryFor<T> = Repository<T>;
  export type Handler<T> = (item: T) => void;
  export type UserHandler = Handler<User>;
  export type MakeDb = Factory<Db>;
  export const defaults = { port: 1 };
  export type Config = typeof defaults;
  export type Row = ReturnType<() => { id: string }>;
  export type Inline = Repository<{ id: string }>;
  export type Tree = Tree[];
  export namespace Billing { export interface Invoices { count: number } }
  export default interface Fallback { fallback: true }
`;

/** Each is a constructor's parameter `x`, and what it gets; nothing where it gets only its name. */
const cases: [parameter: string, dependency?: string][] = [
  ['x: t.Db', 'Db'],
  ['x: t.Clock', 'Clock'],
  ['x: AppSetting', 'AppSetting'],
  ['x: Scope', 'Scope'],
  ['x: string', 'String'],
  ['x: number', 'Number'],
  ['x: boolean', 'Boolean'],
  ['x: t.Port', 'Number'],
  ['x: t.IWritten', 'IWritten'],
  ['x: Hidden', 'IWritten'],
  ['x: t.IApart', 'IApart'],
  ['x: t.Schema', 'Schema'],
  ['x: t.IPlugin', 'IPlugin'],
  ['x: Renamed', 'IPlugin'],
  ['x: t.Plugin2', 'IPlugin'],
  ["x: import('./types.js').IPlugin", 'IPlugin'],
  ['x: Readonly<t.IPlugin>', 'IPlugin'],
  ["x: { a: t.IPlugin }['a']", 'IPlugin'],
  ['x: t.Log', 'Log'],
  ['x: t.Now', 'Now'],
  ['x: t.Mode', 'Mode'],
  ['x: t.Level', 'Level'],
  ['x: t.Hosts', 'Hosts'],
  ['x: t.Config', 'Config'],
  ['x: t.Row', 'Row'],
  ['x: t.Inline', 'Inline'],
  ['x: t.Tree', 'Tree'],
  ['x: t.Billing.Invoices', 'Invoices'],
  ['x: t.default', 'Fallback'],
  ['x: t.Repository<t.User>', 'RepositoryOfUser'],
  ['x: t.Repository<t.Order>', 'RepositoryOfOrder'],
  ['x: t.Users', 'RepositoryOfUser'],
  ['x: t.RepositoryFor<t.User>', 'RepositoryOfUser'],
  ['x: t.Repository<t.Row>', 'RepositoryOfRow'],
  ['x: t.Repository<t.Repository<t.Db>>', 'RepositoryOfRepositoryOfDb'],
  ['x: t.Repository<t.User[]>', 'RepositoryOfArrayOfUser'],
  ['x: t.Repository<Date>', 'RepositoryOfDate'],
  ["x: t.Repository<'e-mail'>", 'RepositoryOfEMail'],
  ['x: t.Repository<true>', 'RepositoryOfTrue'],
  ['x: t.Repository<t.Level.Low>', 'RepositoryOfLow'],
  ['x: t.Repository<t.Mode>', 'RepositoryOfMode'],
  ['x: t.Repository<t.Log | undefined>', 'RepositoryOfLogOrUndefined'],
  ['x: t.Repository<t.MaybeLog>', 'RepositoryOfLogOrUndefined'],
  ['x: t.Repository<t.User | null>', 'RepositoryOfUserOrNull'],
  ['x: t.Repository<null | t.User>', 'RepositoryOfUserOrNull'],
  ['x: t.Pair<t.User, number>', 'PairOfUserAndNumber'],
  ['x: t.Pair<t.User>', 'PairOfUser'],
  ['x: t.Pair<t.User, t.User>', 'PairOfUser'],
  ['x: t.Handler<t.User>', 'HandlerOfUser'],
  ['x: t.UserHandler', 'HandlerOfUser'],
  ['x: t.Box', 'Box'],
  ['x: t.Box<t.User>', 'BoxOfUser'],
  ['x: t.IPlugin[]', 'all(IPlugin)'],
  ['x: readonly t.IPlugin[]', 'all(IPlugin)'],
  ['x: Array<t.Log>', 'all(Log)'],
  ['x: t.Config[]', 'all(Config)'],
  ['x: t.Plugins', 'all(IPlugin)'],
  ['x?: t.IPlugin[]', 'all(IPlugin)'],
  ['x?: t.Log', 'optional(Log)'],
  ['x?: t.Mode', 'optional(Mode)'],
  ['x?: t.Level', 'optional(Level)'],
  ['x?: boolean', 'optional(Boolean)'],
  ['x: t.Db | undefined', 'optional(Db)'],
  ['x: t.MaybeLog', 'optional(Log)'],
  ['x = new t.Db()', 'optional(Db)'],
  ['x = 3', 'optional(Number)'],
  ['x: t.Db | null = null', 'optional(Db)'],
  ['x?: null | t.Log', 'optional(Log)'],
  ['x: Lazy<t.Db>', 'lazy(Db)'],
  ['x: Lazy<t.IPlugin[]>', 'lazy(all(IPlugin))'],
  ['x: Lazy<t.Config>[]', 'all(lazy(Config))'],
  ['x?: Lazy<t.Db>', 'optional(lazy(Db))'],
  ['x: Factory<t.Db>', 'factory(Db)'],
  ['x: Factory<Owned<t.Db>, { id: string }>', 'factory(owned(Db))'],
  ['x: t.MakeDb', 'factory(Db)'],
  ['x: () => t.IPlugin', 'factory(IPlugin)'],
  ['x: Ambient<t.IPlugin>', 'ambient(IPlugin)'],
  ['x?: Ambient<t.IPlugin[]>', 'optional(ambient(all(IPlugin)))'],
  ['x: () => t.Plan', 'factory(Plan)'],
  ['x: () => t.Tier', 'factory(Tier)'],
  ['x: () => t.Mode'],
  ['x: Index<t.Repository<any>, string>', 'index(RepositoryOfAny)'],
  ['x: Index<t.Repository<any>[], string>', 'index(all(RepositoryOfAny))'],
  ['x: Lazy<t.Repository<any>>', 'lazy(RepositoryOfAny)'],
  ['x: AsyncIndex<t.IPlugin, t.Mode>', 'index(IPlugin)'],
  ['x: Index<t.IPlugin, t.Mode>', 'index(IPlugin)'],
  ['x: Meta<Lazy<t.IPlugin>>[]', 'all(meta(lazy(IPlugin)))'],
  [
    'x: { db: t.Db; log?: t.Log; tags?: string[] }',
    "fields({ db: Db, log: optional(Log), tags: optional(parameter('tags')) })",
  ],
  ["x: { 'a b': { db: t.Db } }", "fields({ 'a b': fields({ db: Db }) })"],
  ['x: { log?: t.Log } = {}', 'optional(fields({ log: optional(Log) }))'],
  ['x: { db: t.Db; since: Date | undefined }', "fields({ db: Db, since: optional(parameter('since')) })"],
  ['x: any'],
  ['x: unknown'],
  ['x: string[]'],
  ['x: t.Mode[]'],
  ['x: t.IPlugin[] = []'],
  ['x: [t.Db, t.Db]'],
  ['x: Date'],
  ['x: Map<string, t.Db>'],
  ['x: Promise<t.Db>'],
  ['x: Partial<t.User>'],
  ['x: t.Db | t.Log'],
  ['x: t.Db | null'],
  ["x: 'a' | 'b'"],
  ['x: () => number'],
  ['x: () => void'],
  ['x: (id: string) => t.Db'],
  ['x: { host: string; port: number }'],
  ['x: { db: t.Db; since: Date }', "fields({ db: Db, since: parameter('since') })"],
  ['x: { db: t.Db } = { db: new t.Db() }'],
];

describe('tenon generate: parameters [compiler]', () => {
  describe('by type', () => {
    let project: TestProject;

    before(async () => {
      project = await new TestProject({
        'src/types.ts': types,
        'src/barrel.ts': "export type * from './types.js';",
        'src/apart.ts': `import { token } from 'tenon-di'; import type * as t from './types.js';
          export const IApart = token<t.IApart>('IApart');`,
        'src/cases.ts': `import type { AppSetting, AsyncIndex, Factory, Index, Lazy, Meta, Owned, Scope } from 'tenon-di';
          import type { Ambient } from 'tenon-di/ambient';
          import type { IPlugin as Renamed, IWritten as Hidden } from './barrel.js';
          import * as t from './types.js';
          ${cases.map(([parameter], at) => `export class Case${at} { constructor(${parameter}) {} }`).join('\n')}`,
        'src/main.ts': main(
          "import * as cases from './cases.js'; import { Tier } from './tenon.tokens.js';",
          'builder.registerTypes(cases);',
        ),
      }).generate();
    });

    cases.forEach(([parameter, dependency], at) => {
      it(`gives (${parameter}) ${dependency ?? 'only its name'}`, () => {
        expect(project.entryOf(`Case${at}`)).to.equal(
          `dependencies: [parameter('x'${dependency ? `, ${dependency}` : ''})]`,
        );
      });
    });

    it('imports a token that was written by hand from the file that declares it', () => {
      expect(project.tokens()).not.to.have.any.keys('IWritten', 'IApart');
      expect(project.read('src/tenon.wiring.ts')).to.include("{ IApart } from './apart.js'").and.not.include('barrel');
    });

    it('imports only types into the tokens file', () => {
      expect(project.read('src/tenon.tokens.ts')).not.to.match(/^import (?!type)/m);
    });

    it('writes files that compile', () => expect(project.compile()).to.equal(''));
  });

  it('wires a program that runs in a minified bundle', async () => {
    const project = await new TestProject({
      'src/orders.ts': `import type { AppSetting, Factory } from 'tenon-di';
        export interface IPlugin { name: string }
        export class Tax implements IPlugin { name = 'tax'; }
        export class Gift implements IPlugin { name = 'gift'; }
        export class Job { constructor(readonly when: Date) {} }
        export class Mailer {
          text: string;
          constructor({ plugin, smtpHost, smtpUser }: { plugin: IPlugin; smtpHost: AppSetting; smtpUser?: AppSetting }) {
            this.text = [plugin.name, smtpHost.value, smtpUser].join();
          }
        }
        export class Orders {
          constructor(
            readonly plugins: IPlugin[], readonly ordersTable: AppSetting, readonly regions: string[], readonly title: string,
            readonly newJob: Factory<Job, { when: Date }>, readonly retries = 3, readonly tags = ['new'], readonly absent?: AppSetting,
          ) {}
        }`,
      'src/main.ts': main(
        "import { AppSettingsModule } from 'tenon-di'; import { Gift, Job, Mailer, Orders, Tax } from './orders.js';",
        `builder.registerModule(new AppSettingsModule({ ORDERS_TABLE: 'orders', SMTP_HOST: 'mail' }));
        builder.registerTypes([Tax, Gift]).asImplementedInterfaces();
        builder.register(Job);
        builder.register(Mailer);
        builder.register(Orders).withParameter('regions', ['eu']).withParameter('title', 'All');
        const container = builder.build({ warnings: 'throw' });
        const o = container.resolve(Orders);
        console.log(o.plugins.map(({ name }) => name).join(), o.ordersTable.value, o.regions[0], o.title, o.retries, o.tags[0], o.absent);
        console.log(+o.newJob({ when: new Date(5) }).when, container.resolve(Mailer).text);`,
      ),
    }).generate();
    expect(project.run()).to.equal('tax,gift orders eu All 3 new undefined\n5 gift,mail,');
    expect(project.compile()).to.equal('');
  });

  it('leaves an optional parameter undefined where its type names no service and nothing supplies it', async () => {
    const project = await new TestProject({
      'src/a.ts': `export class Search {
        constructor(readonly since: Date | undefined, readonly tags?: string[], readonly order?: 'up' | 'down') {} }
        export class Shared extends Search {}`,
      'src/main.ts': main(
        "import { Search, Shared } from './a.js';",
        `builder.register(Search).withParameter('order', 'up');
        builder.register(Shared).singleton();
        const container = builder.build({ warnings: 'throw' });
        const all = [container.resolve(Search), container.resolve(Search, { tags: ['a'] }), container.resolve(Shared)];
        console.log(JSON.stringify(all));`,
      ),
    }).generate();
    expect(project.run()).to.equal('[{"order":"up"},{"tags":["a"],"order":"up"},{}]');
    expect(project.compile()).to.equal('');
  });

  it('fills in the type arguments of an inherited constructor, and of inherited interfaces', async () => {
    const project = await new TestProject({
      'src/types.ts': types,
      'src/services.ts': `import type { Db, IPlugin, Repository, Row, User } from './types.js';
        abstract class Base<T, Extra> implements Repository<T> {
          constructor(items: Repository<T>, extras: Extra[], last?: T) {}
          all(): T[] { return []; }
        }
        class Middle<U> extends Base<U, IPlugin> {}
        const Stamped = <C extends new (...args: any[]) => object>(Class: C) => class extends Class { stamp = 1; };
        export class Rows extends Middle<Row> {}
        export class Users extends Stamped(Middle<User>) {}
        export class Own extends Middle<User> { constructor(db: Db) { super(null!, []); } }
        export class Failure extends Error {}
        export class Registry extends Map<string, Db> {}`,
      'src/main.ts': main(
        "import * as services from './services.js'; import { IPlugin } from './tenon.tokens.js';",
        "builder.registerTypes(services); builder.registerInstance({ name: 'tax' }).as(IPlugin);",
      ),
    }).generate();
    const listOf = (name) =>
      `dependencies: [parameter('items', RepositoryOf${name}), parameter('extras', all(IPlugin)), ` +
      `parameter('last', optional(${name}))], interfaces: [RepositoryOf${name}]`;
    expect(project.entryOf('Rows')).to.equal(listOf('Row'));
    expect(project.entryOf('Users')).to.equal(listOf('User'));
    expect(project.entryOf('Own')).to.equal("dependencies: [parameter('db', Db)], interfaces: [RepositoryOfUser]");
    expect([project.entryOf('Failure'), project.entryOf('Registry')]).to.deep.equal(
      Array(2).fill('requiredParameters: 0'),
    );
    expect(project.compile()).to.equal('');
  });

  it('reads optional parameters without strictNullChecks', async () => {
    const files = {
      'src/a.ts': 'export class Db {} export class A { constructor(a: Db | undefined, b?: Db) {} }',
      'src/main.ts': main("import { A } from './a.js';", 'builder.register(A);'),
    };
    const project = await new TestProject(files, { strict: false, exactOptionalPropertyTypes: false }).generate();
    expect(project.entryOf('A')).to.equal("dependencies: [parameter('a', optional(Db)), parameter('b', optional(Db))]");
    expect(project.compile()).to.equal('');
  });

  it('makes a stale list a compile error', async () => {
    const source = (changed: boolean) =>
      [
        'export interface IOne { one: 1 } export interface ITwo { two: 2 }',
        ...Object.entries({
          Added: ['a: IOne', 'a: IOne, b: ITwo'],
          AddedOptional: ['a: IOne', 'a: IOne, b?: ITwo'],
          First: ['', 'a: IOne'],
          Removed: ['a: IOne, b: ITwo', 'a: IOne'],
          Retyped: ['a: IOne', 'a: ITwo'],
          Required: ['a?: IOne', 'a: IOne'],
          Many: ['a: IOne', 'a: IOne[]'],
        }).map(([name, lists]) => `export class ${name} { constructor(${lists[+changed]}) {} }`),
        `export class Unlike ${changed ? '{}' : 'implements IOne { one = 1 as const; }'}`,
      ].join('\n');
    const project = await new TestProject({
      'src/a.ts': source(false),
      'src/main.ts': main("import * as all from './a.js';", 'builder.registerTypes(all);'),
    }).generate();
    const lines = project.read('src/tenon.wiring.ts').split('\n');
    const errors = project
      .write({ 'src/a.ts': source(true) })
      .compile()
      .matchAll(/tenon\.wiring\.ts\((\d+)/g);
    const blamed = [...errors].map(([, line]) => /wire\((\w+)/.exec(lines[Number(line) - 1]!)![1]);
    expect([...new Set(blamed)].join()).to.equal('Added,AddedOptional,First,Many,Removed,Required,Retyped,Unlike');
  });
});
