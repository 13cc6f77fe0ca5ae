import { expect } from 'chai';
import {
  all,
  anyKey,
  attribute,
  constant,
  type ContainerBuilder,
  keyed,
  lazy,
  parameter,
  Scope,
  token,
} from 'tenon-di';
import { Card, Cash, IPayments, paid } from '../../support/fixtures.js';
import { slipsOf } from '../../support/slips.js';
import { build, expectWords, failure, problem, refusalOf } from '../../support/wiring.js';

describe('replacing(keyed(service, key))', () => {
  it("drops that key's earlier registrations, and no others", () => {
    const container = build((b) => {
      b.registerFactory(['absent'], () => new Card()).keyed(IPayments, 'main');
      b.register(Card).as(IPayments).keyed(IPayments, 'other');
      b.register(Cash).replacing(keyed(IPayments, 'main'));
    });
    expect(paid(container.resolve(all(keyed(IPayments, anyKey))))).to.eql(['card', 'cash']);
    expect(paid(container.resolveAll(IPayments))).to.eql(['card']);
  });

  it('replaces a registration under anyKey, and one of a parent in a child scope alone', () => {
    const container = build((b) => b.register(Card).keyed(IPayments, anyKey));
    const child = container.beginScope((b) => b.register(Cash).replacing(keyed(IPayments, anyKey)));
    expect(paid([child, container].map((each) => each.resolveKeyed(IPayments, 'any')))).to.eql(['cash', 'card']);
  });

  it('is a slip if the key had none, and refuses any other relationship', () => {
    const idle = slipsOf((b) => [b.register(Card).as(IPayments), b.register(Cash).replacing(keyed(IPayments, 'main'))]);
    expect(idle.map(({ code }) => code)).to.eql(['no-effect']);
    for (const wrong of [lazy(IPayments), keyed(IPayments, undefined), keyed(lazy(IPayments), 1)]) {
      expectWords(
        refusalOf((b) => b.register(Cash).replacing(wrong as never)),
        'replacing() needs a service',
      );
    }
  });
});

describe('registration.attribute', () => {
  it("gives the registration's mark, else the class's", () => {
    const Area = attribute<string>('Area');
    class Marked {}
    Area('class')(Marked);
    const seen: unknown[] = [];
    build((b) => {
      b.registerModule({ attachToRegistration: (each) => void seen.push(each.attribute(Area)) });
      b.register(Marked).withAttribute(Area, 'own');
      b.register(Marked);
      b.register(Card);
    });
    expect(seen).to.eql(['own', 'class', undefined]);
  });
});

describe('the provides of a declared scope', () => {
  it('declare each value once, beside registerScopeValue in any order', () => {
    const User = token<string>('User');
    const steps = [
      (b: ContainerBuilder) =>
        b.registerScope('request', { provides: [User] }).registerScope('job', { provides: [User] }),
      (b: ContainerBuilder) => b.registerScopeValue(User),
    ];
    for (const order of [steps.slice(0, 1), steps, steps.toReversed()]) {
      const scope = build((b) => order.map((step) => step(b))).beginScope('request');
      expect(scope.provide(User, 'ada').resolveAll(User)).to.eql(['ada']);
    }
  });
});

describe("a module's defaults", () => {
  it('give a factory a list in place of the scope', () => {
    const makeTill = (payments: unknown) => ({ payments });
    const container = build((b) => {
      b.registerModule({
        attachToRegistration: (each) =>
          void each.withDefaults({ dependencies: each.factory === makeTill ? [parameter('payments', Card)] : [] }),
      });
      b.register(Card);
      b.registerFactory(makeTill).as('till');
      b.registerFactory((scope) => scope).as('scope');
    });
    expect(container.resolve('till').payments).to.be.instanceOf(Card);
    expect(container.resolve('scope')).to.be.instanceOf(Scope);
  });

  it('give a class the name that messages use', () => {
    const [t, e] = [
      class {
        constructor(_: unknown) {}
      },
      class {},
    ];
    const { path } = problem('missing-service', (b) =>
      b.register(t).withDefaults({ dependencies: [e], names: { Orders: t, Db: e } }),
    );
    expect(path).to.eql(['Orders', 'Db']);
  });
});

describe('a declaration that cannot work', () => {
  const hook = () => {};
  const refusals: [string, (b: ContainerBuilder) => unknown][] = [
    ['needs a tag', (b) => b.registerScope(undefined)],
    ['"inside", "provides", "resolves"', (b) => b.registerScope('job', { within: 'tenant' } as never)],
    ['needs an array', (b) => b.registerScope('job', { provides: IPayments as never })],
    ['import cycle', (b) => b.registerScope('job', { resolves: [undefined as never] })],
    ['attributes after the interceptor', (b) => b.registerInterceptor(hook, Card as never)],
    ['got an attribute', (b) => b.registerInterceptor(attribute('Mark') as never)],
    ['has onStarted()', (b) => b.register(Card).onStarted(hook)],
    ['has onStarted()', (b) => b.register(Card).scoped().onStarted(hook)],
    ['has onStarted()', (b) => b.register(Card).keyed(IPayments, anyKey).singleton().onStarted(hook)],
    ['has onStarted()', (b) => b.registerScopeValue('user').scoped('request').onStarted(hook)],
    [
      'A source is too late',
      (b) =>
        b
          .registerSource((_, late) => late.registerScope('job'))
          .registerFactory(['x'], hook)
          .as('y'),
    ],
    ['for a class, use register', (b) => b.registerFactory([], Card as never)],
    ['a count as requiredParameters', (b) => b.register(Card).withDefaults({ requiredParameters: -1 })],
  ];

  it('is refused in plain words', () => {
    for (const [words, wire] of refusals) expectWords(refusalOf(wire), words);
    failure('invalid-registration', () => build(hook, { observe: true as never }));
  });

  it('is told apart from a function that only looks like a class', () => {
    const frozen = Object.freeze(function () {
      return 1;
    });
    const container = build((b) =>
      [frozen, Number, Intl.Collator].map((each) =>
        b.registerFactory([constant('en')], each as () => unknown).as('made'),
      ),
    );
    expect(container.resolveAll('made').map((each) => typeof each)).to.eql(['number', 'number', 'object']);
  });
});
