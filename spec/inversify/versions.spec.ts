// The same classes, decorated by each real Inversify, in that Inversify and in Tenon.
import { expect } from 'chai';
import { type Constructor, ContainerBuilder } from 'tenon-di';
import { InversifyModule, tagged } from 'tenon-di/inversify';
import { calls, observe, pause } from './comparison.js';
import { errorOf, onlyProblemOf } from './outcomes.js';
import { versions } from './versions.js';

interface Wire {
  use: Constructor;
  as?: string | Constructor;
  name?: string | number;
  tag?: [string, unknown];
  isSingleton?: boolean;
}

/* eslint-disable @typescript-eslint/no-explicit-any -- the containers of the versions share no type */
for (const { version, major, library } of versions) {
  const { inject, injectable, injectFromBase, multiInject, named, optional, postConstruct, preDestroy } = library;
  const { decorate, tagged: taggedWith, targetName, unmanaged } = library;
  const Lazy = library.LazyServiceIdentifier ?? (library as any).LazyServiceIdentifer;
  const isOld = major < 7;
  const itIf = (applies: boolean, title: string, test: () => unknown) => applies && it(title, test);

  function inInversify(wires: Wire[]): any {
    const container: any = new library.Container();
    for (const { use, as = use, name, tag, isSingleton } of wires) {
      const binding = container.bind(as).to(use);
      if (isSingleton) binding.inSingletonScope();
      if (name !== undefined) binding[isOld ? 'whenTargetNamed' : 'whenNamed'](name);
      else if (tag) binding[isOld ? 'whenTargetTagged' : 'whenTagged'](...tag);
      else binding[isOld ? 'whenTargetIsDefault' : 'whenDefault']();
    }
    return container;
  }

  function builderOf(wires: Wire[]): ContainerBuilder {
    const builder = new ContainerBuilder();
    for (const { use, as = use, name, tag, isSingleton } of wires) {
      const registration = builder.register(use);
      const key = name ?? (tag && tagged(...tag));
      if (key === undefined) registration.as(as);
      else registration.keyed(as, key);
      if (isSingleton) registration.singleton();
    }
    return builder;
  }

  @injectable()
  class Db {}
  @injectable()
  class Replica {}
  @injectable()
  class Log {}
  @injectable()
  class Audit {}
  const [db, replica, log, audit] = ['Db', 'Replica', 'Log', 'Audit'].map((is) => ({ is }));
  const parts: Wire[] = [
    { use: Db },
    { use: Replica, as: Db, name: 'replica' },
    { use: Log },
    { use: Audit },
    { use: Log, as: 'log' },
    { use: Audit, as: 'audit' },
  ];

  /** Both containers must agree. It gives the first instance, as plain data, and the calls. */
  async function compare(Root: Constructor, { more = [] as Wire[], isAsync = false, isSingleton = false } = {}) {
    const wires = [{ use: Root, isSingleton }, ...parts, ...more];
    const inversify = inInversify(wires);
    const expected = await observe(
      () => (isAsync ? inversify.getAsync(Root) : inversify.get(Root)),
      () => (inversify.unbindAllAsync ?? inversify.unbindAll).call(inversify),
    );
    const tenon = builderOf(wires).registerModule(new InversifyModule()).build();
    const actual = await observe(
      () => (isAsync ? tenon.resolveAsync(Root) : tenon.resolve(Root)),
      () => tenon.dispose(),
    );
    expect(actual).to.deep.equal(expected);
    return { first: expected.graph[0], calls: expected.calls };
  }

  const inTenon = (Root: Constructor) => builderOf([{ use: Root }, ...parts]).registerModule(new InversifyModule());

  describe(`Inversify ${version} and Tenon`, () => {
    @injectable()
    class Reports {
      @inject('log') log?: object;
      constructor(@inject(Db) @named('replica') readonly db: Db) {}
      @postConstruct() open() {
        calls.push(`open with ${this.log?.constructor.name}`);
      }
    }

    it('agree on a named parameter, a field and a hook', async () => {
      const result = await compare(Reports, { isSingleton: true });
      expect(result.first).to.deep.equal({ is: 'Reports', db: replica, log });
      expect(result.calls).to.deep.equal(['open with Log', 'end']);
    });

    it('agree on emitted types, tags, collections, lazy identifiers and optional services', async () => {
      @injectable()
      class Shop {
        @multiInject('plugin') @named(1) numbered?: object[];
        constructor(
          readonly typed: Db,
          @inject('store') @taggedWith('fast', true) readonly fast: object,
          @multiInject('plugin') readonly plugins: object[],
          @multiInject('absent') @optional() readonly none: object[],
          @inject(new Lazy(() => Audit)) readonly lazy: object,
          @inject('log') @optional() readonly present?: object,
          @inject('absent') @optional() readonly absent: unknown = 'default',
          @unmanaged() readonly rank = 'novice',
        ) {}
      }
      const more: Wire[] = [
        { use: Replica, as: 'store', tag: ['fast', true] },
        { use: Db, as: 'store', tag: ['fast', false] },
        { use: Log, as: 'plugin' },
        { use: Audit, as: 'plugin' },
        { use: Db, as: 'plugin', name: 1 },
      ];
      expect((await compare(Shop, { more })).first).to.deep.equal({
        ...{ is: 'Shop', typed: db, fast: replica, plugins: [log, audit], none: [], lazy: audit },
        ...{ present: log, absent: 'default', rank: 'novice', numbered: [db] },
      });
    });

    it('agree on decorate(), with no emitted types', async () => {
      class Plain {
        constructor(readonly log: object) {}
      }
      decorate(injectable(), Plain);
      decorate(inject('log'), Plain, 0);
      expect((await compare(Plain)).first).to.deep.include({ log });
    });

    it(`agree on ${major === 5 ? 'not ' : ''}awaiting an async @postConstruct`, async () => {
      @injectable()
      class Pool {
        @postConstruct() async connect() {
          calls.push('connecting');
          await (major === 5 ? new Promise(() => {}) : pause());
          calls.push('connected');
        }
      }
      const result = await compare(Pool, { isAsync: major > 5, isSingleton: true });
      expect(result.calls).to.deep.equal(major === 5 ? ['connecting', 'end'] : ['connecting', 'connected', 'end']);
    });

    itIf(major > 5, 'agree on @preDestroy, in a class and in its subclass', async () => {
      @injectable()
      class Pool {
        @preDestroy() close() {
          calls.push('close');
        }
      }
      @injectable()
      class Warm extends Pool {}
      expect((await compare(Pool, { isSingleton: true })).calls).to.deep.equal(['end', 'close']);
      expect((await compare(Warm, { isSingleton: true })).calls).to.deep.equal(isOld ? ['end', 'close'] : ['end']);
    });

    it('agree on what a subclass with its own constructor inherits', async () => {
      @injectable()
      class Yearly extends Reports {
        constructor(db: Db) {
          super(db);
        }
      }
      const result = await compare(Yearly, { isSingleton: true });
      expect(result.first).to.deep.include(isOld ? { db: replica, log } : { db, log: undefined });
      expect(result.calls).to.deep.equal(isOld ? ['open with Log', 'end'] : ['end']);
    });

    it("agree that a subclass's own decorators and hook replace its base's", async () => {
      @injectable()
      class Live extends Reports {
        @inject('audit') audit?: object;
        constructor(@inject(Db) db: Db) {
          super(db);
        }
        @postConstruct() start() {
          calls.push('start');
        }
      }
      const result = await compare(Live, { isSingleton: true });
      expect(result.first).to.deep.include({ db, audit, log: isOld ? log : undefined });
      expect(result.calls).to.deep.equal(['start', 'end']);
    });

    it('agree on a property that both a class and its base decorate', async () => {
      @injectable()
      class Base {
        @inject('log') sink?: object;
      }
      @injectable()
      class Derived extends Base {
        @inject('audit') override sink?: object = undefined;
      }
      expect((await compare(Derived)).first).to.deep.include({ sink: major === 5 ? log : audit });
    });

    itIf(isOld, 'agree that subclasses with no constructor inherit everything, decorated or not', async () => {
      class Middle extends Reports {}
      @injectable()
      class Last extends Middle {}
      for (const Class of [Middle, Last]) {
        const result = await compare(Class, { isSingleton: true });
        expect(result.first).to.deep.include({ db: replica, log });
        expect(result.calls).to.deep.equal(['open with Log', 'end']);
      }
    });

    itIf(isOld, "agree that a subclass's constructor gets its base's parameters, also through ...args", async () => {
      class Undecorated extends Reports {
        constructor(db: Db) {
          super(db);
        }
      }
      class Picking extends Reports {
        constructor(...args: Db[]) {
          super(args[0]!);
        }
      }
      for (const Class of [Undecorated, Picking]) expect((await compare(Class)).first).to.deep.include({ db: replica });
    });

    itIf(isOld, 'agree on a base with an @unmanaged parameter', async () => {
      @injectable()
      class Repository {
        constructor(
          @inject(Db) @named('replica') readonly db: Db,
          @unmanaged() readonly table: string,
        ) {}
      }
      @injectable()
      class Users extends Repository {
        constructor(db: Db) {
          super(db, 'users');
        }
      }
      expect((await compare(Users)).first).to.deep.include({ db: replica, table: 'users' });
    });

    itIf(isOld, 'agree on @targetName, which a binding may ask for', async () => {
      @injectable()
      class Desk {
        constructor(
          @inject('log') @targetName('unasked') readonly a: object,
          @inject('store') @targetName('fast') readonly b: object,
          @inject('store') @taggedWith('name', 'fast') readonly c: object,
        ) {}
      }
      const more: Wire[] = [{ use: Replica, as: 'store', tag: ['name', 'fast'] }];
      expect((await compare(Desk, { more })).first).to.deep.include({ a: log, b: replica, c: replica });
    });

    itIf(major === 5, 'agree that @named needs no @inject beside an emitted type', async () => {
      @injectable()
      class Short {
        constructor(@named('replica') readonly db: Db) {}
      }
      expect((await compare(Short)).first).to.deep.include({ db: replica });
    });

    itIf(!isOld, 'agree on @injectFromBase, and on the scope of @injectable', async () => {
      @injectable('Singleton')
      @injectFromBase()
      class Monthly extends Reports {}
      const result = await compare(Monthly);
      expect(result.first).to.deep.include({ db: replica, log });
      // Up to 7.9 it copies no hooks.
      expect(result.calls).to.deep.equal(['7.0', '7.9'].includes(version) ? ['end'] : ['open with Log', 'end']);
    });

    it("give a decorated class mixin its base's parameters", () => {
      @injectable()
      class Mixed extends Reports {
        constructor(...args: any[]) {
          super(...(args as [Db]));
        }
      }
      expect(inTenon(Mixed).build().resolve(Mixed).db).to.be.instanceOf(Replica);
    });

    itIf(isOld, "build nothing for a subclass whose constructor takes none of its base's parameters", () => {
      @injectable()
      class Needy {
        constructor(@inject('absent') readonly value: unknown) {}
      }
      class Content extends Needy {
        constructor() {
          super('own');
        }
      }
      expect(inTenon(Content).build().resolve(Content).value).to.equal('own');
      expect(
        builderOf([{ use: Content }])
          .build()
          .resolve(Content).value,
      ).to.equal('own');
    });

    itIf(isOld, 'differ in that Inversify shifts the arguments after an @unmanaged one', () => {
      @injectable()
      class Shifted {
        constructor(
          @unmanaged() readonly first: unknown,
          @inject('log') readonly second: unknown,
        ) {}
      }
      const inInversify5or6 = inInversify([{ use: Shifted }, ...parts]).get(Shifted);
      expect({ ...inInversify5or6 }).to.deep.equal({ first: new Log(), second: undefined });
      expect({ ...inTenon(Shifted).build().resolve(Shifted) }).to.deep.equal({ first: undefined, second: new Log() });
    });

    itIf(major === 5, 'differ in that Inversify clears an absent optional property, and skips a default', () => {
      @injectable()
      class Lenient {
        @inject('absent') @optional() level?: string = 'info';
        constructor(readonly db: Db = 'default') {}
      }
      const inInversify5 = inInversify([{ use: Lenient }, ...parts]).get(Lenient);
      expect({ ...inInversify5 }).to.deep.equal({ level: undefined, db: 'default' });
      expect({ ...inTenon(Lenient).build().resolve(Lenient) }).to.deep.equal({ level: 'info', db: new Db() });
    });

    itIf(version !== '8.3', 'cannot share a container, and the advice to join them by hand works', () => {
      const old = inInversify(parts);
      const { message } = errorOf(() => new InversifyModule({ container: old }));
      expect(message).to.include('8.3 or later').and.include('registerFactory');

      const builder = new ContainerBuilder();
      builder
        .registerFactory([], () => old.get('log'))
        .as('log')
        .externallyOwned();
      builder.registerInstance('from Tenon').as('greeting');
      const container = builder.build();
      old.bind('greeting').toDynamicValue(() => container.resolve('greeting'));
      expect([container.resolve('log'), old.get('greeting')]).to.deep.equal([new Log(), 'from Tenon']);
    });
  });

  describe(`A class of Inversify ${version} without InversifyModule`, () => {
    @injectable()
    class Named {
      constructor(@inject(Db) @named('replica') readonly db: Db) {}
    }
    @injectable()
    class Other {
      constructor(@inject(Audit) readonly log: Log) {}
    }
    @injectable()
    class Field {
      @inject('log') log?: object;
    }
    @injectable()
    class Starting {
      @postConstruct() start() {}
    }
    const cases: Constructor[] = [Named, Other, Field, Starting, class Inheriting extends Named {}];
    if (major > 5) {
      @injectable()
      class Stopping {
        @preDestroy() stop() {}
      }
      cases.push(Stopping);
    }
    if (isOld) {
      @injectable()
      class OwnConstructor extends Named {
        constructor(db: Db) {
          super(db);
        }
      }
      cases.push(OwnConstructor, class InheritedField extends Field {});
    }

    it('fails the build where a decorator says more than the types, and builds with the module', () => {
      for (const use of cases) {
        expect(onlyProblemOf(builderOf([{ use }, ...parts])).message, use.name).to.include('Register InversifyModule');
        expect(inTenon(use).build().resolve(use)).to.be.instanceOf(use);
      }
    });

    it('builds from its types if it has only @injectable(), and from a written list', () => {
      @injectable()
      class Typed {
        constructor(readonly db: Db) {}
      }
      const builder = builderOf([{ use: Typed }, ...parts]);
      builder.register(Named, [Db]);
      const container = builder.build();
      for (const Class of [Typed, Named]) expect(container.resolve(Class).db).to.be.instanceOf(Db);
    });

    itIf(isOld, 'builds if its decorators only repeat its types and its registration', () => {
      @injectable()
      class Repeating extends Named {
        @inject('log') log?: object;
        constructor(@inject(Db) db: Db) {
          super(db);
        }
        dispose() {}
      }
      if (major > 5) (preDestroy() as PropertyDecorator)(Repeating.prototype, 'dispose');
      const builder = builderOf(parts);
      builder.register(Repeating).withProperty('log', Log);
      expect(builder.build().resolve(Repeating)).to.deep.include({ db: new Db(), log: new Log() });
    });
  });

  describe(`A class of Inversify ${version} for which another module lists dependencies`, () => {
    @injectable()
    class Orders {
      constructor(
        @inject(Db) @named('replica') readonly db: Db,
        readonly byInterface: object,
        readonly byClass: Log,
      ) {}
    }
    const listing = (Class: Constructor, dependencies: Constructor[]) => ({
      attachToRegistration(registration: any) {
        if (registration.implementation === Class) registration.withDefaults({ dependencies });
      },
    });

    it('is still refused without InversifyModule', () => {
      const builder = builderOf([{ use: Orders }, ...parts]).registerModule(listing(Orders, [Db, Log, Audit]));
      expect(onlyProblemOf(builder).message).to.include('Register InversifyModule');
    });

    it('gets what its decorators say, and the rest from that list, in either order of the modules', () => {
      const modules = [new InversifyModule(), listing(Orders, [Db, Log, Audit])];
      for (const [first, second] of [modules, modules.toReversed()]) {
        const builder = builderOf([{ use: Orders }, ...parts])
          .registerModule(first!)
          .registerModule(second!);
        const { db, byInterface, byClass } = builder.build().resolve(Orders);
        expect([db, byInterface, byClass].map((each) => each.constructor)).to.deep.equal([Replica, Log, Audit]);
      }
    });

    itIf(isOld, "is refused if its base's decorators dispute the list, until it has a list or @injectable()", () => {
      @injectable()
      class Base {
        constructor(@inject(Db) @named('replica') readonly db: Db) {}
      }
      class Undecorated extends Base {
        constructor(db: Db) {
          super(db);
        }
      }
      const wire = (list?: [typeof Db]) => {
        const builder = builderOf(parts).registerModule(new InversifyModule());
        builder.registerModule(listing(Undecorated, [Db])).register(Undecorated, list!);
        return builder;
      };
      expect(onlyProblemOf(wire()).message).to.include(
        'List the dependencies of Undecorated, or give it @injectable()',
      );
      expect(wire([Db]).build().resolve(Undecorated).db).to.be.instanceOf(Db);
      decorate(injectable(), Undecorated);
      expect(wire().build().resolve(Undecorated).db).to.be.instanceOf(Replica);
    });
  });
}
