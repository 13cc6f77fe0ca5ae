/* eslint-disable @typescript-eslint/no-explicit-any */
import { expect } from 'chai';
import { attribute, constant, type ContainerBuilder, type Invocation, parameter, Scope, token } from 'tenon-di';
import { ambient, runInScope } from 'tenon-di/ambient';
import { Cache, CacheInterceptor } from 'tenon-di/interceptors';
import { slipsOf, warnedBy } from '../../support/slips.js';
import { build, expectWords, failure } from '../../support/wiring.js';
import { cachedAsync } from '../support/calls.js';

const Tenant = token<string>('Tenant');
const Source = token<() => string>('Source');

function salesClass() {
  let runs = 0;
  class Sales {
    constructor(readonly source: () => string) {}
    @Cache({ seconds: 60 })
    total() {
      return `${this.source()} ${++runs}`;
    }
  }
  return Sales;
}

describe('a cached class that needs a singleton from a factory with no list', () => {
  function wire(registerSource: (builder: ContainerBuilder) => any, hasValue = true) {
    const Sales = salesClass();
    const wiring = (builder: ContainerBuilder) => {
      if (hasValue) builder.registerScopeValue(Tenant);
      registerSource(builder).as(Source).singleton();
      builder.register(Sales, [Source]).singleton().interceptedBy(new CacheInterceptor());
    };
    const ask = (scope: Scope) => runInScope(scope, () => scope.resolve(Sales).total());
    return { wiring, ask };
  }

  it('is kept apart for each tenant, since the factory may have resolved an ambient dependency', () => {
    const { wiring, ask } = wire((builder) => {
      builder.registerFactory([ambient(Tenant)], (read) => read).as('context');
      return builder.registerFactory((scope) => scope.resolve('context'));
    });
    const container = build(wiring, { warnings: 'ignore' });
    const [acme, zenith] = ['acme', 'zenith'].map((name) => container.beginScope().provide(Tenant, name));
    expect([acme!, zenith!, acme!].map(ask)).to.eql(['acme 1', 'zenith 2', 'acme 1']);
  });

  it('gets unsafe-cache, whose advice of a list makes it shared', () => {
    const [slip] = slipsOf(wire((builder) => builder.registerFactory(() => () => 'main')).wiring);
    expect(slip!.code).to.equal('unsafe-cache');
    expectWords(slip!.message, 'the Scope that Source takes', 'total', 'a list of dependencies');

    const { wiring, ask } = wire((builder) => builder.registerFactory([], () => () => 'main'));
    const container = build(wiring, { warnings: 'throw' });
    expect(['acme', 'zenith'].map((name) => ask(container.beginScope().provide(Tenant, name)))).to.eql([
      'main 1',
      'main 1',
    ]);
  });

  it('is shared by all scopes in a container with no scope value and no ambient', () => {
    const { wiring, ask } = wire((builder) => builder.registerFactory(() => () => 'main'), false);
    const container = build(wiring, { warnings: 'throw' });
    const configured = container.beginScope((own) => own.register(class Extra {}));
    expect([container.beginScope(), configured, container].map(ask)).to.eql(['main 1', 'main 1', 'main 1']);
  });
});

describe('where only a call shows that a result cannot be shared', () => {
  function start(warnings: 'log' | 'throw' | 'ignore', suppresses = false) {
    const Sales = salesClass();
    const container = build(
      (builder) => {
        builder.registerInstance(() => 'main').as(Source);
        const sales = builder.register(Sales, [parameter('source', Source)]).interceptedBy(new CacheInterceptor());
        if (suppresses) sales.suppressWarning('unsafe-cache');
      },
      { warnings },
    );
    const inChild = (name: string) =>
      container
        .beginScope((own) => own.registerInstance(() => name).as(Source))
        .resolve(Sales)
        .total();
    const withValue = (name: string) => container.resolve(Sales, { source: () => name }).total();
    return { inChild, withValue };
  }

  for (const way of ['inChild', 'withValue'] as const) {
    it(`unsafe-cache is logged once, and the call answers: ${way}`, () => {
      for (const warnings of ['log', 'throw'] as const) {
        const ask = start(warnings)[way];
        const lines = warnedBy(() => expect(['acme', 'zenith'].map(ask)).to.eql(['acme 1', 'zenith 2']));
        expect(lines).to.have.length(1);
        expectWords(lines[0]!, 'unsafe-cache', 'total');
      }
    });
  }

  it('nothing is logged if warnings are ignored, or that one is suppressed', () => {
    expect(warnedBy(() => [start('ignore').inChild('acme'), start('log', true).inChild('acme')])).to.eql([]);
  });

  it('nothing is logged that the build has said', () => {
    const Sales = salesClass();
    const lines = warnedBy(() => {
      const container = build((builder) => {
        builder.registerScopeValue(Source);
        builder.register(Sales, [Source]).interceptedBy(new CacheInterceptor());
      });
      container
        .beginScope()
        .provide(Source, () => 'acme')
        .resolve(Sales)
        .total();
    });
    expect(lines).to.have.length(1);
  });

  it("a tenant's own registerInterceptor on a dependency keeps its results apart", () => {
    const Filtered = attribute<true>('Filtered');
    class Rows {
      @Filtered(true)
      read() {
        return 'all';
      }
    }
    const Sales = salesClass();
    const container = build(
      (builder) => {
        builder.register(Rows);
        builder.registerFactory([Rows], (rows) => () => rows.read()).as(Source);
        builder.register(Sales, [Source]).interceptedBy(new CacheInterceptor());
      },
      { warnings: 'ignore' },
    );
    const ask = (name: string) =>
      container
        .beginScope((own) => own.registerInterceptor((call: Invocation) => `${name}/${call.proceed()}`, Filtered))
        .resolve(Sales)
        .total();
    expect(['acme', 'zenith'].map(ask)).to.eql(['acme/all 1', 'zenith/all 2']);
  });
});

describe('under registerInterceptor', () => {
  it('unsafe-cache names a cached class that needs a scope value, and no factory that merely uses one', () => {
    const [Shared, Private] = [salesClass(), salesClass()];
    const slips = slipsOf((builder) => {
      builder.registerInterceptor(new CacheInterceptor());
      builder.registerScopeValue(Source);
      builder.register(Shared, [constant(() => 'main')]).as('shared');
      builder.register(Private, [Source]).as('private');
      builder.registerFactory(['shared', Source], (sales, source) => ({ sales, source })).as('page');
    });
    expect(slips.map(({ code, path }) => [code, ...path])).to.eql([['unsafe-cache', 'private']]);
  });
});

describe('a key that returns nothing', () => {
  it('is refused, with advice that works', async () => {
    const { message } = failure('invalid-registration', () => cachedAsync({ key: (_id: number) => {} })(1));
    expectWords(message, 'returned nothing', '(id) => [id]');
    const find = cachedAsync({ key: (id?: number) => [id] });
    expect([await find(), await find(1), await find()]).to.eql([1, 2, 1]);
  });
});
