import { setImmediate as nextTurn } from 'node:timers/promises';
import { expect } from 'chai';
import {
  all,
  BuildError,
  constant,
  ContainerBuilder,
  factory,
  fields,
  lazy,
  optional,
  owned,
  Scope,
  token,
} from 'tenon-di';
import { ambient, runInScope } from 'tenon-di/ambient';
import {
  Cache,
  CacheInterceptor,
  type CacheOptions,
  Evict,
  Retry,
  RetryInterceptor,
  TimingInterceptor,
} from 'tenon-di/interceptors';
import { TracingInterceptor } from 'tenon-di/opentelemetry';
import { rejectionOf } from '../../interception/support/wrapping.js';
import { gated } from '../support/calls.js';
import { Backend } from './support/stores.js';

const Tenant = token<string>('Tenant');

class Repository {
  constructor(readonly tenant: string) {}
}

const slipsOf = (builder: ContainerBuilder) =>
  builder.inspect().warnings.filter(({ code }) => code === 'unsafe-cache' || code === 'unused-attribute');

describe('a cached method whose class depends on a scope value', () => {
  /* eslint-disable @typescript-eslint/no-explicit-any */
  const ways: Record<string, [dependency: unknown, read: (injected: any) => string]> = {
    directly: [Tenant, (tenant) => tenant],
    'through another service': [Repository, ({ tenant }) => tenant],
    'through optional': [optional(Tenant), (tenant) => tenant],
    'through all': [all(Repository), ([{ tenant }]) => tenant],
    'through fields': [fields({ tenant: Tenant }), ({ tenant }) => tenant],
    'through lazy': [lazy(Repository), ({ value }) => value.tenant],
    'through factory': [factory(Repository), (make) => make().tenant],
    'through owned': [owned(Repository), ({ value }) => value.tenant],
    'through ambient': [ambient(Tenant), (current) => current()],
  };

  function wire(way: [unknown, (injected: any) => string], options: Partial<CacheOptions> = {}) {
    const [dependency, read] = way;
    const backend = new Backend();
    let runs = 0;
    class Sales {
      constructor(readonly injected: unknown) {}
      @Cache({ seconds: 60, name: 'sales', tags: ['sales'], ...options })
      async total() {
        return `${read(this.injected)} ${++runs}`;
      }
    }
    const { cache } = backend.connect();
    const builder = new ContainerBuilder();
    builder.registerScopeValue(Tenant);
    builder.register(Repository, [Tenant]);
    const registration = builder.register(Sales, [dependency as never]).interceptedBy(cache);
    const ask = (scope: Scope) => runInScope(scope, () => scope.resolve(Sales).total());
    return { builder, registration, backend, cache, ask };
  }
  /* eslint-enable @typescript-eslint/no-explicit-any */

  for (const [how, way] of Object.entries(ways)) {
    it(`gives each tenant its own result, and the build says unsafe-cache: ${how}`, async () => {
      const { builder, registration, backend, ask } = wire(way);
      if (how === 'through ambient') registration.singleton();
      expect(slipsOf(builder).map(({ code }) => code)).to.eql(['unsafe-cache']);
      const container = builder.build({ warnings: 'ignore' });
      const scopes = ['acme', 'zenith'].map((tenant) => container.beginScope().provide(Tenant, tenant));
      for (let round = 0; round < 3; round++) expect(await Promise.all(scopes.map(ask))).to.eql(['acme 1', 'zenith 2']);
      expect(backend.commands).to.equal(0);
    });
  }

  it('gives each tenant its own result, where the class reads the value from its injected scope', async () => {
    const { builder, ask } = wire([Scope, (scope) => scope.resolve(Tenant)]);
    const container = builder.build({ warnings: 'ignore' });
    const scopes = ['acme', 'zenith'].map((tenant) => container.beginScope().provide(Tenant, tenant));
    expect(await Promise.all(scopes.map(ask))).to.eql(['acme 1', 'zenith 2']);
  });

  it('gives each tenant its own result, where a child scope registers the dependency', async () => {
    const Database = token<string>('Database');
    const { builder, backend, ask } = wire([Database, (database) => database]);
    builder.registerInstance('main').as(Database);
    const container = builder.build({ warnings: 'ignore' });
    const children = ['acme', 'zenith'].map((name) =>
      container.beginScope((b) => b.registerInstance(name).as(Database)),
    );
    for (let round = 0; round < 3; round++) expect(await Promise.all(children.map(ask))).to.eql(['acme 1', 'zenith 2']);
    expect(backend.commands).to.equal(0);
    expect(await ask(container)).to.equal('main 3');
  });

  it('gives each tenant its own result in every process, where a child scope registers the class itself', async () => {
    const backend = new Backend();
    let runs = 0;
    class Sales {
      constructor(readonly database: string) {}
      @Cache({ seconds: 60, name: 'sales' })
      async total() {
        return `${this.database} ${++runs}`;
      }
    }
    const answers = [];
    for (const name of ['acme', 'zenith']) {
      const { cache } = backend.connect();
      const tenant = new ContainerBuilder()
        .build({ warnings: 'ignore' })
        .beginScope((child) => child.register(Sales, [constant(name)]).interceptedBy(cache));
      for (const request of [tenant.beginScope(), tenant.beginScope()])
        answers.push(await request.resolve(Sales).total());
    }
    expect(answers).to.eql(['acme 1', 'acme 1', 'zenith 2', 'zenith 2']);
  });

  it('runs again when the scope provides another value, and after an eviction', async () => {
    const { builder, cache, ask } = wire(ways.directly!);
    const scope = builder.build({ warnings: 'ignore' }).beginScope();
    const answers = [await ask(scope.provide(Tenant, 'acme')), await ask(scope.provide(Tenant, 'zenith'))];
    await cache.evict('sales');
    expect([...answers, await ask(scope)]).to.eql(['acme 1', 'zenith 2', 'zenith 3']);
  });

  it('keeps apart the requests below one tenant, since any of them may provide another value', async () => {
    const { builder, ask } = wire(ways.directly!);
    const acme = builder.build({ warnings: 'ignore' }).beginScope().provide(Tenant, 'acme');
    const requests = [acme.beginScope(), acme.beginScope(), acme.beginScope().provide(Tenant, 'zenith')];
    expect(await Promise.all(requests.map(ask))).to.eql(['acme 1', 'acme 2', 'zenith 3']);
  });

  it("is refused under warnings: 'throw', with advice that works", async () => {
    expect(() => wire(ways.directly!).builder.build({ warnings: 'throw' }))
      .to.throw(BuildError, /Sales[^]*total/)
      .with.property('message')
      .that.matches(/key[^]*shared/);

    function key(this: { injected: string }) {
      return this.injected;
    }
    for (const [options, expected] of [
      [{ key }, ['acme 1', 'zenith 2', 'acme 1']],
      [{ shared: true }, ['acme 1', 'acme 1', 'acme 1']],
    ] as const) {
      const { builder, backend, ask } = wire(ways.directly!, options);
      const container = builder.build({ warnings: 'throw' });
      const answers = [];
      for (const tenant of ['acme', 'zenith', 'acme'])
        answers.push(await ask(container.beginScope().provide(Tenant, tenant)));
      expect(answers).to.eql(expected);
      expect(backend.keysOf('entry')).to.have.length(new Set(expected).size);
    }
  });

  it('stays apart when the warning is suppressed, or shared is false', async () => {
    const { builder, registration, ask } = wire(ways.directly!, { shared: false });
    expect(slipsOf(builder)).to.have.length(1);
    registration.suppressWarning('unsafe-cache');
    const container = builder.build({ warnings: 'throw' });
    const scopes = ['acme', 'zenith'].map((tenant) => container.beginScope().provide(Tenant, tenant));
    expect(await Promise.all(scopes.map(ask))).to.eql(['acme 1', 'zenith 2']);
  });

  it('is shared by all scopes, with no warning, if the class depends on no scope value', async () => {
    const Database = token<string>('Database');
    const { builder, backend, ask } = wire([Database, (database) => database]);
    builder
      .registerFactory([], () => 'main')
      .as(Database)
      .scoped();
    const container = builder.build({ warnings: 'throw' });
    const scopes = ['acme', 'zenith'].map((tenant) =>
      container.beginScope((b) => b.register(class Extra {})).provide(Tenant, tenant),
    );
    for (const scope of scopes) expect(await ask(scope)).to.equal('main 1');
    expect(backend.keysOf('entry')).to.have.length(1);
  });
});

describe('a mark that no interceptor reads', () => {
  const marks = [
    ['Cache', Cache({ seconds: 1 }), CacheInterceptor, RetryInterceptor],
    ['Evict', Evict({ tags: ['a'] }), CacheInterceptor, RetryInterceptor],
    ['Retry', Retry({ attempts: 2 }), RetryInterceptor, CacheInterceptor],
  ] as const;

  for (const [name, mark, Reader, Other] of marks) {
    class Orders {
      @mark
      async find() {}
    }
    const withInterceptors = (...interceptors: unknown[]) => {
      const builder = new ContainerBuilder();
      const registration = builder.register(Orders);
      if (interceptors.length > 0) registration.interceptedBy(...(interceptors as [never]));
      return builder;
    };

    it(`is reported as unused-attribute, with the interceptor to add: @${name}`, () => {
      for (const interceptors of [[], [Other], [new Other(), new TimingInterceptor(() => {}), TracingInterceptor]]) {
        const slips = slipsOf(withInterceptors(...interceptors));
        expect(slips.map(({ code }) => code)).to.eql(['unused-attribute']);
        expect(slips[0]!.message).to.include(`@${name}`).and.include(Reader.name);
      }
    });

    it(`is not reported once the interceptor is there, in any form: @${name}`, () => {
      class Subclass extends Reader {}
      const reader = new Reader();
      for (const interceptor of [Reader, reader, Subclass, (call: never) => reader.intercept(call)]) {
        expect(withInterceptors(interceptor).build({ warnings: 'throw' }).resolve(Orders)).to.be.instanceOf(Orders);
      }
    });
  }

  it('is reported when it is on the class as a whole, or is made without a decorator', () => {
    @Retry({ attempts: 2 })
    class Stock {
      count() {
        return 1;
      }
    }
    Cache.on(Stock, 'count', { seconds: 1 });
    const builder = new ContainerBuilder();
    builder.register(Stock);
    expect(
      slipsOf(builder)
        .map(({ message }) => message)
        .join(),
    )
      .to.include('@Cache')
      .and.include('@Retry');
  });
});

describe('when a scope is disposed', () => {
  it('a retry stops waiting, and the caller gets the last error', async () => {
    let runs = 0;
    class Gateway {
      @Retry({ attempts: Infinity, delayMs: 3_600_000 })
      async send() {
        throw `failure ${++runs}`;
      }
    }
    for (const lifetime of ['transient', 'scoped', 'singleton'] as const) {
      runs = 0;
      const builder = new ContainerBuilder();
      builder.register(Gateway).interceptedBy(RetryInterceptor)[lifetime]();
      const container = builder.build();
      const scope = container.beginScope();
      const call = rejectionOf(scope.resolve(Gateway).send());
      await nextTurn();
      await scope.dispose();
      if (lifetime === 'singleton') {
        expect(await Promise.race([call, nextTurn('still waiting')])).to.equal('still waiting');
        await container.dispose();
      }
      expect([await call, runs], lifetime).to.eql(['failure 1', 1]);
    }
  });

  for (const hook of ['onStopping', 'onRelease'] as const)
    it(`a retry still makes all its attempts in a dependent's ${hook}`, async () => {
      let runs = 0;
      class Outbox {
        @Retry({ attempts: 3, delayMs: 0 })
        async flush() {
          if (++runs < 3) throw new Error('busy');
        }
      }
      class Worker {
        constructor(readonly outbox: Outbox) {}
      }
      const builder = new ContainerBuilder();
      builder.register(Outbox).singleton().interceptedBy(RetryInterceptor);
      const registration = builder.register(Worker, [Outbox]).singleton();
      registration[hook]((worker) => worker.outbox.flush());
      const container = builder.build();
      container.resolve(Worker);
      await container.dispose();
      expect(runs).to.equal(3);
    });

  it("the failure of its cached run does not reach another scope's caller", async () => {
    const { runs, body, untilRuns } = gated();
    class Query {
      @Cache({ seconds: 60 })
      find(): unknown {
        return body();
      }
    }
    const builder = new ContainerBuilder();
    builder.register(Query).scoped().interceptedBy(new CacheInterceptor());
    const container = builder.build();
    const [ending, staying] = [container.beginScope(), container.beginScope()];
    const [first, second] = [rejectionOf(ending.resolve(Query).find()), staying.resolve(Query).find()];
    await ending.dispose();
    runs[0]!.fail('connection closed');
    await untilRuns(2);
    runs[1]!.open('rows');
    expect([await first, await second]).to.eql(['connection closed', 'rows']);
  });
});
