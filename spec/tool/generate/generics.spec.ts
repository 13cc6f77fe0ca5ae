import { cpSync } from 'node:fs';
import { expect } from 'chai';
import { main, TestProject } from './support/workspace.js';

const importing = (names: string) => `import { ${names} } from './tenon.tokens.js';`;

describe('tenon generate: open generics [compiler]', () => {
  describe('in a minified bundle', () => {
    let project: TestProject;
    let printed: Record<string, unknown>;

    before(async () => {
      project = await new TestProject({
        'src/types.ts': `import type { Index, Lazy } from 'tenon-di'; import type { TypeArgument } from 'tenon-di/generics';
          export interface Entity { id: number } export interface Secret { secret: true }
          export class Order { id = 1; } export interface Card extends Entity, Secret {}
          export class Batch<T> { id = 0; items: T[] = []; }
          export interface Mapper<T> { name: string; item?: T }
          export interface Repository<T extends Entity> { describe(): string; item?: T }
          export class AnyMapper<T> implements Mapper<T> { name: string; constructor(type: TypeArgument<T>) { this.name = type.name + ':' + typeof type.class; } }
          export class Sql<T extends Entity> implements Repository<T> {
            constructor(readonly mapper: Mapper<T>, readonly batches: Mapper<Batch<T>>) {}
            describe() { return this.mapper.name + ' ' + this.batches.name; }
          }
          export class Sealed<T extends Entity & Secret> implements Repository<T> {
            constructor(readonly inner: Repository<T>) {} describe() { return 'sealed ' + this.inner.describe(); }
          }
          export class OrderMapper extends AnyMapper<Order> {}
          export class Shop { constructor(readonly orders: Repository<Order>, readonly cards: Repository<Card>) {} }

          export interface Command<R = void> { result?: R }
          export interface Audited { user: string }
          export class Place implements Command<number> { user = 'Ada'; result?: number; }
          export abstract class Base implements Command { result?: void; } export class Ping extends Base {}
          export interface Handler<C extends Command<R>, R = void> { handle(command: C): string; result?: R }
          export class PlaceHandler implements Handler<Place, number> { handle() { return 'placed'; } }
          export class PingHandler implements Handler<Ping> { handle() { return 'pong'; } }
          export class Logging<R, C extends Command<R>> implements Handler<C, R> {
            constructor(readonly inner: Handler<C, R>, readonly type: TypeArgument<R>) {}
            handle(command: C) { return this.type.name + '(' + this.inner.handle(command) + ')'; }
          }
          export class Auditing<C extends Command<R> & Audited, R> implements Handler<C, R> {
            constructor(readonly inner: Handler<C, R>) {} handle(command: C) { return command.user + ':' + this.inner.handle(command); }
          }
          export class Bus {
            constructor(
              readonly byClass: Index<Handler<any>, Function>, readonly every: Lazy<Handler<any, any>>[],
              readonly numeric: Handler<any, number>[], readonly lists: Index<Handler<any>[], Function>,
            ) {}
          }
          export class Cache<T> { constructor(readonly type: TypeArgument<T>) {} }
          export class Cached { constructor(readonly cache: Cache<Order>) {} }`,
        'src/main.ts': main(
          `import * as t from './types.js'; ${importing('Handler, Mapper, OpenCache, Repository, RepositoryOfOrder')}`,
          `builder.register(t.AnyMapper).as(Mapper);
          builder.register(t.Sql).as(Repository);
          builder.registerDecorator(Repository, t.Sealed);
          builder.register(t.Sql<t.Order>).keyed(RepositoryOfOrder, 'closed');
          builder.register(t.Cache).as(OpenCache);
          builder.registerTypes([t.PlaceHandler, t.PingHandler]).asImplementedInterfaces();
          builder.registerDecorator(Handler, t.Auditing);
          builder.registerDecorator(Handler, t.Logging);
          builder.registerTypes([t.Shop, t.Bus, t.Cached, t.OrderMapper]);
          const container = builder.build({ warnings: 'throw' });
          const { orders, cards } = container.resolve(t.Shop);
          const bus = container.resolve(t.Bus);
          const typed: Repository<t.Order> = orders;
          const lacking = new ContainerBuilder().registerModule(autowire);
          lacking.register(t.PlaceHandler).asImplementedInterfaces();
          lacking.register(t.Bus);
          console.log(JSON.stringify({
            orders: typed.describe(), cards: cards.describe(), closed: container.resolveKeyed(RepositoryOfOrder, 'closed').describe(),
            subclass: container.resolve(t.OrderMapper).name, isClass: container.resolve(t.Cached).cache.type.class === t.Order,
            sent: [new t.Place(), new t.Ping()].map((command) => bus.byClass.get(command.constructor).handle(command)),
            counts: [bus.every.length, bus.numeric.length, bus.lists.get(t.Ping).length],
            lacking: lacking.inspect().problems.map(({ code, message }) => code + ' ' + /Ping/.test(message)),
          }));`,
        ),
      }).generate();
      printed = JSON.parse(project.run());
    });

    it('closes a class and what it needs, and tells it the name and class of its type argument', () => {
      const orders = 'Order:function Batch<Order>:function';
      expect(printed).to.include({ orders, closed: orders, subclass: 'Order:function', isClass: true });
    });

    it('applies a decorator only to the types that meet its constraint, and judges an interface too', () => {
      expect(printed.cards).to.equal('sealed Card:undefined Batch<Card>:function');
    });

    it('finds the handler for a class, and fills in defaults and type parameters in any order', () => {
      expect(printed.sent).to.deep.equal(['number(Ada:placed)', 'void(pong)']);
    });

    it('gives an array every closed type that its any matches', () => expect(printed.counts).to.deep.equal([2, 1, 1]));

    it('fails the build for a command that has no handler', () => {
      expect(printed.lacking).to.deep.equal(['missing-service true']);
    });

    it('writes files of format 2 that compile and stay fresh', async () => {
      expect(project.read('src/tenon.tokens.ts'))
        .to.include('(format 2)')
        .and.not.match(/^import (?!type)/m);
      expect(project.compile()).to.equal('');
      expect(await project.tryGenerate({ mode: 'check' })).to.include({ status: 0, errors: '' });
    });
  });

  it('keeps to the constraint of a class that needs nothing, which must be exported for that', async () => {
    const project = new TestProject({
      'src/a.ts': `export interface Rule<T> { test?(item: T): void } export interface Named { name: string }
        export class Form { constructor(readonly named: Rule<Named>[], readonly dates: Rule<Date>[]) {} }`,
      'src/main.ts': main(
        `import { Form, type Named } from './a.js'; ${importing('Rule')}`,
        `class HasName<T extends Named> implements Rule<T> { test() {} }
        builder.register(HasName).as(Rule);
        builder.register(Form);
        const { named, dates } = builder.build({ warnings: 'throw' }).resolve(Form);
        console.log(named.length, dates.length);`,
      ),
    });
    expect((await project.tryGenerate()).errors).to.include('HasName is not exported');
    await project.edit('src/main.ts', 'class HasName', 'export $&').generate();
    expect([project.run(), project.compile()]).to.deep.equal(['1 0', '']);
  });

  it("repeats a type's parameters, whatever their constraints and defaults name", async () => {
    const project = await new TestProject(
      {
        'src/other.ts': 'export interface Row { id: 1 } export namespace Db { export interface Key { key: 1 } }',
        'src/types.ts': `import type { Db as Renamed } from './other.js'; export const limits: { most: 1 } = { most: 1 };
          export interface Table<T extends import('./other.js').Row & { keys: Renamed.Key[] }, K extends keyof T = keyof T, L = typeof limits.most> { a: [T, K, L] }
          export type Listener<in E extends Date> = (event: E) => void;
          export interface Log<T = string> { write(line: T): void }`,
        'src/main.ts': `export { Listener, Log, OpenLog, Table } from './tenon.tokens.js';`,
      },
      { noUnusedLocals: true, isolatedModules: true, declaration: true },
    ).generate();
    expect(project.tokens()).to.deep.equal({
      Listener: 'tenon:shop:types#Listener<?>',
      Log: 'tenon:shop:types#Log',
      OpenLog: 'tenon:shop:types#Log<?>',
      Table: 'tenon:shop:types#Table<?>',
    });
    expect(project.compile()).to.equal('');
  });

  it('keeps to format 1 where a generic class is only ever closed', async () => {
    const project = await new TestProject({
      'src/a.ts':
        'export interface Store<T, K = 1> { all: T[] } export class Memory<T extends { id: 1 }> implements Store<T> { all: T[] = []; } export interface Row { id: 1 }',
      'src/main.ts': main(
        `import { Memory, type Row } from './a.js'; ${importing('StoreOfRow')}`,
        'builder.register(Memory<Row>).as(StoreOfRow);',
      ),
    }).generate();
    expect(project.read('src/tenon.wiring.ts')).to.include('(format 1)').and.not.include('generics');
  });

  describe('that it refuses', () => {
    const refusals = [
      [
        'class A<C> implements Handler<C> { constructor(inner: Handler<C>) {} }',
        'leaves the argument R of Handler to a default',
      ],
      ['class B<C> implements Handler<C, any> {}', 'leaves the argument R of Handler to a default or to any'],
      ['class C<C, R, X> implements Handler<C, R> {}', 'leaves out the type parameter X'],
      ['class D<C, R> implements Handler<C, R> { constructor(command: C) {} }', 'the type parameter C is open'],
      [
        'class E<C extends { id: 1 }, R> implements Handler<C, R> {}',
        'the constraint C extends { id: 1 } cannot be judged',
      ],
      ['class F<C extends R[], R> implements Handler<C, R> {}', 'the constraint C extends R[] cannot be judged'],
      ['class G<C, R> implements Handler<C, R> { constructor(next: Handler<C | undefined, R>) {} }', 'part of a union'],
      ['class H<C, R> { constructor(inner: Handler<C, R>) {} }', 'does not implement Handler'],
      [
        'class I implements Handler<any, any> { constructor(inner: Handler<any, any>) {} }',
        'does not implement Handler',
      ],
      [
        "type Mine = Handler<Date>; export const Mine = token<Mine>('Mine'); export class J implements Mine {}",
        'Mine is a token written by hand',
      ],
      [
        'interface Marker {} export class K<C extends Marker, R> implements Handler<C, R> {}',
        'Note: Marker has no members',
      ],
      ['interface Log<T = string> { line?: T } export class L<T> implements Log<T> {}', 'import OpenLog'],
    ];
    let result;

    before(async () => {
      result = await new TestProject({
        'src/a.ts': `import { token } from 'tenon-di'; export interface Handler<C, R = void> { both?: [C, R] }
          ${refusals.map(([source]) => `export ${source}`).join('\n')}`,
        'src/main.ts': main(
          `import * as a from './a.js'; ${importing('Handler, Log')}`,
          `${[...'ABCDEFGHIK'].map((name) => `builder.registerDecorator(Handler, a.${name});`).join('')}
          builder.register(a.J).asImplementedInterfaces(); builder.register(a.L).as(Log);`,
        ),
      }).tryGenerate();
    });

    for (const [source, fault] of refusals) {
      it(`says "${fault}" of ${source}`, () => {
        const name = /class (\w)/.exec(source!)![1];
        const reports = result.errors.split('\n\n').filter((each) => /\.ts:\d+: /.test(each) && each.includes(fault));
        const isNamed = (report: string) =>
          /[JL]/.test(name!) || new RegExp(`\\b${name} (cannot|applies)`).test(report);
        expect(reports.filter(isNamed), result.errors).to.have.length(1);
      });
    }

    it('exits with 1', () => expect(result.status).to.equal(1));
  });

  // The fixture holds the files as 0.3.0 wrote them. Users have committed such files, so it must never be written anew.
  describe('in files of format 2, as 0.3.0 wrote them', () => {
    it('still compile, run and count as fresh', async () => {
      const project = new TestProject({});
      cpSync(new URL('fixtures/0.3.0', import.meta.url), project.folder, { recursive: true });
      expect([project.compile(), project.run()]).to.deep.equal([
        '',
        'Ada: Order saved to shop, 0 tries; pong; 2 handlers',
      ]);
      expect(await project.tryGenerate({ mode: 'check' })).to.include({ status: 0, errors: '' });
    });
  });
});
