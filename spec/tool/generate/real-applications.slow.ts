import { expect } from 'chai';
import { pathIn } from '../../../lib/tool/generate/paths.js';
import { main, TestProject } from './support/workspace.js';

describe('tenon generate: what real applications hold [compiler]', () => {
  it("notes another container's decorator, with the call that says the same", async () => {
    const project = new TestProject(
      {
        'node_modules/tsyringe/package.json': { name: 'tsyringe', type: 'module', main: 'index.js' },
        'node_modules/tsyringe/index.js': 'export const inject = () => () => {};',
        'node_modules/tsyringe/index.d.ts': 'export function inject(token: unknown): (...args: any[]) => void;',
        'src/a.ts': `import { inject } from 'tsyringe';
          export class Db { constructor(readonly url: string) {} }
          export class Plain { constructor(@inject(Db) a: Db, @inject('Db') b: Db) {} }
          export class Reports { @inject(Db) log!: Db; constructor(@inject('replica') readonly db: Db) {} }`,
        'src/main.ts': main(
          "import { keyed } from 'tenon-di'; import { Db, Plain, Reports } from './a.js';",
          `builder.registerInstance(new Db('primary'));
          builder.registerInstance(new Db('replica')).keyed(Db, 'replica');
          builder.register(Plain);
          builder.register(Reports);
          const { db, log } = builder.build({ warnings: 'throw' }).resolve(Reports);
          console.log(db.url, log.url);`,
        ),
      },
      { experimentalDecorators: true },
    );
    const { status, errors } = await project.tryGenerate();
    const advised = errors.match(/\.with\w+\(.*\)/g)!;
    expect([status, advised]).to.deep.equal([
      0,
      [".withParameter('db', keyed(Db, 'replica'))", ".withProperty('log', Db)"],
    ]);
    expect(errors).to.include("a.ts:4: Note: Tenon does not read @inject('replica')");
    await project.edit('src/main.ts', 'register(Reports)', `$&${advised.join('')}`).generate();
    expect(project.run()).to.equal('replica primary');
  });

  it('notes an array that stays empty though a registered class fits it', async () => {
    const project = new TestProject({
      'src/a.ts': `import type { Lazy } from 'tenon-di';
        export interface Rule { test(): boolean } export interface AgeRule extends Rule {} export interface Hook { fire(): void }
        export abstract class Step { abstract walk(): void; }
        export class Adult implements AgeRule { test() { return true; } }
        export class First extends Step { walk() {} }
        export class Checker { constructor(readonly rules: Rule[], readonly steps: Lazy<Step>[], readonly hooks: Hook[]) {} }`,
      'src/main.ts': main(
        "import { all } from 'tenon-di'; import { Adult, Checker, First, Step } from './a.js'; import { Rule } from './tenon.tokens.js';",
        `builder.register(Adult).asImplementedInterfaces();
        builder.register(First, []);
        builder.register(Checker);
        const container = builder.build({ warnings: 'throw' });
        console.log(container.resolve(all(Rule)).length, container.resolve(Checker).steps.length);`,
      ),
    });
    const notes = (await project.tryGenerate()).errors.match(/main\.ts:\d+: Note: .* takes/g);
    expect(notes).to.deep.equal([
      'main.ts:6: Note: Adult fits the array of Rule that Checker takes',
      'main.ts:7: Note: First fits the array of Step that Checker takes',
    ]);
    await project
      .edit('src/main.ts', '(Adult)', '$&.as(Rule)')
      .edit('src/main.ts', '(First, [])', '$&.as(Step)')
      .generate();
    expect(project.run()).to.equal('1 1');
  });

  it('notes an array of every handler that stays empty, and a token written by hand that it would lack', async () => {
    const project = new TestProject({
      'src/a.ts': `import { token } from 'tenon-di'; export interface Handler<C> { handle(command: C): void }
        export const DATES = token<Handler<Date>>('dates');
        export class Dates implements Handler<Date> { handle() {} } export class Bus { constructor(readonly all: Handler<any>[]) {} }`,
      'src/main.ts': main(
        "import { Bus, Dates, DATES } from './a.js';",
        'builder.register(Dates).as(DATES); builder.register(Bus); console.log(builder.build().resolve(Bus).all.length);',
      ),
    });
    expect((await project.tryGenerate()).errors)
      .to.include('a.ts:2: Note: DATES is a token written by hand')
      .and.include('Note: Dates fits the array of any Handler that Bus takes');
    project.edit('src/a.ts', /export const DATES.*/, '').edit('src/main.ts', ', DATES', '');
    await project.edit('src/main.ts', 'as(DATES)', 'asImplementedInterfaces()').generate();
    expect(project.run()).to.equal('1');
  });

  it('names the type that keeps asImplementedInterfaces() from exposing a class', async () => {
    const project = new TestProject({
      'src/a.ts': `export interface UseCase<R> { run(): R } interface Result { ok: true } interface Own { own: 1 }
        export class Pay implements UseCase<Result> { run() { return { ok: true as const }; } }
        export class Shy implements Own { own = 1 as const; }`,
      'src/main.ts': main(
        "import { Pay, Shy } from './a.js';",
        'builder.register(Pay).asImplementedInterfaces(); builder.register(Shy).asImplementedInterfaces();',
      ),
    });
    expect((await project.tryGenerate()).errors)
      .to.include(
        'a.ts:2: Note: asImplementedInterfaces() does not expose Pay as UseCase<Result>: Result is not exported',
      )
      .and.include('Shy as Own: Own is not exported');
    await project.edit('src/a.ts', /interface (Result|Own)/g, 'export $&').generate();
    expect(project.entryOf('Pay')).to.include('interfaces: [UseCaseOfResult]');
  });

  it('takes what comes from an installed package with no types for any, but waits for one that is not built', async () => {
    const project = await new TestProject({
      'node_modules/old/package.json': { name: 'old', main: 'lib/old' },
      'node_modules/old/lib/old.js': '',
      'src/barrel.ts': "export { Pool } from 'old';",
      'src/a.ts': `import type { Client } from 'old'; import * as old from 'old'; import type { Pool } from './barrel.js';
        type Alias = Client | undefined;
        export class A implements Client { constructor(a: Client, b: old.Row, c: Pool, d: Client | old.Row, e: Alias, f: import('old').Row, g: Client[]) {} }
        export class B extends old.Base {}`,
      'src/main.ts': main("import { A, B } from './a.js';", 'builder.registerTypes([A, B]);'),
    }).generate();
    expect(project.entryOf('A')).to.equal(
      `dependencies: [${[...'abcdefg'].map((name) => `parameter('${name}')`).join(', ')}]`,
    );
    expect(project.entryOf('B')).to.equal(undefined);
    project.write({ 'node_modules/old/package.json': { name: 'old', main: 'lib/old', types: 'lib/old.d.ts' } });
    expect((await project.tryGenerate()).errors).to.include('the compiler cannot find the type Client');
  });

  it("builds a library's class whose overloads include an empty one, and gives it no argument", async () => {
    const overloads = 'constructor(url: string, options: object); constructor(); count: number;';
    const project = await new TestProject({
      'node_modules/kit/package.json': { name: 'kit' },
      'node_modules/kit/index.d.ts': ['Redis', 'Queue', 'Base']
        .map((name) => `export class ${name} { ${overloads} }`)
        .join('\n'),
      'node_modules/kit/index.js': `const make = () => class { constructor(url, options) { this.count = arguments.length; } };
        exports.Redis = make(); exports.Queue = make(); exports.Base = make();`,
      'src/main.ts': main(
        "import { Base, Queue, Redis } from 'kit';",
        `export class Own extends Base {}
        builder.register(Redis); builder.register(Queue, []); builder.register(Own);
        const container = builder.build({ warnings: 'throw' });
        console.log([Redis, Queue, Own].map((each) => container.resolve(each).count).join());`,
      ),
    }).generate();
    expect([project.run(), project.compile()]).to.deep.equal(['0,0,0', '']);
  });

  it('follows @implements and @param in JavaScript', async () => {
    const project = await new TestProject(
      {
        'src/ports.ts': 'export interface Clock { now(): number } export interface Store<T> { get(): T }',
        'src/a.js': `/** @typedef {import('./ports.js').Clock} Clock */
          /** @implements {Clock} */ export class Fixed { now() { return 7; } }
          /** @template T @typedef {import('./ports.js').Store<T>} Store */
          /** @implements {Store<Clock>} */
          export class Clocks {
            /** @param {Clock} clock */ constructor(clock) { this.clock = clock; } get() { return this.clock; } }`,
        'src/main.ts': main(
          "import { Clocks, Fixed } from './a.js'; import { StoreOfClock } from './tenon.tokens.js';",
          `builder.registerTypes([Clocks, Fixed]).asImplementedInterfaces();
          console.log(builder.build({ warnings: 'throw' }).resolve(StoreOfClock).get().now());`,
        ),
      },
      { allowJs: true },
    ).generate();
    expect(project.run()).to.equal('7');
  });

  it('keeps a default number from a source, and warns of a subclass that takes over and of swapped parameters', async () => {
    const project = await new TestProject({
      'src/a.ts': `export interface Codec { name: string } export interface IOne { a: 1 } export interface ITwo { a: 1 }
        export class Plain implements Codec { name = 'plain'; } export class Url extends Plain {}
        export class Sender { constructor(codec: Codec, first?: IOne, second?: ITwo, readonly retries = 3) {} }`,
      'src/main.ts': main(
        "import { Plain, Sender, Url } from './a.js';",
        `builder.registerTypes([Plain, Url]).asImplementedInterfaces();
        builder.register(Sender);
        builder.registerSource((service, inner) => void (service === Number && inner.registerInstance(9).as(Number)));
        console.log(builder.inspect().warnings.map(({ code }) => code).sort().join(), builder.build({ warnings: 'ignore' }).resolve(Sender).retries);`,
      ),
    }).generate();
    project.edit('src/a.ts', 'first?: IOne, second?: ITwo', 'second?: ITwo, first?: IOne');
    expect(project.run('src/main.ts', { minify: false })).to.equal('inherited-service,misplaced-parameter 3');
  });

  // Only Windows has such paths, so no project here can show it.
  it('keeps both slashes of a network path', () => {
    expect([pathIn('//server/share', 'src', 'a.ts'), pathIn('/home', 'a.ts')]).to.deep.equal([
      '//server/share/src/a.ts',
      '/home/a.ts',
    ]);
  });
});
