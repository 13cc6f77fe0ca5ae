import { expect } from 'chai';
import { all, type ContainerBuilder, type Invocation, lazy, type Registration } from 'tenon-di';
import { describeEachEngine } from '../../support/engines.js';
import { problem, repeatedly } from '../../support/wiring.js';

describeEachEngine('a module that puts interceptors or mixins on every registration', (build) => {
  let calls: string[];
  beforeEach(() => void (calls = []));

  class Clock {
    now() {}
  }
  class Orders {
    place() {}
  }
  class Recording {
    intercept(call: Invocation) {
      calls.push(`${this.constructor.name} ${String(call.method)}`);
      return call.proceed();
    }
  }
  class Logging extends Recording {}
  class Timing extends Recording {}

  const onEach = (b: ContainerBuilder, attachToRegistration: (registration: Registration) => unknown) =>
    b.registerModule({ attachToRegistration });
  const both = (each: Registration) => each.interceptedBy(Logging, Timing);

  const ways = {
    'two registered classes': (b) => [b.register(Logging), b.register(Timing), onEach(b, both)],
    'two singletons': (b) => [b.register(Logging).singleton(), b.register(Timing).singleton(), onEach(b, both)],
    'two unregistered classes': (b) => onEach(b, both),
    'two instances': (b) => [b.registerInstance(new Logging()), b.registerInstance(new Timing()), onEach(b, both)],
    'two factories under other names': (b) => [
      b.registerFactory([], () => new Logging()).as('first'),
      b.registerFactory([], () => new Timing()).as('second'),
      onEach(b, (each) => each.interceptedBy('first', 'second')),
    ],
    'a collection': (b) => [
      b.register(Logging).as('interceptor'),
      b.register(Timing).as('interceptor'),
      onEach(b, (each) => each.interceptedBy(all('interceptor'))),
    ],
    'one from each of two modules': (b) => [
      b.register(Logging),
      b.register(Timing),
      onEach(b, (each) => each.interceptedBy(Logging)),
      onEach(b, (each) => each.interceptedBy(Timing)),
    ],
    'two that share a dependency': (b) => [
      b.register(Clock),
      b.register(Logging, [Clock]),
      b.register(Timing, [Clock]),
      onEach(b, both),
    ],
    'one that needs the other': (b) => [b.register(Logging), b.register(Timing, [Logging]), onEach(b, both)],
    'one that needs the service later': (b) => [
      b.register(Logging),
      b.register(Timing, [lazy(Orders)]),
      onEach(b, both),
    ],
  };
  for (const [title, wire] of Object.entries(ways)) {
    it(`intercepts each call once, and not the interceptors, with ${title}`, () => {
      const container = build((b) => [b.register(Orders), wire(b)]);
      const child = container.beginScope((b) => b.register(Orders).as('own'));
      repeatedly(() => {
        for (const orders of [container.resolve(Orders), child.resolve(Orders), child.resolve('own')]) {
          orders.place();
          expect(calls.splice(0)).to.eql(['Logging place', 'Timing place']);
        }
      });
    });
  }

  it('gives what one interceptor needs the other interceptor', () => {
    const container = build((b) => [
      b.register(Clock),
      b.register(Logging),
      b.register(Timing, [Clock]),
      onEach(b, both),
    ]);
    repeatedly(() => {
      container.resolve(Clock).now();
      expect(calls.splice(0)).to.eql(['Logging now']);
    });
  });

  it('gives a service two registered mixins', () => {
    class Tagged {
      tag() {
        return 'tag';
      }
    }
    class Named {
      label() {
        return 'label';
      }
    }
    const container = build((b) => {
      b.registerTypes([Orders, Tagged, Named]);
      onEach(b, (each) => each.withMixin(Tagged).withMixin(Named));
    });
    repeatedly(() => {
      const orders = container.resolve(Orders);
      expect([orders.tag(), orders.label()]).to.eql(['tag', 'label']);
    });
  });

  it('still reports a loop that a registration asks for by itself', () => {
    problem('circular-dependency', (b) => [
      b.register(Orders).interceptedBy(Timing),
      b.register(Timing, [Orders]),
      onEach(b, both),
    ]);
  });
});
