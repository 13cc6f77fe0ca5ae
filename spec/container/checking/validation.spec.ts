import { expect } from 'chai';
import {
  all,
  BuildError,
  ContainerBuilder,
  type Dependency,
  factory,
  index,
  keyed,
  lazy,
  optional,
  owned,
  type Service,
  TenonError,
  token,
} from 'tenon-di';
import { Card, IPayments, probe, probes, raise } from '../../support/fixtures.js';
import {
  build,
  expectWords,
  failure,
  problem,
  problemsOf,
  rejection,
  repeatedly,
  type Wiring,
} from '../../support/wiring.js';

describe('the build', () => {
  it('constructs nothing, and runs no factory, selector or hook', () => {
    const { App } = probes();
    const never = () => expect.fail('ran');
    build((b) => {
      b.register(App, ['a']).singleton().onActivated(never);
      b.registerFactory([], never).keyed('a', 1).singleton();
      b.registerAsyncFactory(never).as('b').singleton();
      b.registerSelector('a', [], never);
    });
    expect(App.made).to.equal(0);
  });

  it('throws one BuildError with every mistake, numbered', () => {
    const { Checkout, Egg, Hen, Cache, Work } = probes();
    const error = failure('invalid-container', () =>
      build((b) => [
        b.register(Checkout, [IPayments]),
        b.register(Egg, [Hen]),
        b.register(Hen, [Egg]),
        b.register(Cache, [Work]).singleton(),
        b.register(Work).scoped(),
      ]),
    ) as BuildError;
    expect(error).to.be.instanceOf(BuildError).and.instanceOf(TenonError);
    expect(error.problems.map(({ code }) => code)).to.have.members([
      'missing-service',
      'circular-dependency',
      'captive-dependency',
    ]);
    expectWords(error.message, '3 problems', '\n1. ', '\n3. ');
  });

  it('reports a root cause once, however many reach it', () => {
    const { Web, Worker, Checkout } = probes();
    const { path } = problem('missing-service', (b) => [
      b.register(Web, [Checkout]),
      b.register(Worker, [Checkout]),
      b.register(Checkout, [IPayments]).asSelf().as('other'),
    ]);
    expect(path.slice(1)).to.eql(['Checkout', 'IPayments']);
  });

  it('leaves the builder open after a failure', () => {
    const { Checkout } = probes();
    const builder = new ContainerBuilder();
    builder.register(Checkout, [Card]);
    failure('invalid-container', () => builder.build());
    builder.register(Card);
    expect(builder.build().resolve(Checkout).args).to.eql([new Card()]);
  });
});

describe('a missing service', () => {
  class Checkout {
    constructor(card: unknown, payments: unknown) {}
  }
  const hintFor = (service: Service, wire: Wiring) =>
    problem('missing-service', (b) => [wire(b), b.register(Checkout, [optional('none'), service])]).message;

  it('is told with the class, the parameter and the path [names]', () => {
    const message = hintFor(IPayments, (b) => b.register(probe('Controller'), [Checkout]));
    expectWords(message, 'Checkout needs IPayments (parameter 2, "payments")', 'Controller -> Checkout -> IPayments');
  });

  it('gets a hint about a namesake, a near name or a hidden class', () => {
    const card = (b: ContainerBuilder) => b.register(Card).as(IPayments);
    expect(hintFor(token('IPayments'), card)).to.include('same name');
    expect(hintFor(token('IPayment'), card)).to.include('Did you mean "IPayments"');
    expect(hintFor(Card, card)).to.include('asSelf()');
    expect(hintFor('logger', card)).not.to.include('Did you mean');
  });

  it('is found behind lazy, factory, owned and properties, and in a registration that is not the default', () => {
    const { App } = probes();
    for (const wrap of [lazy, factory, owned]) problem('missing-service', (b) => b.register(App, [wrap(Card)]));
    expect(problem('missing-service', (b) => b.register(App).withProperty('card', Card)).message).to.include('"card"');
    problem('missing-service', (b) => [b.register(App, [Card]), b.register(App)]);
  });
});

describe('a cycle', () => {
  it('is told once, as the whole loop', () => {
    const { App, A, B, C } = probes();
    const { message } = problem('circular-dependency', (b) => [
      b.register(App, [A, B]),
      b.register(A, [B]),
      b.register(B, [C]),
      b.register(C, [A]),
    ]);
    expectWords(message, 'A -> B -> C -> A', 'lazy(');
  });

  it('is found through all, optional, owned and properties', () => {
    const { A } = probes();
    for (const self of [A, all(A), optional(A), owned(A)])
      expect(problem('circular-dependency', (b) => b.register(A, [self])).path).to.eql(['A', 'A']);
    problem('circular-dependency', (b) => b.register(A).withProperty('self', A));
  });

  it('is told beside another', () => {
    const { A, B, C } = probes();
    expect(problemsOf((b) => [b.register(A, [B, C]), b.register(B, [A]), b.register(C, [C])])).to.have.length(2);
  });

  it('through a factory function is found at resolve', () => {
    for (const lifetime of ['transient', 'scoped', 'singleton'] as const) {
      const { A } = probes();
      const scope = build((b) => [
        b.register(A, ['b']).withLifetime(lifetime),
        b.registerFactory((own) => own.resolve(A)).as('b'),
      ]).beginScope();
      repeatedly(() => expect(failure('circular-dependency', () => scope.resolve(A)).path).to.eql(['A', 'b', 'A']));
    }
  });
});

describe('a singleton', () => {
  const { Cache, Query, Work } = probes();
  const holding =
    (dependency: Dependency): Wiring =>
    (b) =>
      b.register(Cache, [dependency]).singleton();
  const ways: Record<string, Wiring> = {
    'its own list': holding(Work),
    'a transient': holding(Query),
    all: holding(all(Work)),
    optional: holding(optional(Work)),
    lazy: holding(lazy(Query)),
    factory: holding(factory(Work)),
    'a key': holding(keyed(Work, 1)),
    index: holding(index(Work)),
    'a selector': (b) => [b.registerSelector('chosen', [], () => 1), holding('chosen')(b)],
    'a property': (b) => b.register(Cache).singleton().withProperty('work', Work),
    'a decorator': (b) => [b.register(Cache).singleton(), b.registerDecorator(Cache, probe('Outer'), [Cache, Work])],
    'a mixin': (b) => b.register(Cache).singleton().withMixin(Work),
    'an interceptor': (b) =>
      b
        .register(Cache)
        .singleton()
        .interceptedBy(keyed(Work, 1) as never),
    'a cycle that lazy breaks': (b) => [
      b.register(probe('A'), [lazy('b'), Work]).as('a'),
      b.register(probe('B'), ['a']).as('b'),
      holding('b')(b),
    ],
  };
  const common: Wiring = (b) => [
    b.register(Work).scoped().asSelf().keyed(Work, 1).keyed('chosen', 1),
    b.register(Query, [Work]),
  ];

  for (const [way, wire] of Object.entries(ways)) {
    it(`may not hold a scoped service through ${way}`, () => {
      expectWords(problem('captive-dependency', (b) => [common(b), wire(b)]).message, 'Cache', 'singleton', 'scoped');
    });
  }

  it('is told the path and the mend', () => {
    const { path, message } = problem('captive-dependency', (b) => [common(b), holding(Query)(b)]);
    expect(path).to.eql(['Cache', 'Query', 'Work']);
    expect(message).to.include('factory(owned(Query))');
  });

  it('is told the name that it asked for, of the several that the scoped service has', () => {
    const { path } = problem('captive-dependency', (b) => [
      b.register(Work).as('first', 'second').scoped(),
      holding('second')(b),
    ]);
    expect(path).to.eql(['Cache', 'second']);
  });

  it('is not advised to own a tagged service, which an owned scope cannot give', () => {
    const { message } = problem('captive-dependency', (b) => [b.register(Work).scoped('request'), holding(Work)(b)]);
    expect(message).not.to.include('owned(');
  });

  it('may not hold a scope value or a tagged service', () => {
    problem('captive-dependency', (b) => [b.registerScopeValue('user'), holding('user')(b)]);
    problem('captive-dependency', (b) => [b.register(Work).scoped('request'), holding(Work)(b)]);
  });

  it('is not blamed for the singleton beneath it', () => {
    const { message } = problem('captive-dependency', (b) => [
      common(b),
      holding(Work)(b),
      b.register(probe('App'), [Cache]).singleton(),
    ]);
    expect(message).to.match(/^Cache is a singleton/);
  });

  it('may reach a scoped service through owned', () => {
    const container = build((b) => [common(b), holding(factory(owned(Query)))(b)]);
    expect(container.resolve(Cache).args[0]().value.args[0]).to.be.instanceOf(Work);
  });

  it('cannot capture a scoped service through a factory function either', () => {
    const container = build((b) => [
      common(b),
      b
        .registerFactory((scope) => scope.resolve(Work))
        .as(Cache)
        .singleton(),
    ]);
    const { path, message } = failure('no-scope', () => container.beginScope().resolve(Cache));
    expect(path).to.eql(['Cache', 'Work']);
    expect(message).to.include('singleton');
  });
});

describe('a failed construction', () => {
  it('has the path, and whatever was thrown as its cause, also after successes', () => {
    for (const cause of [new Error('offline'), 'text', undefined, Object.create(null)]) {
      const { App, Orders } = probes();
      let fails = false;
      const container = build((b) => [
        b.register(App, [Orders]),
        b.register(Orders, ['db']),
        b.registerFactory([], () => fails && raise(cause)).as('db'),
      ]);
      repeatedly(() => {
        fails = true;
        const error = failure('activation-failed', () => container.resolve(App));
        expect(error).to.have.property('cause', cause);
        expect(error.message).to.include('App -> Orders -> db');
        fails = false;
        container.resolve(App);
      });
    }
  });
});

describe('a large graph', () => {
  const chain =
    (length: number, order: 1 | -1 = 1): Wiring =>
    (b) => {
      for (let step = 0; step < length; step++) {
        const at = order === 1 ? step : length - 1 - step;
        b.registerFactory(at === length - 1 ? [] : [`s${at + 1}`], (below = 0) => (below as number) + 1).as(`s${at}`);
      }
    };

  it('may hold a chain of 1,000 services', async () => {
    const container = build(chain(1000));
    repeatedly(() => expect(container.resolve('s0')).to.equal(1000));
    expect(await build(chain(1000)).resolveAsync('s0')).to.equal(1000);
  });

  it('is too deep beyond that, in any order, in one short message', () => {
    for (const wire of [chain(1001), chain(1001, -1), chain(20_000), chain(20_000, -1)]) {
      expect(problem('too-deep', wire).message).to.have.length.below(1000);
    }
  });

  it('is too deep, never a stack overflow, when factory functions make the chain', async () => {
    const container = build((b) => {
      for (let at = 0; at < 3000; at++) {
        b.registerFactory((scope) => scope.resolve(`s${at + 1}`)).as(`s${at}`);
        b.registerAsyncFactory((scope) => scope.resolveAsync(`a${at + 1}`)).as(`a${at}`);
      }
    });
    failure('too-deep', () => container.resolve('s0'));
    await rejection('too-deep', container.resolveAsync('a0'));
  });

  it('is visited once per edge: 40 layers that each need both of the next', () => {
    let visits = 0;
    const layers =
      (lifetime: 'singleton' | 'transient'): Wiring =>
      (b) => {
        for (let layer = 0; layer < 40; layer++) {
          for (const side of 'ab') {
            b.register(probe(side + layer), layer < 39 ? [`a${layer + 1}`, `b${layer + 1}`] : ['end', 'end'])
              .as(side + layer)
              .withLifetime(lifetime)
              .withParameterRule(() => void visits++);
          }
        }
      };
    const container = build((b) => [layers('singleton')(b), b.register(Card).as('end')]);
    expect(container.resolve('a0')).to.have.property('args').with.length(2);
    expect(visits).to.equal(160);
    problem('captive-dependency', (b) => [
      layers('transient')(b),
      b.register(Card).as('end').scoped(),
      b.register(probe('Top'), ['a0']).singleton(),
    ]);
  });
});
