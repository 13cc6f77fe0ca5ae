import { expect } from 'chai';
import {
  conformsTo,
  constant,
  ContainerBuilder,
  host,
  type Invocation,
  mixinOf,
  optional,
  TenonError,
  token,
} from 'tenon-di';
import { problemsOf, recorder, watcher } from '../support/wrapping.js';

class Cat {
  name = 'Tom';
  purr(): this {
    return this;
  }
}

class Appetite {
  hungry = true;
  #meals = 0;
  get meals(): number {
    return this.#meals;
  }
  feed(): this {
    this.#meals++;
    this.hungry = false;
    return this;
  }
}

type FedCat = Cat & Appetite;

let builder: ContainerBuilder;
const twoCats = (): [FedCat, FedCat] => {
  const container = builder.build();
  return [container.resolve(Cat) as FedCat, container.resolve(Cat) as FedCat];
};

describe('the lifetime of a mixin', () => {
  beforeEach(() => (builder = new ContainerBuilder()));

  it("is its host's when it is unregistered: two cats, two states", () => {
    builder.register(Cat).withMixin(Appetite);
    const [first, second] = twoCats();
    first.feed();
    expect([first.meals, second.meals]).to.eql([1, 0]);
  });

  it('is its own when it is registered: two cats, one singleton state', () => {
    builder.register(Appetite).singleton();
    builder.register(Cat).withMixin(Appetite);
    const [first, second] = twoCats();
    expect(first.feed()).to.equal(first);
    expect(second.feed()).to.equal(second);
    expect([first.meals, second.meals]).to.eql([2, 2]);
  });

  it('may be a scope, and then a singleton host fails the build', () => {
    const IAppetite = token<Appetite>('IAppetite');
    builder.register(Appetite).as(IAppetite).scoped();
    builder.register(Cat).singleton().withMixin(IAppetite);
    expect(problemsOf(builder).map(({ code }) => code)).to.eql(['captive-dependency']);
  });

  it('is not shared between two registrations', () => {
    builder.register(Cat).singleton().withMixin(Appetite);
    builder.register(Cat).singleton().withMixin(Appetite);
    const [first, second] = builder.build().resolveAll(Cat) as FedCat[];
    expect([first!.feed().meals, second!.meals]).to.eql([1, 0]);
  });

  it('ends with its host, once, unless it is shared', async () => {
    const log: string[] = [];
    const disposable = (name: string) =>
      class {
        dispose(): void {
          log.push(name);
        }
      };
    const [Host, Own, Shared] = [disposable('host'), disposable('own'), disposable('shared')];
    builder.register(Shared).singleton();
    builder.register(Host).scoped().withMixin(Own).withMixin(Shared);
    const container = builder.build();
    for (const scope of [container.beginScope(), container.beginScope()]) {
      scope.resolve(Host);
      await scope.dispose();
      expect(log.splice(0)).to.eql(['own', 'host']);
    }
    await container.dispose();
    expect(log).to.eql(['shared']);
  });
});

describe('a mixin', () => {
  beforeEach(() => (builder = new ContainerBuilder()));

  it('gets its own dependencies, from static inject or from the options', () => {
    class Tagged {
      static inject = [String] as const;
      constructor(readonly tag: string) {}
    }
    builder.registerInstance('injected').as(String);
    builder.register(Cat).withMixin(Tagged);
    builder.register(Cat).withMixin(Tagged, { dependencies: [constant('listed')] });
    const cats = builder.build().resolveAll(Cat) as (Cat & Tagged)[];
    expect(cats.map(({ tag }) => tag)).to.eql(['injected', 'listed']);
  });

  it('fails the build when one of them is missing', () => {
    builder.register(Cat).withMixin(Appetite, { dependencies: [token('IBowl')] as never });
    expect(problemsOf(builder).map(({ code }) => code)).to.eql(['missing-service']);
  });

  it('may come from an async factory, or be optional', async () => {
    builder.registerAsyncFactory(async () => new Appetite()).as(Appetite);
    builder
      .register(Cat)
      .withMixin(Appetite)
      .withMixin(optional(token<object>('IAbsent')));
    expect(((await builder.build().resolveAsync(Cat)) as FedCat).feed().meals).to.equal(1);
  });

  it('goes onto factory and instance registrations, and leaves the host as it was', () => {
    const frozen = Object.freeze(new Cat());
    builder.registerInstance(frozen).as(Cat).withMixin(Appetite);
    builder
      .registerFactory(() => new Cat())
      .as(Cat)
      .withMixin(Appetite);
    expect((builder.build().resolveAll(Cat) as FedCat[]).map((cat) => cat.feed().purr().meals)).to.eql([1, 1]);
    expect('feed' in frozen).to.equal(false);
  });

  it('shows its fields beside those of the host, and writes go to the owner', () => {
    builder.register(Cat).withMixin(Appetite);
    const [cat] = twoCats();
    Object.assign(cat, { hungry: false, age: 3 });
    expect(JSON.parse(JSON.stringify(cat))).to.eql({ name: 'Tom', age: 3, hungry: false });
    expect({ ...mixinOf(cat, Appetite) }).to.eql({ hungry: false });
    expect([cat instanceof Cat, cat instanceof Appetite, 'feed' in cat]).to.eql([true, false, true]);
  });

  it('keeps working when the whole is frozen', () => {
    builder.register(Cat).withMixin(Appetite);
    const [cat] = twoCats();
    expect(Object.isFrozen(Object.freeze(cat))).to.equal(true);
    expect(() => cat.feed()).to.throw(TypeError, /read only/);
    expect([cat.purr().meals, Object.keys(cat)]).to.eql([1, ['name', 'hungry']]);
  });

  it("passes through the registration's interceptors, with itself as the target", () => {
    const targets: object[] = [];
    const note = ({ target, proceed }: Invocation) => (targets.push(target), proceed());
    builder.register(Cat).withMixin(Appetite).interceptedBy(note);
    const [cat] = twoCats();
    cat.feed().purr();
    expect(targets).to.have.ordered.members([mixinOf(cat, Appetite), mixinOf(cat, Cat)]);
  });

  it('is intercepted once under class interception', () => {
    const seen: unknown[] = [];
    builder.register(Cat).withMixin(Appetite).interceptedBy(recorder(seen)).enableClassInterception();
    twoCats()[0].feed().purr();
    expect(seen).to.eql(['feed', 'purr']);
  });

  it('gets its own real host from host(), before onActivated runs', () => {
    const log: unknown[] = [];
    class Collar {
      static inject = [host<Cat>()] as const;
      constructor(private readonly cat: Cat) {
        log.push(cat);
      }
      label(): string {
        return this.cat.name;
      }
    }
    builder
      .register(Cat)
      .withMixin(Collar)
      .onActivated((cat) => log.push(cat === log.at(-1)));
    const cats = twoCats() as unknown as (Cat & Collar)[];
    cats[1]!.name = 'Kit';
    expect([cats.map((cat) => cat.label()), log[1], log[3]]).to.eql([['Tom', 'Kit'], true, true]);
  });

  it('cannot need a host and be shared', () => {
    class Collar {
      constructor(readonly cat: Cat) {}
    }
    builder.register(Collar, [host<Cat>()]).singleton();
    builder.register(Cat).withMixin(Collar);
    expect(problemsOf(builder)[0]!.message).to.contain('Collar needs a host');
  });

  it('must be an object', () => {
    builder.register(Cat).withMixin(constant(7));
    expect(twoCats).to.throw(TenonError, /not an object/);
  });
});

describe('a Person with a Tracking mixin', () => {
  it('shows an interceptor every property read and write of both', () => {
    class Person {
      name = '';
    }
    class Tracking {
      createdBy = '';
      #version = 0;
      get version(): number {
        return this.#version;
      }
      set version(version: number) {
        this.#version = version;
      }
    }
    const seen: string[] = [];
    const builder = new ContainerBuilder();
    builder.register(Person).withMixin(Tracking).interceptedBy(watcher(seen));
    const person = builder.build().resolve(Person) as Person & Tracking;
    person.name = 'Ann';
    person.createdBy = person.name;
    person.version++;
    expect(person.createdBy).to.equal('Ann');
    expect(seen).to.eql(['set name', 'get name', 'set createdBy', 'get version', 'set version', 'get createdBy']);
  });
});

describe("a user's window and an engine's window", () => {
  it('become one object that serves both interfaces', () => {
    const IDialog = token<{ title(): string }>('IDialog');
    const ISurface = token<{ resize(width: number): void; readonly width: number }>('ISurface');
    class EngineWindow {
      #width = 0;
      get width(): number {
        return this.#width;
      }
      resize(width: number): void {
        this.#width = width;
      }
    }
    class LoginWindow {
      title(): string {
        return 'Log in';
      }
    }
    const builder = new ContainerBuilder();
    builder.register(LoginWindow).withMixin(EngineWindow).as(IDialog, ISurface).singleton();
    const container = builder.build();
    container.resolve(ISurface).resize(640);
    expect(container.resolve(IDialog)).to.equal(container.resolve(ISurface));
    expect([container.resolve(IDialog).title(), container.resolve(ISurface).width]).to.eql(['Log in', 640]);
  });
});

describe('mixinOf', () => {
  beforeEach(() => (builder = new ContainerBuilder()));

  it('finds a part by what withMixin got, by its class or by its base class', () => {
    class Greed extends Appetite {}
    const IAppetite = token<Appetite>('IAppetite');
    const greed = new Greed();
    builder.registerInstance(greed).as(IAppetite);
    builder.register(Cat).withMixin(IAppetite);
    const [cat] = twoCats();
    for (const wanted of [IAppetite, Greed, Appetite]) expect(mixinOf(cat, wanted)).to.equal(greed);
  });

  it('gives undefined where there is no such part', () => {
    builder.register(Cat).withMixin(Appetite);
    expect(mixinOf(twoCats()[0], Date)).to.equal(undefined);
    for (const other of [new Appetite(), null, undefined, 7]) expect(mixinOf(other, Appetite)).to.equal(undefined);
  });
});

describe('conformsTo', () => {
  it("says whether an object has all of a class's methods and accessors, inherited ones too", () => {
    class Greed extends Appetite {}
    const builder = new ContainerBuilder();
    builder.register(Cat).withMixin(Appetite);
    const feed = (): void => {};
    const objects = [
      builder.build().resolve(Cat),
      { feed, meals: 0 },
      { feed },
      { feed: 1, meals: 0 },
      new Cat(),
      null,
    ];
    expect(objects.map((each) => conformsTo(each, Greed))).to.eql([true, true, false, false, false, false]);
  });

  it('needs a class', () => {
    expect(() => conformsTo({}, token('ICat') as never)).to.throw(TenonError, /Pass a class/);
  });
});
