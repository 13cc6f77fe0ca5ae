import { expect } from 'chai';
import { attribute, conformsTo, constant, ContainerBuilder, host, mixinOf, TenonError, token } from 'tenon-di';
import { problemsOf } from '../support/wrapping.js';

class Camera {
  #photos = 0;
  shoot(): string {
    return `photo ${++this.#photos}`;
  }
  zoom(): string {
    return 'zoom';
  }
}

class Gun {
  shoot(): string {
    return 'bang';
  }
}

class MobilePhone {
  call(): string {
    return 'ring';
  }
}

const Subject = token<unknown>('Subject');

type Use = readonly [mixin: unknown, options?: object];

function mixing(Host: new () => object, ...uses: Use[]): ContainerBuilder {
  const builder = new ContainerBuilder();
  const registration = builder.register(Host).as(Subject);
  for (const [mixin, options] of uses) registration.withMixin(mixin as never, options);
  return builder;
}

/** The second instance, since work that the first did for its classes is reused for it. */
function mixed(Host: new () => object, ...uses: Use[]): Record<PropertyKey, () => unknown> {
  const container = mixing(Host, ...uses).build();
  container.resolve(Subject);
  return container.resolve(Subject) as never;
}

describe('mixins with no name in common', () => {
  it('make a CameraPhone of a Camera and a MobilePhone', () => {
    const phone = mixed(class CameraPhone {}, [Camera], [MobilePhone]);
    expect([phone.shoot!(), phone.call!()]).to.eql(['photo 1', 'ring']);
    expect([Camera, MobilePhone].map((Class) => conformsTo(phone, Class))).to.eql([true, true]);
  });
});

describe('two methods of one name', () => {
  it('fail the build with both classes, the name and the mend', () => {
    for (const builder of [mixing(Gun, [Camera]), mixing(MobilePhone, [Gun], [Camera])]) {
      const [problem, ...others] = problemsOf(builder);
      expect([problem!.code, others]).to.eql(['mixin-conflict', []]);
      expect(problem!.message).to.match(/Gun and Camera both have "shoot"[^]*prefer, omit or rename/);
    }
  });

  it('fail the build when the mixin is a registered service', () => {
    const ICamera = token<Camera>('ICamera');
    const builder = mixing(Gun, [ICamera]);
    builder.register(Camera).as(ICamera);
    expect(problemsOf(builder)[0]!.code).to.equal('mixin-conflict');
  });

  it('include accessors and symbol methods, all in one build', () => {
    const make = () =>
      class {
        get size(): number {
          return 0;
        }
        *[Symbol.iterator](): Iterator<number> {}
      };
    expect(problemsOf(mixing(make(), [make()])).map(({ code }) => code)).to.eql(['mixin-conflict', 'mixin-conflict']);
  });

  it('fail each resolve where only the instances show them', () => {
    class Sling {
      shoot = (): string => 'stone';
    }
    class Bow {
      shoot = (): string => 'arrow';
    }
    for (const builder of [mixing(Gun, [Sling]), mixing(Bow, [Sling]), mixing(Gun, [constant({ shoot: Date.now })])]) {
      const container = builder.build();
      for (let round = 0; round < 2; round++) {
        expect(() => container.resolve(Subject))
          .to.throw(TenonError, /both have "shoot"/)
          .with.property('code', 'mixin-conflict');
      }
    }
  });

  it('fail a later resolve whose factory gives other members than before', () => {
    const ITool = token<object>('ITool');
    const tools: object[] = [{}, { shoot() {} }];
    const builder = mixing(Gun, [ITool]);
    builder.registerFactory(() => tools.shift()!).as(ITool);
    const container = builder.build();
    container.resolve(Subject);
    expect(() => container.resolve(Subject)).to.throw(TenonError, /both have "shoot"/);
  });

  const settlements: [options: object, shown: string][] = [
    [{ prefer: 'host' }, 'bang'],
    [{ prefer: 'mixin' }, 'photo 1'],
    [{ omit: ['shoot'] }, 'bang'],
    [{ rename: { shoot: 'photograph' } }, 'bang'],
  ];
  for (const [options, shown] of settlements) {
    it(`are settled by ${JSON.stringify(options)}, and each side stays reachable`, () => {
      const gun = mixed(Gun, [Camera, options]);
      expect([gun.shoot!(), gun.zoom!()]).to.eql([shown, 'zoom']);
      expect(mixinOf(gun, Gun)!.shoot()).to.equal('bang');
      expect(mixinOf(gun, Camera)!.shoot()).to.match(/photo/);
    });
  }

  it('count earlier mixins as the host', () => {
    const shots = ['host', 'mixin'].map((prefer) => mixed(MobilePhone, [Gun], [Camera, { prefer }]).shoot!());
    expect(shots).to.eql(['bang', 'photo 1']);
  });
});

describe('omit and rename', () => {
  it('take the old name away', () => {
    const phone = mixed(MobilePhone, [Camera, { omit: ['zoom'], rename: { shoot: 'snap' } }]);
    expect(['zoom', 'shoot', 'snap'].map((name) => name in phone)).to.eql([false, false, true]);
    expect([phone.zoom, phone.shoot, phone.snap!()]).to.eql([undefined, undefined, 'photo 1']);
  });

  it('work on fields, and can swap two names', () => {
    const pair = mixed(MobilePhone, [constant({ a: 1, b: 2, c: 3 }), { rename: { a: 'b', b: 'a' }, omit: ['c'] }]);
    expect({ ...pair }).to.eql({ a: 2, b: 1 });
  });

  it('let one class be mixed in twice', () => {
    const twin = mixed(MobilePhone, [Camera], [Camera, { omit: ['zoom'], rename: { shoot: 'selfie' } }]);
    expect([twin.shoot!(), twin.shoot!(), twin.selfie!()]).to.eql(['photo 1', 'photo 2', 'photo 1']);
  });

  it('conflict when the new name is taken', () => {
    for (const to of ['call', 'zoom']) {
      const [problem] = problemsOf(mixing(MobilePhone, [Camera, { rename: { shoot: to } }]));
      expect(problem!.message).to.contain(`both have "${to}"`);
    }
  });

  it('show interceptors the new name, with the attributes of the old', () => {
    const Loud = attribute('Loud');
    Loud.on(Gun, 'shoot');
    const builder = new ContainerBuilder();
    builder
      .register(Camera)
      .withMixin(Gun, { rename: { shoot: 'fire' } })
      .interceptedBy(({ method, attribute }) => [method, attribute(Loud)]);
    const camera = builder.build().resolve(Camera) as Camera & { fire(): unknown };
    expect([camera.fire(), camera.shoot()]).to.eql([
      ['fire', true],
      ['shoot', undefined],
    ]);
  });

  it('fail the build when they are malformed', () => {
    for (const options of [{ prefer: 'both' }, { omit: 'shoot' }, { rename: { shoot: 1 } }, { omits: [] }]) {
      const [problem] = problemsOf(mixing(Gun, [Camera, options]));
      expect([problem!.code, problem!.message.includes('Camera has bad options')]).to.eql([
        'invalid-registration',
        true,
      ]);
    }
  });
});

describe("what never conflicts, and shows the host's", () => {
  class Device {
    #serial = Symbol();
    id = (): symbol => this.#serial;
    kind(): string {
      return this.constructor.name;
    }
  }

  it('data fields and disposal methods', () => {
    const make = (name: string) =>
      class {
        name = name;
        dispose(): string {
          return name;
        }
        [Symbol.dispose](): void {}
        async [Symbol.asyncDispose](): Promise<void> {}
      };
    const whole = mixed(make('host'), [make('first')], [make('second'), { prefer: 'mixin' }]);
    expect([whole.name, whole.dispose!()]).to.eql(['host', 'host']);
  });

  it('functions that were injected into fields', () => {
    const logFor = (name: string) => (): string => name;
    class Host {
      log = logFor('host');
    }
    class Mixin {
      constructor(readonly log: () => string) {}
    }
    expect(mixed(Host, [Mixin, { dependencies: [constant(logFor('mixin'))] }]).log!()).to.equal('host');
  });

  it('injected functions that read like the default, or like any other code of the class', () => {
    class Host {
      constructor(readonly log: () => unknown = () => {}) {}
    }
    class Mixin {
      constructor(readonly log: () => unknown = () => {}) {}
    }
    const [forHost, forMixin] = [() => {}, () => {}];
    const ILog = token<() => unknown>('ILog');
    const builder = new ContainerBuilder();
    builder.registerFactory(() => forMixin).as(ILog);
    builder.register(Host, [constant(forHost)]).withMixin(Mixin, { dependencies: [ILog] });
    const container = builder.build();
    for (let round = 0; round < 3; round++) {
      const whole = container.resolve(Host);
      expect([mixinOf(whole, Host)!.log, mixinOf(whole, Mixin)!.log]).to.have.ordered.members([forHost, forMixin]);
    }
  });

  it("a library's functions in fields, which are bound or have properties", () => {
    const logFor = (name: string) => Object.assign((): string => name, { enabled: true });
    const make = (name: string) =>
      class {
        log = logFor(name);
        trim = String.prototype.trim.bind(name);
      };
    const whole = mixed(make('host'), [make('mixin')]);
    expect([whole.log!(), whole.trim!()]).to.eql(['host', 'host']);
  });

  it('members inherited from a common base', () => {
    class Scanner extends Device {}
    class Printer extends Device {}
    const copier = mixed(class Copier {}, [Scanner], [Printer]);
    expect([copier.kind!(), copier.id!()]).to.eql(['Scanner', mixinOf(copier, Scanner)!.id()]);
    expect(mixed(Printer, [Scanner]).kind!()).to.equal('Printer');
  });

  it("the host's override of a common base", () => {
    class Scanner extends Device {
      override kind(): string {
        return 'override';
      }
    }
    expect(mixed(Scanner, [Device]).kind!()).to.equal('override');
    // The other way round, the override would be lost unnoticed.
    expect(problemsOf(mixing(Device, [Scanner]))[0]!.code).to.equal('mixin-conflict');
  });

  it('but not two methods that only read alike', () => {
    const make = (sound: string) =>
      class extends Device {
        beep(): string {
          return sound;
        }
      };
    expect(problemsOf(mixing(make('high'), [make('low')]))[0]!.code).to.equal('mixin-conflict');
  });
});

describe('a trait that builds on its host', () => {
  interface Sequence {
    readonly count: number;
    at(position: number): string;
    indexOf?(item: string): number;
  }
  class Searchable {
    static inject = [host<Sequence>()] as const;
    constructor(private readonly sequence: Sequence) {}
    indexOf(item: string): number {
      for (let position = 0; position < this.sequence.count; position++) {
        if (this.sequence.at(position) === item) return position;
      }
      return -1;
    }
    contains(item: string): boolean {
      return (this.sequence.indexOf?.(item) ?? this.indexOf(item)) >= 0;
    }
  }
  class Letters implements Sequence {
    readonly count = 3;
    at(position: number): string {
      return 'abc'[position]!;
    }
  }
  const searchable = (Host: typeof Letters) => mixed(Host, [Searchable, { prefer: 'host' }]) as unknown as Searchable;

  it("gives indexOf and contains from the host's at and count", () => {
    const letters = searchable(Letters);
    expect([letters.indexOf('c'), letters.contains('a'), letters.contains('A')]).to.eql([2, true, false]);
  });

  it("gives way to the host's override", () => {
    const letters = searchable(
      class extends Letters {
        indexOf(item: string): number {
          return 'abc'.indexOf(item.toLowerCase());
        }
      },
    );
    expect([letters.indexOf('C'), letters.contains('A'), letters.contains('z')]).to.eql([2, true, false]);
  });
});
