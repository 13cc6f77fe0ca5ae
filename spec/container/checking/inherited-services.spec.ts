import { expect } from 'chai';
import { all, fields, forwardRef, keyed, lazy, optional, parameter } from 'tenon-di';
import { Checkout, describeAdvice } from '../../support/advice.js';
import { IPayments, probes } from '../../support/fixtures.js';
import { expectNoSlip, slipsOf } from '../../support/slips.js';
import { build } from '../../support/wiring.js';

const { Consumer, Wrapper } = probes();

class Plain {
  static interfaces = [IPayments];
  pay = () => 'card';
}
class Derived extends Plain {
  override pay = () => 'voucher';
}
class Unrelated {
  static interfaces = [IPayments];
}

const both = (b) => [Plain, Derived].map((Class) => b.register(Class).asImplementedInterfaces());

describe("a subclass that inherits a registered class's interface", () => {
  const consumers = {
    'a parameter': (b) => b.register(Consumer, [IPayments]),
    'a generated list': (b) => b.register(Consumer).withDefaults({ dependencies: [parameter('payments', IPayments)] }),
    'a relationship': (b) => b.register(Consumer, [fields({ later: optional(lazy(forwardRef(() => IPayments))) })]),
    'a property': (b) => b.register(Consumer).withProperty('payments', IPayments),
    'a declared scope': (b) => b.registerScope('request', { resolves: [IPayments] }),
  };
  for (const [title, consume] of Object.entries(consumers)) {
    it(`is a slip where ${title} gets it in place of its base`, () => {
      expect(slipsOf((b) => [both(b), consume(b)]).map(({ code }) => code)).to.eql(['inherited-service']);
    });
  }

  it('is a slip in a scan too, and can be suppressed', () => {
    const scan = (b) => (
      b.register(Consumer, [IPayments]),
      b.registerTypes([Plain, Derived]).asImplementedInterfaces()
    );
    expect(slipsOf(scan)).to.have.length(1);
    expectNoSlip((b) => scan(b).suppressWarning('inherited-service'));
  });

  const sound = {
    'all of them are collected': (b) => [both(b), b.register(Consumer, [all(IPayments)])],
    'each is asked for by key': (b) => [both(b)[1].keyed(IPayments, 1), b.register(Consumer, [keyed(IPayments, 1)])],
    'only a decorator takes the service': (b) => [both(b), b.registerDecorator(IPayments, Wrapper, [IPayments])],
    'the base comes last': (b) => [
      b.registerTypes([Derived, Plain]).asImplementedInterfaces(),
      b.register(Consumer, [IPayments]),
    ],
    'its base is not registered': (b) => [
      b.registerTypes([Unrelated, Derived]).asImplementedInterfaces(),
      b.register(Consumer, [IPayments]),
    ],
    'as() names the service': (b) => [
      b.register(Plain).asImplementedInterfaces(),
      b.register(Derived).as(IPayments),
      b.register(Consumer, [IPayments]),
    ],
  };
  for (const [title, wire] of Object.entries(sound)) it(`is no slip where ${title}`, () => expectNoSlip(wire));

  it('is no slip in a child scope, which means to override', () => {
    const container = build((b) => b.register(Plain).asImplementedInterfaces(), { warnings: 'throw' });
    const configure = (b) => [b.register(Derived).asImplementedInterfaces(), b.register(Consumer, [IPayments])];
    expect(container.beginScope(configure).resolve(Consumer).args[0]).to.be.instanceOf(Derived);
  });
});

describeAdvice(
  'a subclass that takes over from its base',
  { wire: (b) => [both(b), b.register(Checkout, [IPayments])] },
  {
    'Add preserveExistingDefaults()': {
      wire: (b) => [both(b)[1].preserveExistingDefaults(), b.register(Checkout, [IPayments])],
    },
  },
);
