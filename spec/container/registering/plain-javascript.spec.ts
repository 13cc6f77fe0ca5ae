/* eslint-disable @typescript-eslint/no-explicit-any -- these calls are the ones that no compiler has seen */
import { expect } from 'chai';
import {
  all,
  argument,
  ContainerBuilder,
  forwardRef,
  index,
  keyed,
  lazy,
  optional,
  parameter,
  TenonError,
} from 'tenon-di';
import { Card, IPayments, probes } from '../../support/fixtures.js';
import { build, expectWords, failure, refusalOf } from '../../support/wiring.js';

const nothing = undefined as any;

describe('a mistake in plain JavaScript', () => {
  const mistakes: [call: string, wire: (b: any) => unknown][] = [
    ['register', (b) => b.register(undefined)],
    ['register', (b) => b.register(new Card())],
    ['register', (b) => b.register(IPayments, Card)],
    ['register', (b) => b.register(() => new Card())],
    ['register', (b) => b.register(Card, IPayments)],
    ['register', (b) => b.register(Card, null)],
    ['registerFactory', (b) => b.registerFactory([])],
    ['registerFactory', (b) => b.registerFactory(() => 1, [])],
    ['registerFactory', (b) => b.registerFactory([], Card)],
    ['registerAsyncFactory', (b) => b.registerAsyncFactory(Promise.resolve())],
    ['registerScopeValue', (b) => b.registerScopeValue({})],
    ['registerSelector', (b) => b.registerSelector(IPayments, () => 'card')],
    ['registerDecorator', (b) => b.registerDecorator(Card)],
    ['registerComposite', (b) => b.registerComposite(undefined, Card)],
    ['registerTypes', (b) => b.registerTypes('./services')],
    ['registerTypes', (b) => b.registerTypes([Card, undefined])],
    ['where', (b) => b.registerTypes([Card]).where(/Card/)],
    ['registerSource', (b) => b.registerSource({})],
    ['as', (b) => b.register(Card).as(undefined)],
    ['as', (b) => b.register(Card).as([IPayments])],
    ['as', (b) => b.register(Card).as(keyed(IPayments, 1))],
    ['keyed', (b) => b.register(Card).keyed('card')],
    ['named', (b) => b.register(Card).named(IPayments)],
    ['replacing', (b) => b.register(Card).replacing()],
    ['withLifetime', (b) => b.register(Card).withLifetime('Singleton')],
    ['withProperty', (b) => b.register(Card).withProperty(undefined, Card)],
    ['onActivated', (b) => b.register(Card).onActivated('init')],
    ['onActivatedAsync', (b) => b.register(Card).onActivatedAsync()],
    ['onRelease', (b) => b.register(Card).onRelease(null)],
  ];
  for (const [call, wire] of mistakes) {
    it(`names the call: ${String(wire).replace(/^.*?=> /, '')}`, () => expect(refusalOf(wire)).to.include(`${call}(`));
  }

  it('names the class and position of a dependency that an import cycle left undefined, and suggests forwardRef', () => {
    const { Checkout } = probes();
    for (const dependency of [nothing, all(nothing), lazy(optional(nothing)), keyed(nothing, 1), index(nothing)]) {
      expectWords(
        refusalOf((b) => [b.register(Card), b.register(Checkout, [Card, dependency])]),
        'Checkout',
        'parameter 2',
        'forwardRef',
      );
    }
  });

  it('names the class and position of anything else that is no dependency', () => {
    const { Checkout } = probes();
    for (const dependency of [
      null,
      80,
      {},
      [Card],
      new Card(),
      forwardRef(Card as any),
      argument(nothing),
      parameter(nothing, all(Card)),
    ]) {
      expectWords(
        refusalOf((b) => b.register(Checkout, [dependency as any])),
        'Checkout',
        'parameter 1',
      );
    }
  });

  it('names a class that has no static interfaces to be exposed as', () => {
    expectWords(
      refusalOf((b) => b.register(Card).asImplementedInterfaces()),
      'Card',
      'static interfaces',
    );
  });

  it('names a static list that is no array', () => {
    class Checkout {
      static inject = Card;
    }
    class Visa {
      static interfaces = IPayments;
    }
    expect(refusalOf((b) => b.register(Checkout))).to.include('Checkout.inject');
    expect(refusalOf((b) => b.register(Visa).asImplementedInterfaces())).to.include('interfaces');
  });

  it('at resolve is a TenonError, never a TypeError', () => {
    const container = build((b) => b.register(Card)) as any;
    for (const call of ['resolve', 'tryResolve', 'resolveAll', 'resolveKeyed', 'resolveNamed', 'provide', 'keepOpen']) {
      for (const value of [undefined, null, 1, {}])
        expect(
          () => container[call](value, call === 'resolveKeyed' || call === 'resolveNamed' ? 'a' : undefined),
          call,
        ).to.throw(TenonError);
    }
    failure('invalid-registration', () => container.resolve(Card, 'id'));
    failure('invalid-registration', () => container.beginScope('tag', {}));
    failure('invalid-registration', () => container.beginScope(async () => {}));
  });
});

describe('after the build', () => {
  it('the builder and its registrations refuse every change, by name', () => {
    const builder = new ContainerBuilder();
    const card = builder.register(Card);
    const scanned = builder.registerTypes([Card]);
    builder.build();
    const fn = () => {};
    const calls: [any, Record<string, unknown[]>][] = [
      [
        builder,
        {
          build: [],
          register: [Card],
          registerInstance: [1],
          registerFactory: [fn],
          registerSource: [fn],
          registerModule: [fn],
          registerTypes: [[]],
          registerDecorator: [Card, Card],
        },
      ],
      [
        card,
        {
          as: [IPayments],
          asSelf: [],
          keyed: [Card, 1],
          named: [Card, 'a'],
          singleton: [],
          scoped: [],
          transient: [],
          onRelease: [fn],
          externallyOwned: [],
          ifNotRegistered: [],
          preserveExistingDefaults: [],
          replacing: [Card],
          withProperty: ['a', Card],
        },
      ],
      [scanned, { where: [fn], singleton: [] }],
    ];
    for (const [target, changes] of calls) {
      for (const [call, args] of Object.entries(changes)) {
        expectWords(failure('invalid-registration', () => target[call](...args)).message, `${call}()`, 'new builder');
      }
    }
  });

  it("a scope's builder refuses changes too", () => {
    let kept!: ContainerBuilder;
    build().beginScope((builder) => void (kept = builder));
    failure('invalid-registration', () => kept.register(Card));
  });
});
