import { expect } from 'chai';
import {
  all,
  attribute,
  constant,
  type ContainerBuilder,
  fields,
  forwardRef,
  index,
  keyed,
  lazy,
  NamedParametersModule,
  optional,
  parameter,
  type Scope,
  type Service,
  token,
} from 'tenon-di';
import { generic, GenericsModule, typeArgument } from 'tenon-di/generics';
import { describeEachEngine } from '../support/engines.js';
import { expectNoSlip, slipsOf } from '../support/slips.js';
import { build, expectWords, failure, problem, problemsOf, refusalOf, repeatedly } from '../support/wiring.js';
import {
  described,
  Labelled,
  Order,
  Password,
  Secret,
  Sql,
  Store,
  storeOf,
  T,
  User,
  withGenerics,
} from './fixtures.js';

const Mapper = generic(token('Mapper'));
const sql = (b: ContainerBuilder) => b.register(Sql, [T]).as(Store);
const store = (b: ContainerBuilder, label: string) => b.register(Labelled, [constant(label)]);
const decorate = (b: ContainerBuilder, service: Service<Store<unknown>>, label: string, inner: Service = storeOf(T)) =>
  b.registerDecorator(service, Labelled, [constant(label), inner]);
const needs = (b: ContainerBuilder, dependency) => b.registerFactory([dependency], (each) => each).as('consumer');
const describeIn = (scope: Scope, type: Service) => scope.resolve(storeOf(type)).describe();

describeEachEngine('an open registration', (build) => {
  it('serves each closed type, and tells it its type argument', () => {
    const container = build(withGenerics(sql));
    repeatedly(() =>
      expect([Order, User].map((each) => describeIn(container, each))).to.eql(['sql order', 'sql user']),
    );
  });

  it('has its lifetime for each closed type', () => {
    const container = build(withGenerics((b) => sql(b).scoped()));
    repeatedly(() => {
      const scope = container.beginScope();
      expect(scope.resolve(storeOf(Order))).to.equal(scope.resolve(storeOf(Order)));
      expect(scope.resolve(storeOf(Order))).not.to.equal(scope.resolve(storeOf(User)));
      expect(scope.resolve(storeOf(Order))).not.to.equal(container.beginScope().resolve(storeOf(Order)));
    });
  });

  it('has its type arguments filled in wherever it has a dependency', () => {
    const mapper = generic<string>(Mapper, T);
    class Wide {
      static inject = [
        lazy(mapper),
        fields({ mapper }),
        forwardRef(() => mapper),
        optional(fields({ mapper })),
      ] as const;
      seen: unknown[];
      constructor(later: { value: string }, object: { mapper: string }, forward: string, maybe?: { mapper: string }) {
        this.seen = [later.value, object.mapper, forward, maybe?.mapper];
      }
      describe = () => '';
    }
    const container = build(
      withGenerics((b) => {
        b.registerInstance('orders').as(generic(Mapper, Order));
        b.register(Wide)
          .as(Store)
          .withProperty('property', mapper)
          .onActivated([mapper], (wide, value) => wide.seen.push(wide.property, value));
      }),
    );
    repeatedly(() => expect((container.resolve(storeOf(Order)) as Wide).seen).to.eql(Array(6).fill('orders')));
  });

  it('is one instance for all of its services with the same arguments', () => {
    const container = build(withGenerics((b) => sql(b).as(Mapper).singleton()));
    expect(container.resolve(generic(Mapper, Order))).to.equal(container.resolve(storeOf(Order)));
    expect(container.resolve(storeOf(User))).to.equal(container.resolve(generic(Mapper, User)));
    expect(container.resolve(storeOf(User))).not.to.equal(container.resolve(storeOf(Order)));
  });
});

describe('an open registration', () => {
  it('may be a factory, a keyed one, or one for a nested type', () => {
    const List = generic(token('List'));
    const container = build(
      withGenerics((b) => {
        b.registerFactory([T], (type) => new Sql(type)).keyed(Store, 'replica');
        b.register(Sql, [T]).as(storeOf(generic(List, T)));
      }),
    );
    expect(container.resolveKeyed(storeOf(User), 'replica').describe()).to.equal('sql user');
    expect(describeIn(container, generic(List, Order))).to.equal('sql order');
    expect(container.isRegistered(storeOf(Order))).to.equal(false);
  });

  it('is passed over where its constraint is not met', () => {
    const container = build(withGenerics((b) => [sql(b), store(b, 'vault').as(storeOf(typeArgument(0, Secret)))]));
    expect([Password, Secret, Order].map((each) => describeIn(container, each))).to.eql([
      'vault',
      'vault',
      'sql order',
    ]);
  });

  it('is checked at build for each closed type that something needs', () => {
    const { path } = problem(
      'missing-service',
      withGenerics((b) => [
        b.registerFactory([generic(Mapper, T)], () => ({})).as(Store as Service),
        needs(b, storeOf('Order')),
      ]),
    );
    expect(path).to.eql(['consumer', 'Store<Order>', 'Mapper<Order>']);
    problem(
      'captive-dependency',
      withGenerics((b) => [sql(b).scoped(), needs(b, storeOf(Order)).singleton()]),
    );
  });

  it('is started, for each singleton that something needs', async () => {
    const started: string[] = [];
    const container = build(
      withGenerics((b) => {
        b.registerAsyncFactory([T], async (type) => new Sql(type))
          .as(Store)
          .singleton()
          .onActivated((each) => started.push(each.describe()));
        needs(b, storeOf(Order));
      }),
    );
    container.isRegistered(storeOf(User));
    await container.start();
    expect(started).to.eql(['sql order']);
    expect(container.resolve<Sql>('consumer').describe()).to.equal('sql order');
  });

  it('is no duplicate singleton for having several closed types', () => {
    const container = build(
      withGenerics((b) => [sql(b).singleton(), needs(b, fields({ a: storeOf(Order), b: storeOf(User) }))]),
    );
    expect(container.inspect().warnings).to.eql([]);
  });

  it('lets a parameter rule find a named closed registration', () => {
    const container = build(
      withGenerics((b) => {
        b.registerModule(new NamedParametersModule());
        for (const name of ['primary', 'replica']) b.registerInstance(name).named(generic(Mapper, Order), name);
        b.register(Labelled, [parameter('replica', generic<string>(Mapper, T))]).as(Store);
      }),
    );
    expect(describeIn(container, Order)).to.equal('replica');
  });

  it('is never made by asImplementedInterfaces()', () => {
    class Listed extends Labelled {
      static interfaces = [Store, 'listed'];
    }
    const container = build(withGenerics((b) => b.register(Listed, [constant('')]).asImplementedInterfaces()));
    expect([storeOf(Order), 'listed'].map((each) => container.isRegistered(each))).to.eql([false, true]);
  });

  it('gets the interceptor of a mark on the open token, as does a closed one', () => {
    const Loud = attribute('Loud');
    const Marked = generic<Store<unknown>>(token('Marked'));
    Loud.on(Marked, 'describe');
    const container = build(
      withGenerics((b) => {
        b.registerInterceptor((call) => `${call.proceed()}!`, Loud);
        b.register(Sql, [T]).as(Marked);
        store(b, 'users').as(generic(Marked, User));
      }),
    );
    const stores = [Order, User].map((each) => container.resolve(generic<Store<unknown>>(Marked, each)));
    expect(described(stores)).to.eql(['sql order!', 'users!']);
  });

  it('is inherited by a child scope, which may add its own', () => {
    const container = build(withGenerics((b) => [sql(b).singleton(), store(b, 'users').as(storeOf(User))]));
    const child = container.beginScope((b) => store(b, 'fake').as(Store));
    expect([Order, User].map((each) => describeIn(child, each))).to.eql(['fake', 'users']);
    expect(describeIn(container, Order)).to.equal('sql order');
    expect(container.beginScope(() => {}).resolve(storeOf(Order))).to.equal(container.resolve(storeOf(Order)));
  });

  it('may come with its module in a child scope alone', () => {
    const container = build((b) => store(b, 'users').as(storeOf(User)));
    const child = container.beginScope((b) => void withGenerics((b) => [sql(b), decorate(b, Store, 'log')])(b));
    expect([Order, User].map((each) => describeIn(child, each))).to.eql(['log(sql order)', 'log(users)']);
  });
});

describe('a closed registration', () => {
  const closed = (b: ContainerBuilder) => store(b, 'orders').as(storeOf(Order));

  it('wins in any order, and the open ones follow it in all()', () => {
    for (const steps of [
      [sql, closed],
      [closed, sql],
    ]) {
      const container = build(withGenerics((b) => steps.map((step) => step(b))));
      expect(describeIn(container, Order)).to.equal('orders');
      expect(described(container.resolveAll(storeOf(Order)))).to.eql(['orders', 'sql order']);
    }
  });

  it('keeps the open ones from being checked, unless a collection reaches them', () => {
    const wire = (b: ContainerBuilder) => [b.register(Labelled, [generic<string>(Mapper, T)]).as(Store), closed(b)];
    build(withGenerics((b) => [wire(b), needs(b, storeOf(Order))]));
    problem(
      'missing-service',
      withGenerics((b) => [wire(b), needs(b, all(storeOf(Order)))]),
    );
  });

  it('drops the open ones with replacing(), which is then no slip', () => {
    const wire = withGenerics((b) => [sql(b), store(b, 'fake').replacing(storeOf(Order))]);
    expectNoSlip(wire);
    expect(described(build(wire).resolveAll(storeOf(Order)))).to.eql(['fake']);
    expect(slipsOf(withGenerics((b) => store(b, 'fake').replacing(storeOf(Order))))).to.have.length(1);
  });

  it('outlasts an open replacement, which drops the open ones before it', () => {
    const container = build(withGenerics((b) => [sql(b), closed(b), store(b, 'fake').replacing(Store)]));
    expect(described(container.resolveAll(storeOf(Order)))).to.eql(['orders', 'fake']);
    expect(slipsOf(withGenerics((b) => store(b, 'fake').replacing(Store))).map(({ code }) => code)).to.eql([
      'no-effect',
    ]);
  });

  it('closes a generic class with its own arguments', () => {
    const container = build(withGenerics((b) => b.register(Sql, [T]).as(storeOf(User))));
    expect(describeIn(container, User)).to.equal('sql user');
  });
});

describe('an open decorator', () => {
  it('wraps open and closed registrations, in one order with the closed decorators', () => {
    const container = build(
      withGenerics((b) => {
        decorate(b, Store, 'a');
        decorate(b, storeOf(Order), 'b', storeOf(Order));
        sql(b);
        store(b, 'users').as(storeOf(User));
        decorate(b, Store, 'c', Store);
      }),
      { warnings: 'throw' },
    );
    repeatedly(() => expect(describeIn(container, Order)).to.equal('c(b(a(sql order)))'));
    repeatedly(() => expect(describeIn(container, User)).to.equal('c(a(users))'));
  });

  it('wraps only what meets its constraint', () => {
    const container = build(withGenerics((b) => [sql(b), decorate(b, storeOf(typeArgument(0, Secret)), 'sealed')]));
    expect([Password, Order].map((each) => describeIn(container, each))).to.eql(['sealed(sql password)', 'sql order']);
  });

  it('wraps inherited registrations in a child scope alone, which checks it at once', () => {
    const container = build(withGenerics((b) => [store(b, 'users').as(storeOf(User)), decorate(b, Store, 'a')]));
    expect(
      describeIn(
        container.beginScope((b) => decorate(b, Store, 'b')),
        User,
      ),
    ).to.equal('b(a(users))');
    expect(describeIn(container, User)).to.equal('a(users)');
    failure('invalid-container', () =>
      container.beginScope((b) => b.registerDecorator(Store, Labelled, ['absent', Store])),
    );
  });

  it('is a slip if it wraps nothing', () => {
    const idle = withGenerics((b) => [
      store(b, 'users').as(storeOf(User)),
      decorate(b, storeOf(typeArgument(0, Secret)), 'a'),
    ]);
    expect(slipsOf(idle).map(({ code }) => code)).to.eql(['no-effect']);
  });

  it('is never passed over for want of a verdict, at build or at resolve', () => {
    const IPin = token('IPin');
    const sealing = (b: ContainerBuilder) => decorate(b, storeOf(typeArgument(0, Secret)), 'sealed');
    expectWords(
      refusalOf(withGenerics((b) => [sealing(b), store(b, 'pins').as(storeOf(IPin))])),
      'not known whether IPin extends',
    );
    const container = build(withGenerics((b) => [sealing(b), sql(b)]));
    repeatedly(() => failure('invalid-registration', () => container.resolve(storeOf(IPin))));
    repeatedly(() => failure('invalid-registration', () => container.resolveAll(storeOf(IPin))));
  });

  it('is never passed over for another number of arguments', () => {
    const wire = withGenerics((b) => [decorate(b, storeOf(T), 'a'), store(b, '').as(generic(Store, Order, User))]);
    expectWords(refusalOf(wire), 'number of type arguments');
  });
});

describe('an open token in a collection', () => {
  const stores = (b: ContainerBuilder) => [store(b, 'users').as(storeOf(User)), store(b, 'orders').as(storeOf(Order))];

  it('gives every closed registration in all(), in order and decorated', () => {
    const container = build(
      withGenerics((b) => [sql(b), stores(b), store(b, 'more').as(storeOf(User)), decorate(b, Store, 'a')]),
    );
    container.resolve(storeOf(Password));
    expect(described(container.resolveAll(Store))).to.eql(['a(users)', 'a(orders)', 'a(more)']);
    const child = container.beginScope((b) => store(b, 'fake').replacing(storeOf(User)));
    expect(described(child.resolveAll(Store))).to.eql(['a(orders)', 'a(fake)']);
  });

  it("gives an index by the first argument's class", () => {
    const container = build(withGenerics((b) => [stores(b), decorate(b, Store, 'a'), needs(b, index(Store))]));
    const byClass = container.resolve(index(Store));
    expect(byClass.keys()).to.eql([User, Order]);
    expect(byClass.get(Order).describe()).to.equal('a(orders)');
    expect(container.resolve(keyed(Store, User)).describe()).to.equal('a(users)');
    failure('missing-service', () => byClass.get(Secret));
  });

  it('refuses two registrations for one class, unless the index gives arrays or a child overrides one', () => {
    const twice = (b: ContainerBuilder) => [stores(b), store(b, 'more').as(storeOf(User))];
    expectWords(refusalOf(withGenerics((b) => [twice(b), needs(b, index(Store))])), 'one Store for each class');
    const byClass = build(withGenerics(twice)).resolve(index(all(Store)));
    expect([User, Secret].map((each) => described(byClass.get(each)))).to.eql([['users', 'more'], []]);
    const child = build(withGenerics(stores)).beginScope((b) => store(b, 'own').as(storeOf(User)));
    expect(child.resolve(index(Store)).get(User).describe()).to.equal('own');
  });

  it('gives no empty array for an unknown class that an open registration would serve', () => {
    const byClass = build(withGenerics((b) => [stores(b), sql(b)])).resolve(index(all(Store)));
    expect(described(byClass.get(User))).to.eql(['users', 'sql user']);
    failure('missing-service', () => byClass.get(Password));
  });

  it('refuses an index over an argument that is no class', () => {
    const wire = withGenerics((b) => [store(b, '').as(storeOf(token('IPin'))), needs(b, index(Store))]);
    expectWords(refusalOf(wire), 'no key for Store<IPin>');
  });
});

describe('a mistake with generics', () => {
  it('is refused wherever an open token has no GenericsModule', () => {
    const wirings = [
      (b: ContainerBuilder) => store(b, '').as(Store),
      (b: ContainerBuilder) => decorate(b, Store, ''),
      ...[Store, all(Store), index(Store), optional(Store), T].map((each) => (b: ContainerBuilder) => needs(b, each)),
    ];
    for (const wire of wirings) expectWords(refusalOf(wire), 'Register GenericsModule');
  });

  const refusals: Record<string, (b: ContainerBuilder) => unknown> = {
    'names no one registration': (b) => needs(b, Store),
    'Nothing says what its type argument 1 is': (b) => needs(b, all(storeOf(T))),
    'Nothing says what its type argument 2 is': (b) => [
      b.register(Sql, [typeArgument(1)]).as(Store),
      needs(b, storeOf(User)),
    ],
    'which is not': (b) => sql(b).asSelf(),
    'a registered instance cannot be': (b) => b.registerInstance(new Labelled('')).as(Store),
    'disagree about its type arguments': (b) => b.register(Sql, [T]).as(storeOf(User), storeOf(Order)),
    'nests over 15 generics': (b) => [
      b.register(Labelled, [constant(''), storeOf(storeOf(T))]).as(Store),
      needs(b, storeOf(User)),
    ],
    'needs tokens or classes': () => generic(Store, undefined as never),
    'needs a position': () => typeArgument(-1),
    'open type as a constraint': () => typeArgument(0, Store),
    'needs a function': () => new GenericsModule([] as never),
  };
  for (const [words, wire] of Object.entries(refusals)) {
    it(`is refused in plain words: ${words}`, () => expectWords(refusalOf(withGenerics(wire)), words));
  }

  it('ends even if a class needs several larger types of its own kind', () => {
    const larger = ['A', 'B', 'C'].map((name) => storeOf(generic(token(name), T)));
    const wire = withGenerics((b) => [
      b.registerFactory(larger, () => new Labelled('')).as(Store),
      needs(b, storeOf(User)),
    ]);
    expectWords(problemsOf(wire)[0]!.message, 'larger type of its own kind');
  });
});
