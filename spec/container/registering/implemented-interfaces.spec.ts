import { expect } from 'chai';
import { describeEachEngine } from '../../support/engines.js';
import { Card, Cash, IPayments, paid } from '../../support/fixtures.js';
import { expectWords, problem, refusalOf, repeatedly } from '../../support/wiring.js';

const tellsInterfaces = {
  attachToRegistration: (registration) => registration.withDefaults({ interfaces: [IPayments] }),
};

describeEachEngine('withDefaults({ interfaces })', (build) => {
  it('exposes only the registrations that ask for their interfaces', () => {
    const container = build((builder) => {
      builder.register(Card).asImplementedInterfaces();
      builder.register(Cash);
      builder.registerModule(tellsInterfaces);
    });
    repeatedly(() => expect(paid(container.resolveAll(IPayments))).to.eql(['card']));
    expect([Card, Cash].map((Class) => container.isRegistered(Class))).to.eql([false, true]);
  });

  it('adds to the static interfaces, whichever call comes first', () => {
    class Voucher {
      static interfaces = ['gift'];
    }
    const defaults = { interfaces: [IPayments] };
    const container = build((builder) => {
      builder.register(Voucher).withDefaults(defaults).asImplementedInterfaces();
      builder.register(Voucher).asImplementedInterfaces().withDefaults(defaults);
    });
    repeatedly(() => {
      for (const service of ['gift', IPayments]) expect(container.resolveAll(service)).to.have.length(2);
    });
  });

  it('leaves a scanned class that has no interfaces exposed as itself', () => {
    const container = build((builder) => builder.registerTypes([Card]).asImplementedInterfaces());
    repeatedly(() => expect(container.resolve(Card).pay()).to.equal('card'));
  });
});

describe('asImplementedInterfaces at build', () => {
  it('reports a class for which neither it nor a module knows an interface', () => {
    const { message } = problem('invalid-registration', (builder) => builder.register(Card).asImplementedInterfaces());
    expectWords(message, 'Card has no static interfaces', 'tenon generate');
  });

  it('names withDefaults when its interfaces are no list of services', () => {
    for (const interfaces of [IPayments, [undefined]]) {
      const wire = (builder) => builder.register(Card).asImplementedInterfaces().withDefaults({ interfaces });
      expect(refusalOf(wire)).to.match(/^withDefaults\(\) needs/);
    }
  });
});
