import { expect } from 'chai';
import { main, TestProject } from './support/workspace.js';

describe('tenon generate: classes [compiler]', () => {
  describe('that it finds', () => {
    // All have one shape, so their types alone cannot tell them apart.
    const covered = {
      Plain: 'builder.register(c.Plain);',
      Unlisted: 'builder.register(c.Unlisted, undefined);',
      Decorator: 'builder.registerDecorator(c.Db, c.Decorator);',
      Composite: 'builder.registerComposite(c.Db, c.Composite);',
      Mixin: "builder.register(c.Db).scoped().withMixin(c.Mixin, { prefer: 'host' });",
      Interceptor: 'builder.register(c.Db).interceptedBy((call) => call.proceed(), c.Interceptor);',
      MarkInterceptor: "builder.registerInterceptor(c.MarkInterceptor, attribute('Mark'));",
      InArray: 'builder.registerTypes([c.Plain, ...[c.InArray]] as const);',
      InObject:
        'const { InObject } = c; const group = { a: c.Plain, InObject }; builder.registerTypes(Object.values(group));',
      InLoop: 'for (const each of [c.Plain, c.InLoop]) builder.register(each);',
      InCallback: '[c.Plain, c.InCallback].forEach((each) => builder.register(each));',
      InBranch: 'const chosen = Math.random() ? c.Plain : c.InBranch; builder.register(chosen);',
      Fallback: 'builder.register((c.Plain as typeof c.Plain | undefined) ?? c.Fallback);',
      Assigned: 'let Store = c.Plain; if (Math.random()) Store = c.Assigned; builder.register(Store);',
      Pushed: 'const plugins = [c.Plain]; plugins.push(c.Pushed); builder.registerTypes(plugins);',
      ByKey: "const kinds = { a: c.Plain, b: c.ByKey }; builder.register(kinds['b' as 'a' | 'b']);",
      ViaHelper: 'function add(Class: new (db: c.Db) => object) { builder.register(Class); } add(c.ViaHelper);',
      InModule: 'builder.registerModule(({}) => {}).registerModule((inner) => void inner.register(c.InModule));',
      InScope: 'builder.build().beginScope((inner) => inner.register(c.InScope));',
    };
    const passedOver = {
      Listed: 'builder.register(c.Listed, [c.Db]);',
      ListedMixin: 'builder.register(c.Db).withMixin(c.ListedMixin, { dependencies: [c.Db] });',
      InFunctionForm: 'builder.registerDecorator(c.Db, [c.Db, c.InFunctionForm], (inner) => inner);',
      Foreign: '({ register(plugin: unknown) {} }).register(c.Foreign);',
      Unregistered: '',
    };
    let project: TestProject;

    before(async () => {
      const calls = { ...covered, ...passedOver };
      const classes = Object.keys(calls).map(
        (name) => `export class ${name} { constructor(db: Db) {} intercept() {} }`,
      );
      project = await new TestProject({
        'src/classes.ts': `export class Db {}\n${classes.join('\n')}
          export class Injected { static inject = [Db] as const; constructor(db: Db) {} }
          export class InheritsList extends Injected {}
          export class HasOwn extends Injected { constructor(own: Db) { super(own); } }
          export const Expression = class { constructor(db: Db) {} };
          export default class { constructor(db: Db) {} }`,
        'src/main.ts': main(
          "import { attribute } from 'tenon-di'; import * as c from './classes.js';",
          `${Object.values(calls).join('\n')}
          builder.registerTypes([c.Injected, c.InheritsList, c.HasOwn, c.Expression, c.default]);
          class Local {} builder.register(Local);`,
        ),
      }).generate();
    });

    for (const [name, call] of Object.entries(covered)) {
      it(`covers ${call}`, () => expect(project.entryOf(name)).to.equal("dependencies: [parameter('db', Db)]"));
    }
    for (const [name, call] of Object.entries(passedOver)) {
      it(`passes over ${call || 'a class that nobody registers'}`, () =>
        expect(project.entryOf(name)).to.equal(undefined));
    }

    it('leaves a class to the static inject that goes with its constructor', () => {
      const entries = ['Injected', 'InheritsList', 'HasOwn'].map((name) => project.entryOf(name));
      expect(entries).to.deep.equal([undefined, undefined, "dependencies: [parameter('own', Db)]"]);
    });

    it('covers a class expression, and a default export with no name', () => {
      expect([project.entryOf('Expression'), project.entryOf('Classes')]).to.not.include(undefined);
    });

    it('writes files that compile', () => expect(project.compile()).to.equal(''));
  });

  it('lets a written list win, and follows implements clauses wherever the list comes from', async () => {
    const project = await new TestProject({
      'src/a.ts': `export interface IName { name: string }
        export abstract class Named { abstract name: string; }
        interface Private { name: string }
        export class Listed implements IName, Named, Private, Iterable<1> { constructor(readonly name: string) {} *[Symbol.iterator]() {} }
        export class Injected implements IName { static inject = ['second']; constructor(readonly name: string) {} }
        export class Both implements IName { constructor(readonly name: string) {} }`,
      'src/main.ts': main(
        "import { Both, Injected, Listed, Named } from './a.js'; import { IName } from './tenon.tokens.js';",
        `builder.registerInstance('generated').as(String);
        builder.registerInstance('first').as('first');
        builder.registerInstance('second').as('second');
        builder.register(Listed, ['first']).asImplementedInterfaces();
        builder.register(Injected).asImplementedInterfaces();
        builder.register(Both, ['first']).as(IName);
        builder.register(Both).as(IName);
        const container = builder.build({ warnings: 'throw' });
        console.log(container.resolveAll(IName).map(({ name }) => name).join(), container.resolve(Named).name);`,
      ),
    }).generate();
    expect(project.run()).to.equal('first,second,first,generated first');
    expect(project.compile()).to.equal('');
  });

  it('wires mixins, interceptors, decorators and the classes of the file that imports autowire', async () => {
    const project = await new TestProject({
      'src/main.ts': main(
        "import type { Invocation } from 'tenon-di'; import { Greeter, Word } from './tenon.tokens.js'; import './types.js';",
        `export class Hello implements Greeter { constructor(readonly word: Word) {} greet() { return this.word(); } }
        export class Twice implements Greeter { constructor(readonly inner: Greeter) {} greet() { return this.inner.greet().repeat(2); } }
        export class Loud { constructor(readonly word: Word) {} intercept(call: Invocation) { return call.proceed() + this.word().toUpperCase(); } }
        export class Extra { constructor(readonly extra: Word) {} }
        builder.registerInstance(() => 'hi').as(Word);
        builder.register(Hello).as(Greeter).asSelf().interceptedBy(Loud).withMixin(Extra);
        builder.registerDecorator(Greeter, Twice);
        const container = builder.build({ warnings: 'throw' });
        console.log(container.resolve(Greeter).greet(), (container.resolve(Hello) as unknown as Extra).extra());`,
      ),
      'src/types.ts': 'export type Word = () => string; export interface Greeter { greet(): string }',
    }).generate();
    expect(project.run()).to.equal('hiHIhiHI hiHI');
    expect(project.run('src/tenon.wiring.ts')).to.equal('hiHIhiHI hiHI');
  });

  it('wires an interceptor that only another builder supplies, and does not fault one that is supplied', async () => {
    const project = await new TestProject({
      'src/a.ts': `export class Db { name() { return 'db'; } } export class Clock { now = 7; }
        export class Stamp { constructor(readonly clock = { now: 0 } as Clock) {} intercept() { return this.clock.now; } }
        export class Ready { constructor(...parts: string[]) {} intercept() {} }`,
      'src/a.spec.ts': `import { ContainerBuilder } from 'tenon-di'; import { Stamp } from './a.js';
        new ContainerBuilder().registerInstance(new Stamp());`,
      'src/main.ts': main(
        "import { Clock, Db, Ready, Stamp } from './a.js';",
        `builder.register(Clock);
        builder.registerInstance(new Ready());
        builder.register(Db).interceptedBy(Stamp, Ready);
        console.log(builder.build({ warnings: 'throw' }).resolve(Db).name());`,
      ),
    }).generate();
    expect(project.run()).to.equal('7');
  });

  it('follows implements clauses where asImplementedInterfaces() stands apart from the registration', async () => {
    const project = await new TestProject({
      'src/a.ts': 'export interface IName { name: string } export class Ada implements IName { name = "Ada"; }',
      'src/main.ts': main(
        "import { Ada } from './a.js'; import { IName } from './tenon.tokens.js';",
        `const registration = builder.register(Ada, []);
        registration.asImplementedInterfaces();
        console.log(builder.build({ warnings: 'throw' }).resolve(IName).name);`,
      ),
    }).generate();
    expect(project.run()).to.equal('Ada');
  });

  it('covers a class that the application imports, though its folder or file is named like a test', async () => {
    const project = await new TestProject({
      'src/specs/adult.ts': 'export class Adult { constructor(age: number) {} }',
      'src/member.spec.ts': 'export class Member { constructor(age: number) {} }',
      'src/tests/fake.ts': `import { ContainerBuilder } from 'tenon-di';
        export class Fake { constructor(age: number) {} } new ContainerBuilder().register(Fake);`,
      'src/main.ts': main(
        "import { Member } from './member.spec.js'; import { Adult } from './specs/adult.js';",
        'builder.registerTypes([Adult, Member]);',
      ),
    }).generate();
    expect(['Adult', 'Member', 'Fake'].filter((name) => project.entryOf(name))).to.deep.equal(['Adult', 'Member']);
  });

  it("says so where the wiring would make one program run another's main file", async () => {
    const project = new TestProject({
      'src/web.ts': main('', ''),
      'src/worker.ts': main('', 'export class Job {} builder.register(Job);'),
    });
    expect((await project.tryGenerate()).errors).to.match(
      /worker\.ts:6: Note: .* running src\/web\.ts will run it too/,
    );
    await project
      .write({ 'src/job.ts': 'export class Job {}' })
      .edit('src/worker.ts', 'export class Job {}', "import { Job } from './job.js';")
      .generate();
  });

  it('keeps its files where a class, a base or a builder comes from a package that cannot be found', async () => {
    const project = new TestProject({
      'src/main.ts': main(
        "import { Base, Helper, shared } from 'unbuilt';",
        `export class Own extends Base {} export class Other {}
        builder.register(Own);
        builder.register(Helper);
        shared.register(Other);
        (builder as any).register(Other);`,
      ),
    });
    const { status, errors } = await project.tryGenerate();
    expect([status, project.has('src/tenon.wiring.ts')]).to.deep.equal([1, false]);
    expect(errors)
      .to.include('main.ts:3: Note: The compiler cannot find unbuilt')
      .and.include('main.ts:6: Own cannot be wired: the compiler cannot find its base class Base')
      .and.include('main.ts:8: The compiler cannot find the type of Helper')
      .and.include('main.ts:9: The compiler cannot find the type of shared')
      .and.include('main.ts:10: Note: register() is called on something of type any');
  });

  it('never imports a spec, and imports a fake only into files for the tests', async () => {
    const project = await new TestProject({
      'src/a.ts': 'export class Db {} export class Real { constructor(db: Db) {} }',
      'test/fakes.ts': "import type { Db } from '../src/a.js'; export class Fake { constructor(db: Db) {} }",
      'test/a.spec.ts': `import { ContainerBuilder } from 'tenon-di';
        import { Db, Real } from '../src/a.js';
        import { Fake } from './fakes.js';
        class Local { constructor(db: Db) {} }
        new ContainerBuilder().registerTypes([Real, Fake, Local]);`,
    }).generate();
    await project.generate({ out: 'test' });
    const namesIn = (folder) =>
      ['Real', 'Fake', 'Local'].filter((name) => project.entryOf(name, `${folder}/tenon.wiring.ts`));
    expect([namesIn('src'), namesIn('test')]).to.deep.equal([['Real'], ['Real', 'Fake']]);
  });

  it('says so where it cannot tell the class, or cannot wire one that a scan may leave out', async () => {
    const project = new TestProject({
      'src/a.ts': 'export class Odd { constructor(...parts: string[]) {} } export class Fine {}',
      'src/main.ts': main(
        "import * as a from './a.js';",
        `declare function load(): new () => object;
        builder.register(load());
        builder.registerTypes(a).where((Class) => Class !== a.Odd);`,
      ),
    });
    const { status, errors } = await project.tryGenerate();
    expect(status).to.equal(0);
    expect(errors)
      .to.include('main.ts:7: Note: It is not known which class')
      .and.include('a.ts:1: Note: Odd cannot be wired');
    project.edit('src/main.ts', 'load());', 'load(), []);').edit('src/main.ts', /registerTypes.*/, 'register(a.Fine);');
    await project.generate();
  });

  describe('that it refuses', () => {
    const refusals = [
      ['Rest', 'export class Rest { constructor(...all: Db[]) {} }', 'has a rest parameter', '...all', 'all'],
      [
        'Twofold',
        'export class Twofold { constructor(); constructor(db: Db); constructor(db?: Db) {} }',
        'has overloads',
        'constructor(); constructor(db: Db);',
        '',
      ],
      [
        'Open',
        'export class Open<T> { constructor(boxes: T[]) {} }',
        'Parameter 1 ("boxes") of Open cannot be wired: the type parameter T is open',
        'export class Open<T>',
        'export class Open extends Generic<Db> {} class Generic<T>',
      ],
      [
        'Secretive',
        'interface Secret {} export class Secretive { constructor(secret: Secret) {} }',
        'Secret is not exported',
        'interface Secret',
        'export interface Secret',
      ],
      [
        'Shy',
        'class Part {} export type { Part }; export class Shy { constructor(part: Part) {} }',
        'Part is not exported',
        'export type { Part }',
        'export { Part }',
      ],
      [
        'Tokenless',
        "export interface IOwn {} const IOwn = token<IOwn>('IOwn'); export class Tokenless { constructor(own: IOwn) {} }",
        'IOwn is not exported',
        'const IOwn',
        'export const IOwn',
      ],
      [
        'Shapely',
        'export class Shapely { constructor(box: Box<{ id: 1 }>) {} }',
        'the type argument { id: 1 } has no name',
        'Box<{ id: 1 }>) {} }',
        'Box<Shape>) {} } export type Shape = { id: 1 };',
      ],
      ['Lost', 'export class Lost { constructor(x: Box<Gone>) {} }', 'cannot find the type Gone', 'Gone', 'Db'],
      ['Inner', 'class Inner { constructor(db: Db) {} }', 'Inner is not exported', 'class Inner', 'export class Inner'],
    ] as const;
    const projectWith = (list: string) =>
      new TestProject({
        'src/main.ts': main(
          "import { token } from 'tenon-di'; export class Db {} export interface Box<T> { item: T }",
          refusals.map(([name, source]) => `${source} builder.register(${name}${list});`).join('\n'),
        ),
      });
    let project: TestProject;
    let result;

    before(async () => (result = await (project = projectWith('')).tryGenerate()));

    refusals.forEach(([name, , fault], at) => {
      it(`names the file and line where ${fault}`, () => {
        const report = result.errors.split('\n\n').find((each) => each.includes(`main.ts:${at + 6}: `));
        expect(report).to.include(name).and.include(fault);
      });
    });

    it('exits with 1 and writes nothing', () => {
      expect([result.status, project.has('src/tenon.tokens.ts')]).to.deep.equal([1, false]);
      expect(result.errors).to.include(`${refusals.length} problems`);
    });

    it('accepts each once it is mended as advised', async () => {
      const mended = projectWith('');
      for (const [, , , from, to] of refusals) mended.edit('src/main.ts', from, to);
      await mended.generate();
      expect(refusals.filter(([name]) => !mended.entryOf(name))).to.deep.equal([]);
    });

    it('accepts each once it has a list', () => projectWith(', [] as never').generate());
  });
});
