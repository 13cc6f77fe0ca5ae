import { fn as vitestFn } from '@vitest/spy';
import { expect } from 'chai';
import { fn as jestFn } from 'jest-mock';
import {
  all,
  AppSetting,
  attribute,
  ContainerBuilder,
  factory,
  keyed,
  lazy,
  optional,
  type Service,
  setting,
  token,
} from 'tenon-di';
import { generic, GenericsModule } from 'tenon-di/generics';
import { autoMock } from 'tenon-di/testing';
import { describeEachEngine } from '../support/engines.js';
import { build, failure, problem, problemsOf, repeatedly } from '../support/wiring.js';

interface IMail {
  send(text: string): string;
}
const IMail = token<IMail>('IMail');

class Signup {
  constructor(readonly mail: IMail) {}
  run = () => this.mail.send('welcome');
}

/** What the auto-mocking libraries do: each member that is read becomes a mock function. */
function mockWith(makeFunction: () => unknown) {
  return () => {
    const members: Record<PropertyKey, unknown> = {};
    return new Proxy(members, { get: (_, name) => (name === 'then' ? undefined : (members[name] ??= makeFunction())) });
  };
}

const recording = () => autoMock((service, key) => ({ service, key }));

for (const [library, makeFunction] of Object.entries({ Vitest: vitestFn, Jest: jestFn })) {
  describeEachEngine(`autoMock with the mock functions of ${library}`, (build) => {
    it('gives a test the very mock that its subject got, and never disposes it', async () => {
      const container = build((b) => {
        b.registerModule(autoMock(mockWith(makeFunction)));
        b.register(Signup, [IMail]);
        b.registerFactory([IMail], (mail) => mail).as('handed on');
      });
      const mail = container.resolve(IMail);
      mail.send.mockReturnValue('sent');
      repeatedly(() => expect(container.beginScope().resolve(Signup).run()).to.equal('sent'));
      expect(mail.send.mock.calls).to.eql([['welcome'], ['welcome'], ['welcome']]);
      expect((await container.resolveAsync('handed on')) === mail).to.equal(true);
      await container.dispose();
      for (const name of ['dispose', Symbol.dispose, Symbol.asyncDispose]) expect(mail[name].mock.calls).to.eql([]);
    });
  });
}

describe('autoMock', () => {
  it('has one mock for each service and key, in every scope and through every relationship', () => {
    const container = build((b) => b.registerModule(recording()));
    const child = container.beginScope((b) => b.register(Signup, [keyed(IMail, 'bulk')]));
    expect(container.resolve(IMail)).to.eql({ service: IMail, key: undefined });
    expect(child.resolve(Signup).mail).to.eql({ service: IMail, key: 'bulk' });
    expect(child.resolve(Signup).mail).to.equal(container.resolveKeyed(IMail, 'bulk'));
    expect(child.resolve(lazy(IMail)).value).to.equal(container.resolve(factory(IMail))());
  });

  it('makes new mocks for each container, and none at build', () => {
    let made = 0;
    const module = autoMock(() => ({ id: ++made }));
    const containers = [1, 2].map(() => build((b) => b.registerModule(module).register(Signup, [IMail])));
    expect(made).to.equal(0);
    expect(containers.map((each) => each.resolve(Signup).mail)).to.eql([{ id: 1 }, { id: 2 }]);
  });

  it('gives way to real registrations in any order, to sources and to a child scope', () => {
    const real = { send: () => 'real' };
    const container = build((b) => {
      b.registerInstance(real).keyed(IMail, 'before');
      b.registerModule(recording());
      b.registerInstance(real).keyed(IMail, 'after').ifNotRegistered();
      b.registerSource((service, late) => void (service === 'sourced' && late.registerInstance(real).as(service)));
      b.register(Signup, [IMail]);
    });
    for (const each of [keyed(IMail, 'before'), keyed(IMail, 'after'), 'sourced'])
      expect(container.resolve(each)).to.equal(real);
    expect(container.resolve(Signup).mail).to.have.property('service', IMail);
    expect(container.beginScope((b) => b.registerInstance(real).as(IMail)).resolve(Signup).mail).to.equal(real);
  });

  it('leaves optional(), all() and a default alone, even once the service has a mock', () => {
    class Relaxed {
      constructor(readonly mail: IMail | string = 'default') {}
    }
    const container = build((b) => b.registerModule(recording()).register(Relaxed, [IMail]));
    container.resolve(IMail);
    expect(container.resolve(optional(IMail))).to.equal(undefined);
    expect(container.resolve(all(IMail))).to.eql([]);
    expect(container.resolve(Relaxed).mail).to.equal('default');
  });

  it('never answers a primitive, a setting or an interceptor', () => {
    const values = [Number, keyed(String, 'name'), Boolean, AppSetting, setting('port', Number)];
    const problems = problemsOf((b) =>
      b
        .registerModule(recording())
        .registerFactory(values, () => 1)
        .as('values'),
    );
    expect(problems).to.have.length(values.length);
    problem('missing-service', (b) => b.registerModule(recording()).register(Signup, [IMail]).interceptedBy('audit'));
  });

  it('keeps conventions and required marks away from a mock', () => {
    const Guarded = attribute('Guarded', { required: true });
    class Orders {
      place() {}
    }
    Guarded.on(Orders, 'place');
    const stub = Object.create(Orders.prototype);
    const container = build((b) => {
      b.registerModule(autoMock(() => stub));
      b.registerModule({ attachToRegistration: (each) => void each.interceptedBy((call) => call.proceed()) });
    });
    repeatedly(() => expect(container.resolve(Orders) === stub).to.equal(true));
  });

  it('answers a closed generic type', () => {
    const closed = generic(token('Store'), Signup) as Service;
    const container = build((b) => b.registerModule(recording()).registerModule(new GenericsModule()));
    expect(container.resolve(closed)).to.have.property('service', closed);
  });

  it('shows each mock in the graph', () => {
    const builder = new ContainerBuilder().registerModule(recording());
    builder.register(Signup, [IMail]);
    expect(builder.inspect().nodes.map(({ name }) => name)).to.include('mock of IMail');
  });

  it('refuses what is no function, and a function that returns nothing', () => {
    failure('invalid-registration', () => autoMock({} as never));
    expect(() => build((b) => b.registerModule(autoMock(() => {}))).resolve(IMail)).to.throw('gave nothing for IMail');
  });
});
