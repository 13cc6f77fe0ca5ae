import { expect } from 'chai';
import { AppSettingsModule, type BuildError, ContainerBuilder, fields, keyed, setting } from 'tenon-di';
import { ambient, runInScope } from 'tenon-di/ambient';
import { IPayments, probe, probes } from '../../support/fixtures.js';
import { warnedBy } from '../../support/slips.js';
import { build, expectWords, failure, problem } from '../../support/wiring.js';

const { Checkout, Tenant, Card } = probes();
const times = <T>(count: number, make: (at: number) => T) => Array.from({ length: count }, (_, at) => make(at));

describe('the message for a missing service', () => {
  const exported = {
    IOrders: 'IOrders',
    'Sorter<Item>': 'SorterOfItem',
    'Map<string, shop.Item>': 'MapOfStringAndItem',
    'Handler<Result<"new-order" | number>>': 'HandlerOfResultOfNewOrderOrNumber',
  };
  for (const [type, name] of Object.entries(exported)) {
    it(`advises ${name}, which tenon generate exports for ${type}`, () => {
      const { message } = problem('missing-service', (b) => b.register(Checkout, [Symbol.for(`tenon:shop#${type}`)]));
      expectWords(message, `needs ${type}`, `as(${name})`);
    });
  }

  it('advises a string service in quotes', () => {
    expect(problem('missing-service', (b) => b.register(Checkout, ['db'])).message).to.include('as("db")');
  });

  it('names the class of a key that is an object', () => {
    const wire = (b) => b.register(Checkout, [keyed(IPayments, new Tenant())]);
    expect(problem('missing-service', wire).message).to.include('an instance of Tenant as its key');
  });

  it('lists no key at resolve, and suggests none, since the others may be other tenants', () => {
    const container = build((b) => {
      b.register(Card).keyed(IPayments, 'acme');
      b.registerFactory([ambient(Tenant)], (current) => current).as('current');
      b.registerScopeValue(Tenant);
      b.registerSource((service, more) => service === Checkout && more.register(Checkout, [keyed(IPayments, 'acne')]));
    });
    for (const ask of [
      () => container.resolve(IPayments),
      () => container.resolveKeyed(IPayments, 'acne'),
      () => container.beginScope(() => {}).resolve(keyed(IPayments, 'acne')),
      () => runInScope(container, () => container.resolve(ambient(keyed(IPayments, 'acne')))()),
      () => container.resolve(Checkout),
    ]) {
      expect(failure('missing-service', ask).message).not.to.include('acme');
    }
  });
});

describe('the message for a missing setting', () => {
  it('names the near match, and does not blame the bundler', () => {
    const { message } = problem('missing-setting', (b) => {
      b.registerModule(new AppSettingsModule({ VITE_API_URL: 'a secret' }));
      b.register(Checkout, [setting('apiUrl', String)]);
    });
    expect(message).to.include('"VITE_API_URL"').and.not.include('Bundlers').and.not.include('secret');
  });
});

describe('a report stays short, and gives a count', () => {
  const slipping = (b) => {
    times(1000, (at) => b.register(probe(`Job${at}`)).replacing(`job ${at}`));
    b.registerFactory((_, more) => more).as('other');
  };

  it('for one slip that is made a thousand times, without hiding another', () => {
    const [logged] = warnedBy(() => build(slipping));
    const thrown = failure('invalid-container', () => build(slipping, { warnings: 'throw' })) as BuildError;
    for (const report of [logged!, thrown.message]) {
      expect(report.split('\n')).to.have.length.below(30);
      expectWords(report, '1001', 'And 995 more of the kind no-effect', '[undeclared-parameter]');
    }
    expect(thrown.problems).to.have.length(1001);
  });

  it('for a thousand missing services, all of which inspect() lists', () => {
    const builder = new ContainerBuilder();
    times(1000, (at) => builder.register(probe(`Job${at}`), [`missing ${at}`]));
    const { message } = failure('invalid-container', () => builder.build());
    expect(message).to.have.length.below(5000).and.include('And 980 more');
    expect(builder.inspect().problems).to.have.length(1000);
  });

  const names = times(10_000, (at) => `tenant${at}`);
  const lists = {
    'an unknown key among 10,000, with the near one': [
      'missing-service',
      (b) => [
        names.map((key) => b.registerInstance(1).keyed('db', key)),
        b.register(Checkout, [keyed('db', 'tenant9999x')]),
      ],
      'and 9990 more. Did you mean "tenant9999"?',
    ],
    'a missing service with 10,000 consumers': [
      'missing-service',
      (b) => names.map((name) => b.registerFactory(['db'], () => 1).as(name)),
      'and 9989 more.',
    ],
    'an unknown name among 10,000 fields': [
      'unknown-parameter',
      (b) =>
        b
          .registerFactory([fields(Object.fromEntries(names.map((name) => [name, 'db'])))], ({ tenant0 }) => tenant0)
          .as('all')
          .withParameter('other', b.registerInstance(1).as('db')),
      'and 9990 more.',
    ],
  } as const;
  for (const [title, [code, wire, count]] of Object.entries(lists)) {
    it(`for ${title}`, () => expect(problem(code, wire).message).to.have.length.below(500).and.include(count));
  }
});
