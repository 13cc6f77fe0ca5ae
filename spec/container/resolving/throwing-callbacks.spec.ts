import { expect } from 'chai';
import { all, type BuildError, ContainerBuilder, forwardRef, keyed, lazy, optional, TenonError } from 'tenon-di';
import { describeEachEngine } from '../../support/engines.js';
import { probes, raise } from '../../support/fixtures.js';
import { failure, rejection, repeatedly, repeatedlyAsync } from '../../support/wiring.js';

const fault = new Error('no luck');
const fail = () => raise(fault);

describeEachEngine('a source that throws', (build) => {
  const calls = {
    resolve: (scope) => scope.resolve('plug-in'),
    tryResolve: (scope) => scope.tryResolve('plug-in'),
    resolveAll: (scope) => scope.resolveAll('plug-in'),
    resolveKeyed: (scope) => scope.resolveKeyed('plug-in', 1),
    isRegistered: (scope) => scope.isRegistered('plug-in'),
    'isRegistered of a relationship': (scope) => scope.isRegistered(lazy(keyed('plug-in', 1))),
    provide: (scope) => scope.provide('plug-in', 1),
  };
  for (const [title, call] of Object.entries(calls)) {
    it(`gives invalid-registration with the cause, at each ${title}`, () => {
      const container = build((b) => b.registerSource(fail));
      for (const scope of [container, container.beginScope(), container.beginScope(() => {})]) {
        repeatedly(() => expect(failure('invalid-registration', () => call(scope)).cause).to.equal(fault));
      }
    });
  }

  it('makes resolveAsync reject in the same way', async () => {
    const container = build((b) => b.registerSource(fail));
    await repeatedlyAsync(async () => {
      expect((await rejection('invalid-registration', container.resolveAsync('plug-in'))).cause).to.equal(fault);
    });
  });

  it('chooses the code with a TenonError', () => {
    const container = build((b) => b.registerSource(() => raise(new TenonError('missing-setting', 'No folder.'))));
    repeatedly(() => Object.values(calls).forEach((call) => failure('missing-setting', () => call(container))));
  });

  it('leaves nothing of what it registered first, and still serves other services', () => {
    const container = build((b) =>
      b.registerSource((service, late) => {
        late.registerInstance(1).as(service);
        if (service === 'plug-in') fail();
      }),
    );
    repeatedly(() => {
      failure('invalid-registration', () => container.resolve('plug-in'));
      expect(container.resolve('other')).to.equal(1);
    });
  });
});

describeEachEngine('a configure function that throws', (build) => {
  it('gives invalid-registration with the cause, and leaves the parent as it was', () => {
    const container = build(() => {});
    const configure = (b) => [b.registerInstance(1).as('half'), fail()];
    repeatedly(() => {
      for (const begin of [() => container.beginScope(configure), () => container.beginScope('tag', configure)]) {
        expect(failure('invalid-registration', begin).cause).to.equal(fault);
      }
      expect(container.beginScope().isRegistered('half')).to.equal(false);
    });
  });
});

describe('code of the user that throws while the wiring is planned', () => {
  const { Orders } = probes();
  const ways = {
    'a source': (b) => [b.registerSource(fail), b.register(Orders, ['plug-in'])],
    'a source, under optional()': (b) => [b.registerSource(fail), b.register(Orders, [optional('plug-in')])],
    'a source, under all()': (b) => [b.registerSource(fail), b.register(Orders, [all('plug-in')])],
    'a source, for an interceptor': (b) => [b.registerSource(fail), b.register(Orders).interceptedBy(class Audit {})],
    'a source, under keyed()': (b) => [b.registerSource(fail), b.register(Orders, [keyed('plug-in', 1)])],
    'a forwardRef': (b) => b.register(Orders, [forwardRef(fail)]),
    'a parameter rule': (b) => b.register(Orders, [optional('plug-in')]).withParameterRule(fail),
    'a condition': (b) => b.register(Orders).onlyIf(fail),
    "a module's hook": (b) => [b.registerModule({ attachToRegistration: fail }), b.register(Orders)],
  };
  for (const [title, wire] of Object.entries(ways)) {
    it(`is a problem with its cause, in build(), inspect() and a child scope: ${title}`, () => {
      const builder = new ContainerBuilder();
      wire(builder);
      const thrown = [() => builder.build(), () => new ContainerBuilder().build().beginScope(wire)].map(
        (action) => (failure('invalid-container', action) as BuildError).problems,
      );
      for (const problems of [builder.inspect().problems, ...thrown]) {
        expect(problems.map(({ code, cause }) => ({ code, cause }))).to.eql([
          { code: 'invalid-registration', cause: fault },
        ]);
      }
    });
  }

  it("is thrown at once with its cause, from a module's load or a scan's callback", () => {
    for (const wire of [(b) => b.registerModule(fail), (b) => b.registerTypes([Orders]).where(fail)]) {
      expect(failure('invalid-registration', () => wire(new ContainerBuilder())).cause).to.equal(fault);
    }
  });
});
