import { expect } from 'chai';
import {
  decorate,
  inject,
  injectable,
  LazyServiceIdentifier,
  multiInject,
  named,
  optional,
  postConstruct,
  preDestroy,
} from 'inversify';
import { tagged as taggedWith, unmanaged } from 'inversify';
import { AppSetting, AppSettingsModule, constant, ContainerBuilder, NamedParametersModule, token } from 'tenon-di';
import { InversifyModule, tagged } from 'tenon-di/inversify';
import { errorOf, onlyProblemOf, rejectionOf } from './outcomes.js';

const IWeapon = token<object>('IWeapon');
class Katana {}
class Bow {}

@injectable()
class Ninja {
  constructor(@inject(IWeapon) readonly weapon: object) {}
}

function armedBuilder(): ContainerBuilder {
  const builder = new ContainerBuilder().registerModule(new InversifyModule());
  builder.register(Katana).as(IWeapon).asSelf();
  return builder;
}

describe('A decorated class without InversifyModule', () => {
  class Plain {
    method() {}
  }
  const onParameter = (...decorators: ParameterDecorator[]) => {
    class Subject {
      constructor(readonly value: unknown = 'default') {}
    }
    return (decorate(decorators, Subject, 0), Subject);
  };
  const onMember = (decorator: MethodDecorator | PropertyDecorator, name: string) => {
    class Subject extends Plain {}
    return ((decorator as PropertyDecorator)(Subject.prototype, name), Subject);
  };
  @injectable('Singleton')
  class Shared {}
  @injectable()
  class Archer {
    constructor(@inject(Bow) readonly weapon: Katana) {}
  }

  const cases: Record<string, new (...args: never) => unknown> = {
    'a scope': Shared,
    '@inject that differs from the emitted type': Archer,
    'an inherited @inject': class Apprentice extends Archer {},
    '@multiInject': onParameter(multiInject(Bow)),
    '@optional': onParameter(inject(Bow), optional()),
    '@unmanaged': onParameter(unmanaged()),
    'an injected property': onMember(inject(Bow), 'bow'),
    '@postConstruct': onMember(postConstruct(), 'method'),
    '@preDestroy': onMember(preDestroy(), 'method'),
  };
  for (const [what, Class] of Object.entries(cases)) {
    it(`fails the build for ${what}, naming the module, and builds with it`, () => {
      const builder = new ContainerBuilder();
      builder.registerTypes([Katana, Bow, Class]);
      const { message, path } = onlyProblemOf(builder);
      expect(message).to.include('InversifyModule');
      expect(path).to.deep.equal([Class.name]);

      const mended = new ContainerBuilder().registerModule(new InversifyModule());
      mended.registerTypes([Katana, Bow, Class]);
      expect(mended.build().resolve(Class)).to.be.instanceOf(Class);
    });
  }

  it('builds if it has only a bare @injectable()', () => {
    @injectable()
    class Samurai {
      constructor(readonly weapon: Katana) {}
    }
    const builder = new ContainerBuilder();
    builder.registerTypes([Katana, Samurai]);
    expect(builder.build().resolve(Samurai).weapon).to.be.instanceOf(Katana);
  });
});

describe('Inversify decorators in Tenon', () => {
  it('give way to a dependency list and to the lifetime that the registration chooses', () => {
    @injectable('Singleton')
    class Guard {
      constructor(@inject(IWeapon) readonly weapon: object) {}
    }
    const builder = armedBuilder();
    builder.register(Bow);
    builder.register(Guard, [Bow]).transient();
    const container = builder.build();
    expect(container.resolve(Guard).weapon).to.be.instanceOf(Bow);
    expect(container.resolve(Guard)).not.to.equal(container.resolve(Guard));
  });

  it('give way to withProperty and withParameter, which can also fill what Inversify would refuse', () => {
    @injectable()
    class Server {
      @inject(IWeapon) weapon!: object;
      constructor(
        @unmanaged() readonly host: string,
        readonly port: number,
        @inject(IWeapon) readonly spare: object,
      ) {}
    }
    const bow = new Bow();
    const builder = armedBuilder();
    builder.register(Server).withParameter('host', 'a').withParameter('port', 80).withProperty('weapon', constant(bow));
    const server = builder.build().resolve(Server);
    expect(server).to.include({ host: 'a', port: 80, weapon: bow });
    expect(server.spare).to.be.instanceOf(Katana);
  });

  it('leave emitted types in force where they say nothing', () => {
    @injectable()
    class Retrier {
      constructor(
        @inject(IWeapon) readonly weapon: object,
        readonly maxRetries: number,
      ) {}
    }
    const builder = armedBuilder().registerModule(new NamedParametersModule());
    builder.registerInstance(3).named(Number, 'maxRetries');
    builder.register(Retrier);
    expect(builder.build().resolve(Retrier).maxRetries).to.equal(3);
  });

  it('work beside settings', () => {
    @injectable()
    class Dojo {
      constructor(
        @inject(IWeapon) readonly weapon: object,
        readonly dojoName: AppSetting,
      ) {}
    }
    const builder = armedBuilder().registerModule(new AppSettingsModule({ DOJO_NAME: 'Iga' }));
    builder.register(Dojo);
    expect(builder.build().resolve(Dojo).dojoName.value).to.equal('Iga');
  });

  it('apply to Tenon decorators, and to classes that a child scope registers', () => {
    @injectable()
    class Sheathed {
      constructor(@inject(IWeapon) readonly inner: object) {}
    }
    const builder = armedBuilder();
    builder.registerDecorator(IWeapon, Sheathed);
    const { weapon } = builder
      .build()
      .beginScope((child) => child.register(Ninja))
      .resolve(Ninja);
    expect(weapon).to.be.instanceOf(Sheathed).and.have.property('inner').that.is.instanceOf(Katana);
  });

  it('reach a subclass that has no constructor, where Inversify would pass undefined', () => {
    class Undecorated extends Ninja {}
    @injectable()
    class Decorated extends Undecorated {}
    class SelfArmed extends Ninja {
      constructor(weapon: object = new Bow()) {
        super(weapon);
      }
    }
    const builder = armedBuilder();
    builder.registerTypes([Undecorated, Decorated, SelfArmed]);
    const container = builder.build();
    expect(container.resolve(Undecorated).weapon).to.be.instanceOf(Katana);
    expect(container.resolve(Decorated).weapon).to.be.instanceOf(Katana);
    expect(container.resolve(SelfArmed).weapon).to.be.instanceOf(Bow);
  });

  it('run @postConstruct once and before onActivated, however many InversifyModules there are', () => {
    const calls: string[] = [];
    class Engine {
      @postConstruct() start() {
        calls.push('start');
      }
    }
    const builder = armedBuilder().registerModule(new InversifyModule());
    builder.register(Engine).onActivated(() => calls.push('activated'));
    builder.build().resolve(Engine);
    expect(calls).to.deep.equal(['start', 'activated']);
  });

  it('need resolveAsync or start() for an async @postConstruct', async () => {
    @injectable('Singleton')
    class Database {
      connections = 0;
      @postConstruct() async connect() {
        this.connections += await Promise.resolve(1);
      }
    }
    const builder = armedBuilder();
    builder.register(Database);
    const container = builder.build();
    expect(errorOf(() => container.resolve(Database)).code).to.equal('async-required');
    await container.start();
    expect(container.resolve(Database).connections).to.equal(1);
  });

  it("give a @postConstruct method's failure as the cause", async () => {
    const failure = new Error('refused');
    class Database {
      @postConstruct() connect() {
        return Promise.reject(failure);
      }
    }
    const builder = armedBuilder();
    builder.register(Database);
    const error = await rejectionOf(builder.build().resolveAsync(Database));
    expect(error).to.include({ code: 'activation-failed', cause: failure });
  });

  it('run @preDestroy in place of dispose() for every lifetime, unless the registration says otherwise', async () => {
    const calls: string[] = [];
    class Connection {
      constructor(@unmanaged() readonly label: string) {}
      @preDestroy() close() {
        calls.push(`close ${this.label}`);
      }
      dispose() {
        calls.push(`dispose ${this.label}`);
      }
    }
    const builder = armedBuilder();
    const add = (label: string) => builder.register(Connection).withParameter('label', label);
    add('transient');
    add('scoped').scoped();
    add('external').externallyOwned();
    add('released').onRelease(() => calls.push('onRelease'));
    const scope = builder.build().beginScope();
    scope.resolveAll(Connection);
    await scope.dispose();
    expect(calls).to.deep.equal(['onRelease', 'close scoped', 'close transient']);
  });
});

describe('Mistakes in decorated classes', () => {
  it('include a singleton that holds a Request service', () => {
    @injectable('Request')
    class Session {}
    @injectable('Singleton')
    class Cache {
      @inject(Session) session!: Session;
    }
    const builder = armedBuilder();
    builder.registerTypes([Session, Cache]);
    expect(onlyProblemOf(builder).code).to.equal('captive-dependency');
  });

  it('include a tag that nothing is registered under, shown beside those there are', () => {
    class Thrower {
      constructor(@inject(IWeapon) @taggedWith('throwable', true) readonly weapon: object) {}
    }
    const builder = armedBuilder();
    builder.register(Bow).keyed(IWeapon, tagged('throwable', 'true'));
    builder.register(Thrower);
    const { code, message } = onlyProblemOf(builder);
    expect(code).to.equal('missing-service');
    expect(message).to.include('tagged("throwable", true)').and.include('tagged("throwable", "true")');
  });

  it('include @named without @inject, unless a dependency list makes it harmless', () => {
    @injectable()
    class Vague {
      constructor(@named('sharp') readonly weapon: Katana) {}
    }
    const builder = armedBuilder();
    builder.register(Vague);
    expect(onlyProblemOf(builder).firstLine).to.include('Add @inject or @multiInject to parameter 1 of Vague');

    const listed = armedBuilder();
    listed.register(Vague, [Katana]);
    expect(listed.build().resolve(Vague).weapon).to.be.instanceOf(Katana);

    class Mended {
      constructor(@inject(IWeapon) @named('sharp') readonly weapon: object) {}
    }
    const mended = armedBuilder();
    mended.register(Bow).named(IWeapon, 'sharp');
    mended.register(Mended);
    expect(mended.build().resolve(Mended).weapon).to.be.instanceOf(Bow);
  });

  it('include a service that an import cycle left undefined', () => {
    @injectable()
    class Early {
      constructor(@inject(undefined as never) readonly weapon: Katana) {}
    }
    const builder = armedBuilder();
    builder.register(Early);
    const { code, firstLine } = onlyProblemOf(builder);
    expect(code).to.equal('invalid-registration');
    expect(firstLine).to.include('LazyServiceIdentifier').and.include('parameter 1 of Early');

    class Mended {
      constructor(@inject(new LazyServiceIdentifier(() => Late)) readonly late: object) {}
    }
    class Late {}
    const mended = armedBuilder();
    mended.registerTypes([Mended, Late]);
    expect(mended.build().resolve(Mended).late).to.be.instanceOf(Late);
  });

  it('include a parameter that no decorator covers', () => {
    class Partial {
      constructor(
        readonly forgotten: object,
        readonly weapon: object,
      ) {}
    }
    decorate(inject(IWeapon), Partial, 1);
    const builder = armedBuilder();
    builder.register(Partial);
    const { code, message } = onlyProblemOf(builder);
    expect(code).to.equal('unresolved-parameter');
    expect(message).to.include('forgotten');
  });

  it('include @postConstruct on something that is not a method', () => {
    class Engine {
      start = 1;
    }
    (postConstruct() as PropertyDecorator)(Engine.prototype, 'start');
    const builder = armedBuilder();
    builder.register(Engine);
    expect(errorOf(() => builder.build().resolve(Engine)).message).to.include('Move @postConstruct to a method');

    class Mended {
      speed = 0;
      @postConstruct() start() {
        this.speed = 1;
      }
    }
    const mended = armedBuilder();
    mended.register(Mended);
    expect(mended.build().resolve(Mended).speed).to.equal(1);
  });
});

describe('tagged', () => {
  it('gives equal tags one key, in any order', () => {
    expect(tagged('a', 1, tagged('b', Katana, 'name'))).to.equal(tagged('b', Katana, tagged('a', 1, 'name')));
  });

  it('gives tags that only look alike different keys', () => {
    const keys = [tagged('a', 1), tagged('a', '1'), tagged('1', 'a'), tagged(1, 'a'), tagged('a', 1, 'a')];
    keys.push(tagged('a', {}), tagged('a', {}), tagged('a', undefined), tagged(Symbol('a'), 1));
    keys.push(tagged('a', 1n), tagged('a', null), tagged('a', 'null'), tagged(Symbol.for('a'), 1), tagged('a', '#0'));
    expect(new Set(keys).size).to.equal(keys.length);
  });

  it('compares values as a Map does', () => {
    for (const value of [NaN, Symbol.for('shared'), Symbol.iterator, Symbol(), Katana, 2n]) {
      expect(tagged('a', value)).to.equal(tagged('a', value));
    }
    expect(tagged('a', -0)).to.equal(tagged('a', 0));
  });

  it('refuses what cannot be a tag or a name', () => {
    expect(errorOf(() => tagged(undefined as never, 1)).message).to.include('first argument');
    expect(errorOf(() => tagged('a', 1, {} as never)).message).to.include('third argument');
  });
});
