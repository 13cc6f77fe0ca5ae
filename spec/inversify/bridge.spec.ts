import { expect } from 'chai';
import { Container, inject, injectable, multiInject, named, optional, postConstruct, preDestroy } from 'inversify';
import { all, ContainerBuilder, named as namedService, NamedParametersModule, token } from 'tenon-di';
import { bindToInversify, InversifyModule, tagged } from 'tenon-di/inversify';
import { errorOf, onlyProblemOf, rejectionOf } from './outcomes.js';

const IWeapon = token<string>('IWeapon');
let legacy: Container;
let builder: ContainerBuilder;
let calls: string[];

@injectable()
class Connection {
  @preDestroy() close() {
    calls.push('close');
  }
  dispose() {
    calls.push('dispose');
  }
}

@injectable()
class Ninja {
  constructor(@inject(IWeapon) @named('main') readonly weapon: string) {}
}

function startAfresh(): void {
  calls = [];
  legacy = new Container();
  builder = new ContainerBuilder().registerModule(new InversifyModule({ container: legacy }));
}

function counted(value: string): () => string {
  return () => (calls.push(value), value);
}

describe('Services from an Inversify container', () => {
  beforeEach(startAfresh);

  it("keep their bindings' scopes, and are not made by the build", () => {
    legacy.bind('shared').toDynamicValue(counted('shared')).inSingletonScope();
    legacy.bind('fresh').toDynamicValue(counted('fresh'));
    builder.registerFactory(['shared', 'fresh'], (...both) => both).as('both');
    const container = builder.build();
    expect(calls).to.deep.equal([]);
    container.resolve('both');
    expect(container.resolve('both')).to.deep.equal(['shared', 'fresh']);
    expect(calls).to.deep.equal(['shared', 'fresh', 'fresh']);
  });

  it('give way to any registration of the service in Tenon, keyed ones too', () => {
    legacy.bind(IWeapon).toConstantValue('old').whenNamed('other');
    builder.registerInstance('new').named(IWeapon, 'main');
    builder.register(Ninja);
    const container = builder.build();
    expect(container.resolve(Ninja).weapon).to.equal('new');
    expect(container.isRegistered(namedService(IWeapon, 'other'))).to.equal(false);
  });

  it('may be falsy, a factory, an alias, activated, or bound in a parent', () => {
    const child = new Container({ parent: legacy });
    legacy.bind('nothing').toConstantValue(undefined);
    legacy.bind('zero').toConstantValue(0);
    child.bind('alias').toService('zero');
    child.bind<() => unknown>('factory').toFactory((context) => () => context.get('zero'));
    child.bind(IWeapon).toConstantValue('sword');
    child.onActivation<string>(IWeapon, (_, weapon) => `sharp ${weapon}`);
    const container = new ContainerBuilder().registerModule(new InversifyModule({ container: child })).build();
    expect(container.resolve('nothing')).to.equal(undefined);
    expect(container.resolve('alias')).to.equal(0);
    expect(container.resolve<() => unknown>('factory')()).to.equal(0);
    expect(container.resolve(IWeapon)).to.equal('sharp sword');
  });

  it('follow a rebind', () => {
    legacy.bind(IWeapon).toConstantValue('old');
    const container = builder.build();
    expect(container.resolve(IWeapon)).to.equal('old');
    legacy.rebind(IWeapon).toConstantValue('new');
    expect(container.resolve(IWeapon)).to.equal('new');
  });

  it('form a collection whose members are each made once', () => {
    for (const weapon of ['a', 'b', 'c']) legacy.bind(IWeapon).toDynamicValue(counted(weapon));
    legacy.bind('alias').toService(IWeapon);
    const container = builder.build();
    expect(container.resolve(IWeapon)).to.equal('c');
    calls = [];
    expect(container.resolveAll(IWeapon)).to.deep.equal(['a', 'b', 'c']);
    expect(calls).to.deep.equal(['a', 'b', 'c']);
    expect(container.resolveAll('alias')).to.deep.equal(['a', 'b', 'c']);
  });

  it("include a parent's bindings only for a chained @multiInject", () => {
    class Armoury {
      @multiInject(IWeapon) near!: string[];
      @multiInject(IWeapon, { chained: true }) every!: string[];
    }
    const child = new Container({ parent: legacy });
    legacy.bind(IWeapon).toConstantValue('parent');
    child.bind(IWeapon).toConstantValue('child');
    builder = new ContainerBuilder().registerModule(new InversifyModule({ container: child }));
    builder.register(Armoury);
    expect({ ...builder.build().resolve(Armoury) }).to.deep.equal({ near: ['child'], every: ['child', 'parent'] });
  });

  it('answer names and tags that no decorator mentions', () => {
    legacy.bind(IWeapon).toConstantValue('katana').whenNamed('main');
    legacy.bind(IWeapon).toConstantValue('shuriken').whenTagged('throwable', true);
    const container = builder.build();
    expect(container.resolveNamed(IWeapon, 'main')).to.equal('katana');
    expect(container.resolveKeyed(IWeapon, tagged('throwable', true))).to.equal('shuriken');
    expect(container.isRegistered(IWeapon)).to.equal(false);
    const error = errorOf(() => container.resolveNamed(IWeapon, 'spare'));
    expect(error.code).to.equal('missing-service');
    expect(error.message).to.include('whenNamed("spare")');
    expect(errorOf(() => container.resolveKeyed(IWeapon, {})).message).to.include('by a name or a tagged');
  });

  it('answer @named from a binding with no condition, as Inversify does', () => {
    legacy.bind(IWeapon).toConstantValue('any');
    builder.register(Ninja);
    expect(builder.build().resolve(Ninja).weapon).to.equal('any');
  });

  it('may be bound on demand by autobind, which leaves alone what it cannot construct', () => {
    @injectable()
    class Server {
      constructor(
        readonly connection: Connection,
        readonly port: number = 80,
      ) {}
    }
    builder = new ContainerBuilder().registerModule(
      new InversifyModule({ container: new Container({ autobind: true }) }),
    );
    builder.register(Server);
    expect(builder.build().resolve(Server)).to.deep.include({ connection: new Connection(), port: 80 });
  });

  it("are found by a parameter's name with NamedParametersModule", () => {
    class Guard {
      constructor(@inject(IWeapon) readonly main: string) {}
    }
    legacy.bind(IWeapon).toConstantValue('katana').whenNamed('main');
    legacy.bind(IWeapon).toConstantValue('stick').whenDefault();
    builder.registerModule(new NamedParametersModule()).register(Guard);
    expect(builder.build().resolve(Guard)).to.include({ main: 'katana' });
  });

  it("are wrapped by Tenon's decorators", () => {
    class Sheath {
      constructor(readonly inner: unknown) {}
    }
    legacy.bind('weapon').toConstantValue('katana');
    builder.registerDecorator('weapon', Sheath, ['weapon']);
    expect(builder.build().resolve('weapon')).to.deep.equal(new Sheath('katana'));
  });

  it('are reported by the build when neither container has them', () => {
    builder.register(Ninja);
    expect(onlyProblemOf(builder).code).to.equal('missing-service');
  });

  it('are reported by the build when no binding has the name', () => {
    legacy.bind(IWeapon).toConstantValue('bow').whenNamed('spare');
    builder.register(Ninja);
    const { code, firstLine } = onlyProblemOf(builder);
    expect(code).to.equal('missing-service');
    expect(firstLine).to.include('Bind IWeapon in the Inversify container with whenNamed("main")').and.include('Ninja');
  });

  it('are looked up anew for each builder that one module serves', () => {
    class Pacifist {
      @inject(IWeapon) @named('main') @optional() weapon = 'none';
    }
    legacy.bind(IWeapon).toConstantValue('bow').whenNamed('spare');
    const module = new InversifyModule({ container: legacy });
    const weapons = [true, false].map((ownWeapon) => {
      const each = new ContainerBuilder().registerModule(module);
      if (ownWeapon) each.registerInstance('katana').named(IWeapon, 'main');
      each.register(Pacifist);
      return each.build().resolve(Pacifist).weapon;
    });
    expect(weapons).to.deep.equal(['katana', 'none']);
  });

  it('are awaited by resolveAsync, once each, where a binding is async', async () => {
    for (const weapon of ['a', 'b']) legacy.bind(IWeapon).toDynamicValue(async () => counted(weapon)());
    expect(await builder.build().resolveAsync(all(IWeapon))).to.deep.equal(['a', 'b']);
    expect(calls).to.deep.equal(['a', 'b']);
  });

  it('resolve without awaiting once an async singleton has settled', async () => {
    legacy
      .bind(IWeapon)
      .toDynamicValue(async () => counted('katana')())
      .inSingletonScope();
    const container = builder.build();
    expect(errorOf(() => container.resolve(IWeapon)).code).to.equal('async-required');
    await container.resolveAsync(IWeapon);
    expect(container.resolve(IWeapon)).to.equal('katana');
    expect(calls).to.deep.equal(['katana']);
  });

  it('say what to do about an async binding under a name that no decorator mentions', () => {
    legacy
      .bind(IWeapon)
      .toDynamicValue(() => Promise.reject(new Error('unseen')))
      .whenNamed('main');
    const error = errorOf(() => builder.build().resolveNamed(IWeapon, 'main'));
    expect(error.code).to.equal('async-required');
    expect(error.message).to.include('getAsync');
  });

  it("give a binding's failure as the cause, sync or async", async () => {
    const failure = new Error('broken');
    legacy.bind('sync').toDynamicValue(() => {
      throw failure;
    });
    legacy.bind('async').toDynamicValue(() => Promise.reject(failure));
    const container = builder.build();
    const expected = { code: 'activation-failed', cause: failure };
    expect(errorOf(() => container.resolve('sync'))).to.include(expected);
    expect(await rejectionOf(container.resolveAsync('async'))).to.include(expected);
  });

  it('are disposed by Inversify alone, even when a Tenon factory hands them on', async () => {
    legacy.bind(Connection).toSelf().inSingletonScope();
    builder.registerFactory([Connection], (connection) => connection).as('alias');
    const container = builder.build();
    expect(container.beginScope().resolve('alias')).to.equal(container.resolve(Connection));
    await container.dispose();
    expect(calls).to.deep.equal([]);
    legacy.unbindAll();
    expect(calls).to.deep.equal(['close']);
  });

  it('need a real container, given as an option', () => {
    expect(errorOf(() => new InversifyModule(legacy as never)).message).to.include('InversifyModule({ container })');
    for (const container of [null, {}, builder.build()] as never[]) {
      expect(errorOf(() => new InversifyModule({ container })).message).to.include('Pass a Container of Inversify');
    }
  });
});

describe('bindToInversify', () => {
  beforeEach(startAfresh);

  it("keeps Tenon's lifetimes and disposal, whatever Inversify's default scope", async () => {
    legacy = new Container({ defaultScope: 'Singleton' });
    builder.register(Connection).as('shared').singleton();
    builder.register(Connection).as('fresh');
    const container = builder.build();
    bindToInversify(legacy, container, 'shared', 'fresh');
    expect(legacy.get('shared')).to.equal(container.resolve('shared'));
    expect(legacy.get('fresh')).not.to.equal(legacy.get('fresh'));
    await legacy.unbindAllAsync();
    expect(calls).to.deep.equal([]);
    await container.dispose();
    expect(calls).to.deep.equal(['close', 'close', 'close']);
  });

  it("gives a child container its scope's services", () => {
    builder.register(Connection).scoped();
    const container = builder.build();
    for (const scope of [container.beginScope(), container.beginScope()]) {
      const child = new Container({ parent: legacy });
      bindToInversify(child, scope, Connection);
      expect(child.get(Connection)).to.equal(scope.resolve(Connection));
    }
  });

  it('binds names, tags and each member of a collection, and constructs nothing', () => {
    builder.registerFactory([], counted('a')).as(IWeapon);
    builder.registerFactory([], counted('b')).as(IWeapon);
    builder.registerFactory([], counted('katana')).named(IWeapon, 'main');
    builder.registerFactory([], counted('shuriken')).keyed(IWeapon, tagged('throwable', true));
    bindToInversify(legacy, builder.build(), IWeapon);
    legacy.bind(Ninja).toSelf();
    expect(legacy.getAll(IWeapon)).to.deep.equal(['a', 'b']);
    expect(legacy.get(Ninja).weapon).to.equal('katana');
    expect(legacy.get(IWeapon, { tag: { key: 'throwable', value: true } })).to.equal('shuriken');
    expect(legacy.isBound(IWeapon, { name: 'other' })).to.equal(false);
    expect(calls).to.deep.equal(['a', 'b', 'katana', 'shuriken']);
  });

  it('serves async services to getAsync, building each once', async () => {
    class Database {
      @postConstruct() async connect() {
        calls.push(await Promise.resolve('connect'));
      }
    }
    builder
      .registerAsyncFactory([], async () => counted('katana')())
      .as(IWeapon)
      .singleton();
    builder.register(Database);
    bindToInversify(legacy, builder.build(), IWeapon, Database);
    expect(await legacy.getAsync(IWeapon)).to.equal('katana');
    expect(legacy.get(IWeapon)).to.equal('katana');
    expect(await legacy.getAsync(Database)).to.be.instanceOf(Database);
    expect(calls).to.deep.equal(['katana', 'connect']);
  });

  it('refuses a service that Tenon lacks, and then binds none', () => {
    builder.register(Connection);
    const error = errorOf(() => bindToInversify(legacy, builder.build(), Connection, IWeapon));
    expect(error.code).to.equal('missing-service');
    expect(error.message).to.include('Register IWeapon in Tenon');
    expect(legacy.isBound(Connection)).to.equal(false);
  });

  it('says which argument is wrong', () => {
    const container = builder.build();
    expect(errorOf(() => bindToInversify(container as never, legacy as never)).message).to.include('first argument');
    expect(errorOf(() => bindToInversify(legacy, builder as never)).message).to.include('result of build()');
    expect(errorOf(() => bindToInversify(legacy, container, [IWeapon] as never)).message).to.include('of its own');
  });
});

describe('Both directions at once', () => {
  beforeEach(startAfresh);

  it('let a chain cross back and forth', () => {
    legacy.bind('first').toConstantValue('1');
    builder.registerFactory(['first'], (text: string) => `${text}2`).as('second');
    legacy.bind('third').toResolvedValue((text: string) => `${text}3`, ['second']);
    builder.registerFactory(['third'], (text: string) => `${text}4`).as('fourth');
    const container = builder.build();
    bindToInversify(legacy, container, 'second');
    expect(container.resolve('fourth')).to.equal('1234');
  });

  it('refuse to hand a container its own service back', () => {
    legacy.bind(IWeapon).toConstantValue('katana');
    legacy.bind('named').toConstantValue('bow').whenNamed('main');
    const container = builder.build();
    expect(errorOf(() => bindToInversify(legacy, container, IWeapon)).message).to.include('Leave IWeapon out');
    expect(errorOf(() => bindToInversify(legacy, container, 'named')).message).to.include('Leave named out');
    expect(legacy.get(IWeapon)).to.equal('katana');
  });

  for (const lifetime of ['transient', 'singleton'] as const) {
    for (const kind of ['registerFactory', 'registerAsyncFactory'] as const) {
      it(`report a cycle through both containers and a ${lifetime} from ${kind}`, async () => {
        legacy.bind('old').toResolvedValue((value: unknown) => value, ['new']);
        (builder[kind] as ContainerBuilder['registerFactory'])(['old'], (value) => value)
          .as('new')
          .withLifetime(lifetime);
        const container = builder.build();
        bindToInversify(legacy, container, 'new');
        expect((await rejectionOf(container.resolveAsync('new'))).code).to.equal('circular-dependency');
        expect((await rejectionOf(legacy.getAsync('old'))).code).to.equal('circular-dependency');
      });
    }
  }
});
