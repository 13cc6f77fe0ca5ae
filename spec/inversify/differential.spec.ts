import { expect } from 'chai';
import { Container, decorate, inject, injectable, injectFromBase, injectFromHierarchy } from 'inversify';
import { LazyServiceIdentifier, multiInject, named, type Newable, optional, postConstruct } from 'inversify';
import { preDestroy, tagged as taggedWith, unmanaged } from 'inversify';
import { ContainerBuilder, token } from 'tenon-di';
import { InversifyModule, tagged } from 'tenon-di/inversify';
import { calls, observe, pause } from './comparison.js';

/** One binding, said once and made in both containers. */
interface Wire {
  use: Newable;
  as?: symbol | string;
  name?: string | number | symbol;
  tags?: [string, unknown][];
}

function inInversify(wires: Wire[]): Container {
  const container = new Container();
  for (const { use, as = use, name, tags = [] } of wires) {
    container
      .bind(as)
      .to(use)
      .when(
        (asked) =>
          asked.name === name &&
          asked.tags.size === tags.length &&
          tags.every(([key, value]) => asked.tags.get(key) === value),
      );
  }
  return container;
}

function inTenon(wires: Wire[], container?: Container) {
  const builder = new ContainerBuilder().registerModule(new InversifyModule({ container }));
  for (const { use, as = use, name, tags = [] } of wires) {
    const key = tags.reduce((rest, [tag, value]) => tagged(tag, value, rest), name);
    if (key === undefined) builder.register(use).as(as);
    else builder.register(use).keyed(as, key);
  }
  return builder.build();
}

/** Resolves `Root` twice in Inversify, in Tenon, and in Tenon with the rest left in Inversify. All must agree. */
async function compare(Root: Newable, others: (Wire | Newable)[], { isAsync = false, bridged = true } = {}) {
  const rest = others.map((wire) => (typeof wire === 'function' ? { use: wire } : wire));
  const wires = [{ use: Root }, ...rest];

  const inversify = inInversify(wires);
  const expected = await observe(
    () => (isAsync ? inversify.getAsync(Root) : inversify.get(Root)),
    () => inversify.unbindAllAsync(),
  );
  for (const variant of bridged ? ['alone', 'bridged'] : ['alone']) {
    const legacy = inInversify(rest);
    const tenon = variant === 'alone' ? inTenon(wires) : inTenon([{ use: Root }], legacy);
    const scopes = [tenon.beginScope(), tenon.beginScope()];
    const actual = await observe(
      () => (isAsync ? scopes.pop()!.resolveAsync(Root) : scopes.pop()!.resolve(Root)),
      () => tenon.dispose().then(() => legacy.unbindAllAsync()),
    );
    expect(actual, variant).to.deep.equal(expected);
  }
  return { first: expected.graph[0], second: expected.graph[1], calls: expected.calls };
}

const IWeapon = token<object>('IWeapon');
const IAbsent = token<object>('IAbsent');
@injectable()
class Katana {}
@injectable()
class Shuriken {}
@injectable()
class Bow {}
const [katana, shuriken, bow] = [{ is: 'Katana' }, { is: 'Shuriken' }, { is: 'Bow' }];

describe('The same decorated classes in Inversify and in Tenon', () => {
  it('agree on @inject with a token, a string and a class, and on emitted parameter types', async () => {
    @injectable()
    class Ninja {
      constructor(
        @inject(IWeapon) readonly a: object,
        @inject('spare') readonly b: object,
        @inject(Bow) readonly c: Katana,
        readonly d: Katana,
      ) {}
    }
    const { first } = await compare(Ninja, [{ use: Katana, as: IWeapon }, { use: Shuriken, as: 'spare' }, Bow, Katana]);
    expect(first).to.deep.equal({ is: 'Ninja', a: katana, b: shuriken, c: bow, d: katana });
  });

  for (const [scope, inOneResolve, inTheNext] of [
    ['Transient', false, false],
    ['Request', true, false],
    ['Singleton', true, true],
  ] as const) {
    it(`agree on @injectable('${scope}'), with one Tenon scope for each resolve`, async () => {
      @injectable(scope)
      class Part {}
      @injectable()
      class Whole {
        constructor(
          readonly a: Part,
          readonly b: Part,
        ) {}
      }
      // Each fetch from a real container is a request of its own.
      const { first, second } = await compare(Whole, [Part], { bridged: scope !== 'Request' });
      const [fresh, shared] = [{ is: 'Part' }, 'object 1 again'];
      expect(first).to.have.deep.property('b', inOneResolve ? shared : fresh);
      expect(second).to.have.deep.property('a', inTheNext ? shared : fresh);
    });
  }

  it('agree on @multiInject: in order, by name, and empty', async () => {
    @injectable()
    class Armoury {
      constructor(
        @multiInject(IWeapon) readonly plain: object[],
        @multiInject(IWeapon) @named('ranged') readonly ranged: object[],
        @multiInject(IWeapon) @named('siege') readonly siege: object[],
        @multiInject(IAbsent) readonly none: object[],
        @multiInject(IAbsent) @optional() readonly optionalNone: object[],
      ) {}
    }
    const { first } = await compare(Armoury, [
      { use: Katana, as: IWeapon },
      { use: Bow, as: IWeapon, name: 'ranged' },
      { use: Shuriken, as: IWeapon },
      { use: Shuriken, as: IWeapon, name: 'ranged' },
    ]);
    expect(first).to.deep.include({ plain: [katana, shuriken], ranged: [bow, shuriken], siege: [], none: [] });
  });

  it('agree on @named with a string, a number and a symbol', async () => {
    const secret = Symbol('secret');
    @injectable()
    class Ninja {
      constructor(
        @inject(IWeapon) @named('1') readonly a: object,
        @named(1) @inject(IWeapon) readonly b: object,
        @inject(IWeapon) @named(secret) readonly c: object,
      ) {}
    }
    const { first } = await compare(Ninja, [
      { use: Katana, as: IWeapon, name: '1' },
      { use: Shuriken, as: IWeapon, name: 1 },
      { use: Bow, as: IWeapon, name: secret },
    ]);
    expect(first).to.deep.include({ a: katana, b: shuriken, c: bow });
  });

  it('agree on @tagged: alone, twice, and with a name', async () => {
    @injectable()
    class Ninja {
      constructor(
        @inject(IWeapon) @taggedWith('throwable', false) readonly a: object,
        @inject(IWeapon) @taggedWith('throwable', true) @taggedWith('metal', 'steel') readonly b: object,
        @inject(IWeapon) @taggedWith('metal', 'steel') @taggedWith('throwable', true) readonly c: object,
        @inject(IWeapon) @taggedWith('throwable', false) @named('long') readonly d: object,
      ) {}
    }
    const { first } = await compare(Ninja, [
      { use: Katana, as: IWeapon, tags: [['throwable', false]] },
      { use: Shuriken, as: IWeapon, tags: Object.entries({ throwable: true, metal: 'steel' }) },
      { use: Bow, as: IWeapon, name: 'long', tags: [['throwable', false]] },
    ]);
    expect(first).to.deep.include({ a: katana, b: shuriken, c: shuriken, d: bow });
  });

  it('agree on @optional: present, absent, an absent name, and default values', async () => {
    @injectable()
    class Ninja {
      @inject(IAbsent) @optional() property = 'kept';
      @inject(IWeapon) @named('absent') @optional() namedProperty = 'kept';
      constructor(
        @inject(IWeapon) @named('main') @optional() readonly present?: object,
        @inject(IAbsent) @optional() readonly absent?: object,
        @inject(IWeapon) @named('absent') @optional() readonly fallback: unknown = 'fists',
      ) {}
    }
    const { first } = await compare(Ninja, [{ use: Katana, as: IWeapon, name: 'main' }]);
    expect(first).to.deep.include({ present: katana, absent: undefined, fallback: 'fists', property: 'kept' });
  });

  it('agree on @unmanaged parameters and properties', async () => {
    @injectable()
    class Ninja {
      @unmanaged() property = 'kept';
      constructor(
        @unmanaged() readonly typed: Bow,
        @inject(Katana) readonly weapon: Katana,
        @unmanaged() readonly rank = 'novice',
      ) {}
    }
    const { first } = await compare(Ninja, [Katana, Bow]);
    expect(first).to.deep.include({ typed: undefined, weapon: katana, rank: 'novice', property: 'kept' });
  });

  it('agree on injection into fields, symbol fields and setters', async () => {
    const hidden = Symbol('hidden');
    @injectable()
    class Ninja {
      @inject(Katana) field!: Katana;
      @multiInject(IWeapon) @named('spare') [hidden]!: object[];
      viaSetter?: Bow;
      @inject(Bow) set bow(bow: Bow) {
        this.viaSetter = bow;
      }
    }
    const { first } = await compare(Ninja, [Katana, Bow, { use: Shuriken, as: IWeapon, name: 'spare' }]);
    expect(first).to.deep.include({ field: katana, 'Symbol(hidden)': [shuriken], viaSetter: bow });
  });

  it('agree on a LazyServiceIdentifier for a class that is defined later', async () => {
    @injectable()
    class Early {
      constructor(@inject(new LazyServiceIdentifier(() => Late)) readonly late: object) {}
    }
    class Late {}
    expect((await compare(Early, [Late])).first).to.deep.include({ late: { is: 'Late' } });
  });

  it('agree on decorate(), as plain JavaScript uses it', async () => {
    class Ninja {
      constructor(readonly weapon: object) {}
    }
    decorate(inject(IWeapon), Ninja, 0);
    expect((await compare(Ninja, [{ use: Bow, as: IWeapon }])).first).to.deep.include({ weapon: bow });
  });

  it('agree on the order of constructors, properties and @postConstruct methods', async () => {
    @injectable()
    class Engine {
      constructor() {
        calls.push('new Engine');
      }
      @postConstruct() prime() {
        calls.push('prime');
      }
    }
    @injectable('Singleton')
    class Car {
      @inject(Katana) spare?: Katana;
      constructor(readonly engine: Engine) {
        calls.push('new Car');
      }
      @postConstruct() check() {
        calls.push(`check ${this.spare?.constructor.name}`);
      }
      @postConstruct() start() {
        calls.push('start');
      }
    }
    const result = await compare(Car, [Engine, Katana]);
    expect(result.calls).to.deep.equal(['new Engine', 'prime', 'new Car', 'check Katana', 'start', 'end']);
  });

  it('agree on awaiting each async @postConstruct method before the next, and before any consumer', async () => {
    @injectable('Singleton')
    class Database {
      @postConstruct() async connect() {
        await pause();
        calls.push('connected');
      }
      @postConstruct() migrate() {
        calls.push('migrating');
        return pause().then(() => calls.push('migrated'));
      }
    }
    @injectable()
    class Orders {
      @inject('database') @named('main') again!: Database;
      constructor(@inject('database') @named('main') readonly database: Database) {
        calls.push('new Orders');
      }
    }
    const result = await compare(Orders, [{ use: Database, as: 'database', name: 'main' }], { isAsync: true });
    expect(result.calls).to.deep.equal(['connected', 'migrating', 'migrated', 'new Orders', 'new Orders', 'end']);
  });

  it('agree on starting async parameters together, and then async properties together', async () => {
    const [A, B, C, D] = ['a', 'b', 'c', 'd'].map((name) => {
      @injectable()
      class Part {
        @postConstruct() async start() {
          calls.push(`${name}?`);
          await pause();
          calls.push(`${name}!`);
        }
      }
      return Part;
    }) as [Newable, Newable, Newable, Newable];
    @injectable('Singleton')
    class Whole {
      @inject(C) c!: object;
      @inject(D) d!: object;
      constructor(@inject(A) a: object, @inject(B) b: object) {
        calls.push('new');
      }
    }
    const result = await compare(Whole, [A, B, C, D], { isAsync: true });
    expect(result.calls.join(' ')).to.equal('a? b? a! b! new c? d? c! d! end');
  });

  it('agree on awaiting the @preDestroy methods of a singleton in turn', async () => {
    @injectable('Singleton')
    class Pool {
      @preDestroy() async drain() {
        await pause();
        calls.push('drained');
      }
      @preDestroy() close() {
        calls.push('closed');
      }
    }
    @injectable()
    class Orders {
      constructor(readonly pool: Pool) {}
    }
    expect((await compare(Orders, [Pool])).calls).to.deep.equal(['end', 'drained', 'closed']);
  });

  describe('under inheritance', () => {
    @injectable('Singleton')
    class Unit {
      @inject(Bow) bow?: Bow;
      constructor(@inject(IWeapon) readonly weapon: object) {}
      @postConstruct() enlist() {
        calls.push('enlist');
      }
      @preDestroy() retire() {
        calls.push('retire');
      }
    }
    const armoury = [Bow, Shuriken, { use: Katana, as: IWeapon }];

    it('agree on @injectFromBase', async () => {
      @injectable('Singleton')
      @injectFromBase()
      class Soldier extends Unit {
        @postConstruct() drill() {
          calls.push('drill');
        }
      }
      const result = await compare(Soldier, armoury);
      expect(result.first).to.deep.equal({ is: 'Soldier', weapon: katana, bow });
      expect(result.calls).to.deep.equal(['enlist', 'drill', 'end', 'retire']);
    });

    it("agree on @injectFromBase's options", async () => {
      @injectable()
      @injectFromBase({ extendProperties: false, lifecycle: { extendPreDestroyMethods: false } })
      class Soldier extends Unit {}
      const result = await compare(Soldier, armoury);
      expect(result.first).to.deep.equal({ is: 'Soldier', weapon: katana, bow: undefined });
      expect(result.calls).to.deep.equal(['enlist', 'enlist', 'end']);
    });

    it('agree on an inherited async @postConstruct that the subclass overrides', async () => {
      @injectable()
      class Base {
        @postConstruct() async open() {
          await pause();
          calls.push('base');
        }
      }
      @injectable('Singleton')
      @injectFromBase()
      class Derived extends Base {
        override async open() {
          await super.open();
          calls.push('override');
        }
        @postConstruct() check() {
          calls.push('check');
        }
      }
      const result = await compare(Derived, [], { isAsync: true });
      expect(result.calls).to.deep.equal(['base', 'override', 'check', 'end']);
    });

    it('agree on @injectFromHierarchy', async () => {
      class Soldier extends Unit {
        @inject(Shuriken) shuriken?: Shuriken;
      }
      decorate(injectable(), Soldier);
      @injectable('Singleton')
      @injectFromHierarchy()
      class Captain extends Soldier {}
      const result = await compare(Captain, armoury);
      expect(result.first).to.deep.equal({ is: 'Captain', weapon: katana, bow, shuriken });
      expect(result.calls).to.deep.equal(['enlist', 'end', 'retire']);
    });

    it('agree that a subclass with its own constructor inherits nothing unasked', async () => {
      @injectable()
      class Rebel extends Unit {
        constructor(@inject(Shuriken) weapon: object) {
          super(weapon);
        }
      }
      const result = await compare(Rebel, armoury);
      expect(result.second).to.deep.equal({ is: 'Rebel', weapon: shuriken, bow: undefined });
      expect(result.calls).to.deep.equal(['end']);
    });
  });
});
