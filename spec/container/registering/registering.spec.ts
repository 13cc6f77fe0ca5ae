import { EventEmitter } from 'node:events';
import { expect } from 'chai';
import { constant, ContainerBuilder, keyed, optional, type Registration, Scope, token } from 'tenon-di';
import { Card, Cash, Invoice, IPayments, paid, probes, raise } from '../../support/fixtures.js';
import { build, expectWords, failure, problem, refusalOf, repeatedly } from '../../support/wiring.js';

describe('a service', () => {
  it('is a token, a class, an abstract class, a string or a symbol', () => {
    abstract class Payments {}
    const services = [IPayments, Card, Payments, 'payments', '', '__proto__', Symbol('payments'), Symbol.for('p')];
    const container = build((b) => b.register(Card).as(...services));
    for (const service of services) repeatedly(() => expect(container.resolve(service)).to.be.instanceOf(Card));
  });

  it('is never equal to another of the same name', () => {
    const services = [token('Port'), token('Port'), 'Port', Symbol('Port'), probes().Port, probes().Port];
    const container = build((b) => services.forEach((service, at) => b.registerInstance(at).as(service)));
    expect(services.map((service) => container.resolve(service))).to.eql([0, 1, 2, 3, 4, 5]);
  });

  it('is a plain symbol when it is a token', () => expect(token('IOrders')).to.be.a('symbol'));

  it('gives the primitive when it is Number, String or Boolean', () => {
    const { Server } = probes();
    const container = build((b) => {
      b.registerInstance(80).as(Number);
      b.registerInstance('host').as(String);
      b.registerInstance(false).as(Boolean);
      b.register(Server, [Number, String, Boolean]);
    });
    repeatedly(() => expect(container.resolve(Server).args).to.eql([80, 'host', false]));
  });

  it('is not registered for being a member of Object.prototype', () => {
    for (const name of ['constructor', 'toString', '__proto__']) expect(build().isRegistered(name)).to.equal(false);
  });
});

describe('register', () => {
  it('passes any number of dependencies, in order', () => {
    for (let count = 0; count <= 12; count++) {
      const { Consumer } = probes();
      const names = Array.from({ length: count }, (_, at) => `s${at}`);
      const container = build((b) => {
        for (const name of names) b.registerFactory([], () => name).as(name);
        b.register(Consumer, names);
        b.registerFactory(names, (...args) => args).as('made');
      });
      repeatedly(() => expect(container.resolve(Consumer).args).to.eql(names));
      repeatedly(() => expect(container.resolve('made')).to.eql(names));
    }
  });

  it('makes a new instance for every consumer by default', () => {
    const { Pair } = probes();
    const container = build((b) => [b.register(Pair, [Card, Card]), b.register(Card)]);
    repeatedly(() => expect(new Set(container.resolve(Pair).args).size).to.equal(2));
  });

  it('is not affected by later changes to the list', () => {
    const { Consumer } = probes();
    const container = build((b) => {
      const list = [constant(1)];
      b.register(Consumer, list);
      list.push(constant(2));
    });
    expect(container.resolve(Consumer).args).to.eql([1]);
  });

  it('takes an ES5 constructor function', () => {
    function Legacy(this: { card: Card }, card: Card) {
      this.card = card;
    }
    const container = build((b) => [b.register(Card), b.register(Legacy as never, [Card] as never)]);
    expect(container.resolve<{ card: Card }>(Legacy as never).card).to.be.instanceOf(Card);
  });

  it('takes built-in classes and their subclasses', () => {
    class Bus extends EventEmitter {}
    class Table extends Map {}
    const classes = [Map, Bus, Table];
    const container = build((b) => classes.forEach((Class) => b.register(Class as never)));
    for (const Class of classes) expect(container.resolve(Class as never)).to.be.instanceOf(Class);
  });
});

describe("a class's dependencies", () => {
  class Base {
    static inject = [Card];
    constructor(readonly payments: unknown) {}
  }
  const withPayments = (b: ContainerBuilder) => [b.register(Card), b.register(Cash)];

  it('come from static inject', () => {
    expect(build((b) => [withPayments(b), b.register(Base)]).resolve(Base).payments).to.be.instanceOf(Card);
  });

  it('come from a static getter too', () => {
    class Late {
      static get inject() {
        return [Cash];
      }
      constructor(readonly payments: unknown) {}
    }
    expect(build((b) => [withPayments(b), b.register(Late)]).resolve(Late).payments).to.be.instanceOf(Cash);
  });

  it('come from the list before static inject', () => {
    expect(build((b) => [withPayments(b), b.register(Base, [Cash])]).resolve(Base).payments).to.be.instanceOf(Cash);
  });

  it('come from static inject before a module, and from a module before metadata', async () => {
    await import('reflect-metadata');
    const marked: ClassDecorator = () => {};
    @marked
    class Typed {
      constructor(readonly payments: Card) {}
    }
    const container = build((b) => {
      withPayments(b);
      b.register(Base).withDefaults({ dependencies: [Cash] });
      b.register(Typed).withDefaults({ dependencies: [Cash] });
      b.register(Typed).as('by metadata');
    });
    expect(container.resolve(Base).payments).to.be.instanceOf(Card);
    expect(container.resolve(Typed).payments).to.be.instanceOf(Cash);
    expect(container.resolve<Typed>('by metadata').payments).to.be.instanceOf(Card);
  });

  it('are not taken from metadata that names an interface [names]', async () => {
    await import('reflect-metadata');
    const marked: ClassDecorator = () => {};
    @marked
    class Checkout {
      constructor(readonly payments: { pay(): string }) {}
    }
    expectWords(problem('unresolved-parameter', (b) => b.register(Checkout)).message, 'Checkout', '"payments"');
  });

  it('are inherited by a subclass that has no constructor', () => {
    class Child extends Base {}
    class Grandchild extends Child {
      field = 1;
    }
    const container = build((b) => [withPayments(b), b.register(Child), b.register(Grandchild)]);
    expect(container.resolve(Child).payments).to.be.instanceOf(Card);
    expect(container.resolve(Grandchild).payments).to.be.instanceOf(Card);
  });

  it('are not inherited by a subclass with an empty constructor', () => {
    class Fixed extends Base {
      constructor() {
        super(1);
      }
    }
    expect(build((b) => b.register(Fixed)).resolve(Fixed).payments).to.equal(1);
  });

  it('are not inherited by a subclass with parameters of its own [names]', () => {
    class Other extends Base {
      constructor(cash: Cash) {
        super(cash);
      }
    }
    expectWords(problem('unresolved-parameter', (b) => [withPayments(b), b.register(Other)]).message, 'Other', 'cash');
  });

  it('must be declared, and the build says how [names]', () => {
    class Checkout {
      constructor(payments: IPayments) {}
    }
    const { message, path } = problem('unresolved-parameter', (b) => b.register(Checkout));
    expectWords(message, 'Checkout', 'parameter 1', '"payments"', 'register(', 'inject');
    expect(path).to.eql(['Checkout']);
  });

  it('must cover an inherited constructor [names]', () => {
    class Parent {
      constructor(first: unknown, second: unknown) {}
    }
    class Child extends Parent {}
    const { message } = problem('unresolved-parameter', (b) => b.register(Child, [constant(1)] as never));
    expectWords(message, 'Child', 'parameter 2', '"second"');
  });

  it('may leave out parameters that have defaults', () => {
    class Server {
      constructor(readonly port = 80) {}
    }
    expect(build((b) => b.register(Server)).resolve(Server).port).to.equal(80);
  });

  it('must cover a required parameter that follows a default [names]', () => {
    class Server {
      constructor(
        readonly port = 80,
        readonly host: string,
      ) {}
    }
    expect(problem('unresolved-parameter', (b) => b.register(Server)).message).to.include('"host"');
  });
});

describe('registerFactory', () => {
  it('gives the scope to a function without a list', () => {
    const container = build((b) => b.registerFactory((scope) => scope).as('scope'));
    const scope = container.beginScope();
    repeatedly(() => expect(scope.resolve('scope')).to.equal(scope).and.be.instanceOf(Scope));
  });

  it('injects a promise or a thenable as it is, even under resolveAsync', async () => {
    const { Consumer } = probes();
    const results = [Promise.resolve(1), { then: () => expect.fail('awaited') }];
    const container = build((b) => {
      b.registerFactory([], () => results[0]).as('promise');
      b.registerFactory(() => results[1]).as('thenable');
      b.registerAsyncFactory([], async () => 1).as('async');
      b.register(Consumer, ['promise', 'thenable', 'async']);
    });
    expect(container.resolve('promise')).to.equal(results[0]);
    expect((await container.resolveAsync(Consumer)).args).to.have.ordered.members([...results, 1]);
  });

  for (const lifetime of ['singleton', 'scoped'] as const) {
    it(`runs a ${lifetime} factory once, even if its result is falsy`, () => {
      for (const value of [undefined, null, 0, '', false, NaN]) {
        let runs = 0;
        const container = build((b) =>
          b
            .registerFactory([], () => (runs++, value))
            .as('value')
            .withLifetime(lifetime),
        );
        for (const scope of [container.beginScope(), container.beginScope()]) {
          repeatedly(() => expect(scope.resolve('value')).to.eql(value));
        }
        expect(runs).to.equal(lifetime === 'scoped' ? 2 : 1);
      }
    });
  }

  it('needs a dependency for each required parameter', () => {
    const create = (card: Card, cash: Cash) => [card, cash];
    const wire = (b: ContainerBuilder) => [b.register(Card), b.registerFactory([Card], create as never).as('till')];
    expectWords(problem('unresolved-parameter', wire).message, 'till', 'parameter 2');
  });

  it('is refused without a service, since nothing could ask for it', () => {
    expect(refusalOf((b) => b.registerFactory([], () => 1))).to.include('as(');
  });
});

describe('registerInstance', () => {
  it('injects any value as it is', () => {
    for (const value of [0, '', false, null, undefined, () => 1, Card, Promise.resolve(), Object.create(null), [1]]) {
      const { Consumer } = probes();
      const container = build((b) => [b.registerInstance(value).as('value'), b.register(Consumer, ['value'])]);
      expect(container.isRegistered('value')).to.equal(true);
      repeatedly(() => expect(container.resolve(Consumer).args).to.have.ordered.members([value]));
    }
  });

  it('injects a mock that answers every property, and nothing hangs', async () => {
    const mock = new Proxy({}, { get: () => () => {} });
    const { Consumer } = probes();
    const container = build((b) => {
      b.registerInstance(mock).as('mock');
      b.registerAsyncFactory([], async () => 1).as('async');
      b.register(Consumer, ['mock', 'async']).singleton();
    });
    await container.start();
    expect(container.resolve('mock') === mock).to.equal(true);
    expect((await container.resolveAsync(Consumer)).args[0] === mock).to.equal(true);
    await container.dispose();
  });

  it('exposes an instance of a class as that class', () => {
    const card = new Card();
    expect(build((b) => b.registerInstance(card)).resolve(Card)).to.equal(card);
  });

  it('refuses a plain value without a service', () => {
    for (const value of [1, {}, null]) expect(refusalOf((b) => b.registerInstance(value))).to.include('as(');
  });
});

describe('exposing', () => {
  it('hides the class once a service is named', () => {
    const ways: ((card: Registration<Card>) => unknown)[] = [
      (card) => card.as(IPayments),
      (card) => card.keyed(IPayments, 1),
      (card) => card.named(IPayments, 'card'),
      (card) => card.replacing(IPayments).suppressWarning('no-effect'),
    ];
    for (const expose of ways) expect(build((b) => expose(b.register(Card))).isRegistered(Card)).to.equal(false);
  });

  for (const lifetime of ['singleton', 'scoped'] as const) {
    it(`gives one ${lifetime} instance under all its services`, () => {
      const scope = build((b) =>
        b.register(Card).withLifetime(lifetime).as(IPayments, 'card').asSelf().keyed(IPayments, 1).named(Card, 'a'),
      ).beginScope();
      const asked = [IPayments, 'card', Card, keyed(IPayments, 1), keyed(Card, 'a')];
      expect(new Set(asked.map((each) => scope.resolve(each))).size).to.equal(1);
    });
  }

  it('counts a service that is named twice once', () => {
    const container = build((b) => b.register(Card).as(IPayments, IPayments).as(IPayments).asSelf().as(Card));
    expect(container.resolveAll(IPayments)).to.have.length(1);
    expect(container.resolveAll(Card)).to.have.length(1);
  });

  it('reads static interfaces, inherited ones too', () => {
    const IRefunds = token('IRefunds');
    class Base extends Card {
      static interfaces: symbol[] = [IPayments];
    }
    class Visa extends Base {
      static override interfaces = [IRefunds, IPayments];
    }
    class Debit extends Visa {}
    const container = build((b) => b.register(Debit).asImplementedInterfaces());
    expect(container.resolve(IRefunds)).to.be.instanceOf(Debit);
    expect(container.resolveAll(IPayments)).to.have.length(1);
    expect(container.isRegistered(Debit)).to.equal(false);
  });

  it('shows the implementation, services and lifetime, read-only', () => {
    const builder = new ContainerBuilder();
    const card = builder.register(Card);
    expect([card.implementation, card.services, card.lifetime]).to.eql([Card, [Card], 'transient']);
    card.as(IPayments).named('till', 'a').scoped('request');
    expect([card.services, card.lifetime]).to.eql([[IPayments, 'till'], 'scoped']);
    expect(Reflect.set(card, 'lifetime', 'singleton')).to.equal(false);
    expect(builder.registerFactory([], () => 1).implementation).to.equal(undefined);
  });

  it('takes the last lifetime that was chosen', () => {
    const container = build((b) => [b.register(Card).singleton().transient(), b.register(Cash).scoped('a').scoped()]);
    expect(container.resolve(Card)).not.to.equal(container.resolve(Card));
    expect(container.beginScope().resolve(Cash)).to.be.instanceOf(Cash);
  });
});

describe('several registrations of a service', () => {
  const outcomeOf = (wire: (b: ContainerBuilder) => unknown) => {
    const container = build(wire);
    return [container.resolve(IPayments).pay(), paid(container.resolveAll(IPayments))];
  };

  it('have the last as the default, and keep their order in collections', () => {
    const wire = (b: ContainerBuilder) => [Card, Invoice, Cash].map((Class) => b.register(Class).as(IPayments));
    expect(outcomeOf(wire)).to.eql(['cash', ['card', 'invoice', 'cash']]);
  });

  it('are ordered by register(), not by as()', () => {
    const wire = (b: ContainerBuilder) => [b.register(Card), b.register(Cash)].reverse().map((r) => r.as(IPayments));
    expect(outcomeOf(wire)).to.eql(['cash', ['card', 'cash']]);
  });

  it('keep the default under preserveExistingDefaults', () => {
    const outcome = outcomeOf((b) => {
      b.register(Card).as(IPayments).preserveExistingDefaults();
      b.register(Cash).preserveExistingDefaults().as(IPayments);
    });
    expect(outcome).to.eql(['card', ['card', 'cash']]);
  });

  it('skip an ifNotRegistered one only for what came earlier', () => {
    const outcome = outcomeOf((b) => {
      b.register(Card).as(IPayments).ifNotRegistered();
      b.register(Invoice).ifNotRegistered().as(IPayments);
      b.register(Cash).as(IPayments);
    });
    expect(outcome).to.eql(['cash', ['card', 'cash']]);
  });

  it('do not check the dependencies of a skipped registration', () => {
    const { Fallback } = probes();
    const outcome = outcomeOf((b) => {
      b.register(Card).as(IPayments);
      b.register(Fallback, ['missing'])
        .as(IPayments as never)
        .ifNotRegistered();
    });
    expect(outcome).to.eql(['card', ['card']]);
  });

  it('lose the earlier unkeyed ones to replacing, and keep keyed and later ones', () => {
    const container = build((b) => {
      b.register(Card).as(IPayments).asSelf().named(IPayments, 'card');
      b.register(Invoice).replacing(IPayments);
      b.register(Cash).as(IPayments).preserveExistingDefaults();
    });
    expect(paid(container.resolveAll(IPayments))).to.eql(['invoice', 'cash']);
    expect(container.resolveNamed(IPayments, 'card')).to.be.instanceOf(Card);
    expect(container.resolve(Card)).to.be.instanceOf(Card);
  });

  it('neither check nor start what was replaced', async () => {
    const { Database } = probes();
    const container = build((b) => {
      b.register(Database, ['missing']).singleton();
      b.registerInstance({ args: [] }).replacing(Database);
    });
    await container.start();
    expect(Database.made).to.equal(0);
  });
});

describe('activation', () => {
  it('sets properties, and leaves one whose optional dependency is absent', () => {
    const mark = Symbol('mark');
    class Report {
      payments?: IPayments;
      title = 'untitled';
      [mark]?: number;
    }
    const container = build((b) => {
      b.register(Card).as(IPayments);
      b.register(Report)
        .withProperty('payments', IPayments)
        .withProperty('title', optional(String) as never)
        .withProperty(mark, constant(1));
    });
    repeatedly(() =>
      expect({ ...container.resolve(Report) }).to.eql({ payments: new Card(), title: 'untitled', [mark]: 1 }),
    );
  });

  it('reports a property that cannot be set, with its name', () => {
    const container = build((b) =>
      b
        .registerFactory([], () => Object.freeze({}))
        .as('frozen')
        .withProperty('title', constant('x')),
    );
    repeatedly(() => expectWords(failure('activation-failed', () => container.resolve('frozen')).message, 'title'));
  });

  it('goes: construct, properties, mixins, onActivated, interception, decorators', () => {
    const log: string[] = [];
    class Host {
      constructor() {
        log.push('construct');
      }
      set title(_: string) {
        log.push('property');
      }
      run() {}
    }
    class Mixin {
      constructor() {
        log.push('mixin');
      }
    }
    class Decorator {
      constructor(inner: Host) {
        log.push('decorator');
        inner.run();
      }
    }
    const container = build((b) => {
      b.registerDecorator(Host, Decorator as never, [Host] as never);
      b.register(Host)
        .interceptedBy((invocation) => (log.push('intercepted'), invocation.proceed()))
        .onActivated((host) => (log.push('first hook'), host.run()))
        .onActivated(() => log.push('second hook'))
        .withMixin(Mixin)
        .withProperty('title', constant('x'));
    });
    repeatedly(() => {
      container.resolve(Host);
      expect(log.splice(0).join(', ')).to.equal(
        'construct, property, mixin, first hook, second hook, decorator, intercepted',
      );
    });
  });

  it('runs onActivated once per instance, and ignores its result', () => {
    const seen: unknown[] = [];
    const container = build((b) =>
      b
        .register(Card)
        .singleton()
        .onActivated((card) => (seen.push(card), new Promise(() => {}))),
    );
    repeatedly(() => expect([container.resolve(Card)]).to.have.members(seen));
  });

  it('gives hooks the real instance, never a wrapper', async () => {
    const real = new Card();
    const seen: unknown[] = [];
    const container = build((b) =>
      b
        .registerFactory([], () => real)
        .as(IPayments)
        .interceptedBy((invocation) => invocation.proceed())
        .onActivated((card) => seen.push(card))
        .onActivatedAsync(async (card) => seen.push(card))
        .onRelease((card) => seen.push(card)),
    );
    expect(await container.resolveAsync(IPayments)).not.to.equal(real);
    await container.dispose();
    expect(seen).to.have.members([real, real, real]);
  });

  it('does not keep a singleton whose hook failed', () => {
    const { Database } = probes();
    const container = build((b) =>
      b
        .register(Database)
        .singleton()
        .onActivated(() => Database.made === 1 && raise(new Error('offline'))),
    );
    failure('activation-failed', () => container.resolve(Database));
    expect(container.resolve(Database)).to.equal(container.resolve(Database));
    expect(Database.made).to.equal(2);
  });
});
