/* eslint-disable @typescript-eslint/no-explicit-any */
import { expect } from 'chai';
import {
  all,
  anyKey,
  argument,
  ContainerBuilder,
  factory,
  fields,
  host,
  index,
  keyed,
  lazy,
  meta,
  optional,
  owned,
  Scope,
  serviceKey,
  token,
} from 'tenon-di';
import { ambient, runInScope } from 'tenon-di/ambient';
import { Cache, type CacheInterceptor } from 'tenon-di/interceptors';
import { jit } from 'tenon-di/jit';
import { Backend } from './support/stores.js';

const Tenant = token<string>('Tenant');
const Database = token<string>('Database');
const Report = token<{ total(): Promise<string> }>('Report');

// The third resolve takes another way through the engine than the first two.
const visits = ['acme', 'zenith', 'acme', 'zenith', 'nadir', 'acme'];

class Repository {
  constructor(readonly tenant: string) {}
}

/** A class whose cached method gives what `read` finds in the instance. */
function salesReading(read: (source: any) => unknown) {
  class Sales {
    constructor(public source: any = undefined) {}
    @Cache({ seconds: 60, name: 'sales' })
    async total() {
      return (await read(this.source)) as string;
    }
  }
  return Sales;
}

const Sales = salesReading((tenant) => tenant);

type Wiring = (builder: ContainerBuilder, cache: CacheInterceptor) => unknown;

function holding(dependency: unknown, read: (source: any) => unknown, lifetime = 'transient'): Wiring {
  return (builder, cache) =>
    builder
      .register(salesReading(read), [dependency as never])
      .as(Report)
      .withLifetime(lifetime as never)
      .interceptedBy(cache);
}

/** Has the tenants ask in turn, and then all at once. Each must get its own name, and nothing may reach the store. */
async function expectApart(
  builder: ContainerBuilder,
  backend: Backend,
  scopeFor: (container: Scope, tenant: string) => Scope,
) {
  const container = builder.build({ warnings: 'ignore' });
  const ask = (tenant: string) => {
    const scope = scopeFor(container, tenant);
    return runInScope(scope, async () => (await scope.resolveAsync(Report)).total());
  };
  const answers = [];
  for (const tenant of visits) answers.push(await ask(tenant));
  expect(answers).to.eql(visits);
  expect(await Promise.all(visits.map(ask))).to.eql(visits);
  expect(backend.keysOf('entry')).to.eql([]);
}

describe("no tenant gets another's cached result", () => {
  describe('where the tenant is a scope value', () => {
    class Reads {
      constructor(readonly tenant: string) {}
      total() {
        return Promise.resolve(this.tenant);
      }
    }
    class CachedReads extends Reads {
      @Cache({ seconds: 60, name: 'reads' })
      override total() {
        return super.total();
      }
    }

    /** The build can see these, and so warns. */
    const declared: Record<string, Wiring> = {
      meta: holding(meta(Repository), ({ value }) => value.tenant),
      'all(meta(lazy()))': holding(all(meta(lazy(Repository))), ([{ value }]) => value.value.tenant),
      'nested fields': holding(fields({ a: fields({ b: lazy(Tenant) }) }), ({ a }) => a.b.value),
      'factory(owned())': holding(factory(owned(Repository)), (make) => make().value.tenant),
      'ambient(fields())': holding(ambient(fields({ tenant: Tenant })), (read) => read().tenant, 'singleton'),
      'ambient(lazy())': holding(ambient(lazy(Repository)), (read) => read().value.tenant, 'singleton'),
      'an index': (builder, cache) => {
        builder.register(Repository, [Tenant]).keyed(Repository, 'sql');
        holding(index(Repository), (repositories) => repositories.get('sql').tenant)(builder, cache);
      },
      'a selector': (builder, cache) => {
        builder.registerFactory([serviceKey<string>()], (key) => key).keyed(Database, anyKey);
        builder.registerSelector(Database, [Tenant], (tenant) => tenant);
        holding(Database, (database) => database)(builder, cache);
      },
      "a singleton's ambient": (builder, cache) => {
        const Context = token<() => string>('Context');
        builder
          .registerFactory([ambient(Tenant)], (read) => () => read())
          .as(Context)
          .singleton();
        holding(Context, (read) => read(), 'singleton')(builder, cache);
      },
      'an async factory': (builder, cache) => {
        builder.registerAsyncFactory([Tenant], async (tenant) => tenant).as(Database);
        holding(Database, (database) => database)(builder, cache);
      },
      'a hook': (builder, cache) =>
        builder
          .register(Sales, [])
          .as(Report)
          .onActivated([Tenant], (sales, tenant) => (sales.source = tenant))
          .interceptedBy(cache),
      'an async hook': (builder, cache) =>
        builder
          .register(Sales, [])
          .as(Report)
          .onActivatedAsync([Tenant], async (sales, tenant) => (sales.source = tenant))
          .interceptedBy(cache),
      'a property': (builder, cache) =>
        builder.register(Sales, []).as(Report).withProperty('source', Tenant).interceptedBy(cache),
      'class interception': (builder, cache) =>
        builder.register(Sales, [Tenant]).as(Report).interceptedBy(cache).enableClassInterception(),
      "a mixin, under its host's interceptor": (builder, cache) =>
        builder
          .register(class Host {})
          .withMixin(CachedReads, { dependencies: [Tenant] })
          .as(Report)
          .interceptedBy(cache),
      'a decorator that holds it': (builder, cache) => {
        builder.registerFactory([], () => new Reads('nobody')).as(Report);
        const Decorator = salesReading(({ tenant }) => tenant);
        builder.registerDecorator(Report, Decorator, [fields({ inner: Report, tenant: Tenant })]).interceptedBy(cache);
      },
      'the service inside a decorator': (builder, cache) => {
        builder.register(Reads, [Tenant]).as(Report);
        const Decorator = salesReading((inner) => inner.total());
        builder.registerDecorator(Report, Decorator, [Report]).interceptedBy(cache);
      },
      "a dependency's decorator": (builder, cache) => {
        builder.registerFactory([], () => 'main').as(Database);
        builder.registerDecorator(Database, [Database, Tenant], (_database, tenant) => tenant);
        holding(Database, (database) => database)(builder, cache);
      },
      'a member of a composite': (builder, cache) => {
        builder.register(Reads, [Tenant]).as(Report);
        const Composite = salesReading(([member]) => member.total());
        builder.registerComposite(Report, Composite, [all(Report)]).interceptedBy(cache);
      },
      'a later interceptor': (builder, cache) => {
        class Filter extends Repository {
          intercept = async () => this.tenant;
        }
        builder.register(Filter, [Tenant]);
        builder.register(Sales, []).as(Report).interceptedBy(cache, Filter);
      },
      'a factory that is exposed as the marked class': (builder, cache) =>
        builder
          .registerFactory([Tenant], (tenant) => new Sales(tenant))
          .as(Report, Sales)
          .interceptedBy(cache),
    };

    const undeclared: Record<string, Wiring> = {
      'a Scope in fields': holding(fields({ scope: Scope }), ({ scope }) => scope.resolve(Tenant)),
      'a lazy Scope': holding(lazy(Scope), ({ value }) => value.resolve(Tenant)),
      'an ambient Scope': holding(ambient(Scope), (scope) => scope().resolve(Tenant), 'singleton'),
      'an ambient Scope in fields': holding(
        ambient(fields({ scope: Scope })),
        (read) => read().scope.resolve(Tenant),
        'singleton',
      ),
      'a Scope in a property': (builder, cache) =>
        builder
          .register(
            salesReading((scope) => scope.resolve(Tenant)),
            [],
          )
          .as(Report)
          .withProperty('source', Scope)
          .interceptedBy(cache),
      'a Scope in a hook': (builder, cache) =>
        builder
          .register(Sales, [])
          .as(Report)
          .onActivated([Scope], (sales, scope) => (sales.source = scope.resolve(Tenant)))
          .interceptedBy(cache),
      'a factory without a list': (builder, cache) =>
        builder
          .registerFactory((scope) => new Sales(scope.resolve(Tenant)))
          .as(Report)
          .interceptedBy(cache),
      'a dependency whose factory has no list': (builder, cache) => {
        builder.registerFactory((scope) => scope.resolve(Tenant)).as(Database);
        holding(Database, (database) => database)(builder, cache);
      },
      'the value itself': (builder, cache) => {
        builder.registerFactory([Tenant], (tenant) => new Sales(tenant)).as(Report);
        builder.registerDecorator(Report, [Report], (inner) => inner).interceptedBy(cache);
      },
      'the host of a mixin that has an interceptor of its own': (builder, cache) => {
        const Mixin = salesReading(({ tenant }) => tenant);
        builder.register(Mixin, [host()]).interceptedBy(cache);
        builder
          .register(class Host extends Repository {}, [Tenant])
          .withMixin(Mixin)
          .as(Report);
      },
      "the ambient dependency of such a mixin's host": (builder, cache) => {
        const Mixin = salesReading(({ tenant }) => tenant());
        builder.register(Mixin, [host()]).interceptedBy(cache);
        builder
          .register(class Host extends Repository {}, [ambient(Tenant) as never])
          .withMixin(Mixin)
          .as(Report)
          .singleton();
      },
    };

    for (const [way, wire] of Object.entries({ ...declared, ...undeclared })) {
      it(`reached through ${way}`, async () => {
        const backend = new Backend();
        const builder = new ContainerBuilder();
        builder.registerScopeValue(Tenant);
        builder.register(Repository, [Tenant]);
        wire(builder, backend.connect().cache);
        await expectApart(builder, backend, (container, tenant) => container.beginScope().provide(Tenant, tenant));
        if (way in declared) expect(builder.inspect().warnings.map(({ code }) => code)).to.include('unsafe-cache');
      });
    }

    it('once the construction has been compiled', async () => {
      const builder = new ContainerBuilder();
      builder.registerScopeValue(Tenant);
      holding(Tenant, (tenant) => tenant, 'scoped')(builder, new Backend().connect().cache);
      const container = builder.build({ warnings: 'ignore', compiler: jit });
      for (let count = 0; count < 600; count++) {
        const scope = container.beginScope().provide(Tenant, `tenant ${count}`);
        expect(await scope.resolve(Report).total()).to.equal(`tenant ${count}`);
      }
    });
  });

  describe('where each tenant has a scope with registrations of its own', () => {
    const Extra = token<string>('Extra');
    const same = (value: unknown) => value;
    const ways: Record<string, Wiring> = {
      lazy: holding(lazy(Database), ({ value }) => value),
      all: holding(all(Database), (databases) => databases.at(-1)),
      optional: holding(optional(Extra), same),
      'a key': holding(optional(keyed(Extra, 'own')), same),
      'an index': holding(index(Extra), (extras) => extras.get('own')),
      'an injected Scope': holding(Scope, (scope) => scope.resolve(Database)),
      'a service of the tagged scope': holding(Repository, ({ tenant }) => tenant, 'scoped'),
      ambient: holding(ambient(Database), (read) => read(), 'singleton'),
      'ambient, in a scoped class': holding(ambient(Database), (read) => read(), 'scoped'),
      'ambient and another service': holding(ambient(Repository), (read) => read().tenant, 'singleton'),
      "a singleton's ambient": (builder, cache) => {
        const Context = token<() => string>('Context');
        builder
          .registerFactory([ambient(Database)], (read) => () => read())
          .as(Context)
          .singleton();
        holding(Context, (read) => read())(builder, cache);
      },
      'ambient(optional())': holding(ambient(optional(Extra)), (read) => read(), 'singleton'),
      'an ambient Scope': holding(ambient(Scope), (scope) => scope().resolve(Database), 'singleton'),
    };

    for (const [way, wire] of Object.entries(ways)) {
      it(`reached through ${way}`, async () => {
        const backend = new Backend();
        const builder = new ContainerBuilder();
        builder.registerInstance('main').as(Database);
        builder.register(Repository, [Database]).scoped('tenant');
        wire(builder, backend.connect().cache);
        await expectApart(builder, backend, (container, tenant) =>
          container
            .beginScope('tenant', (own) => own.registerInstance(tenant).as(Database, Extra).keyed(Extra, 'own'))
            .beginScope('request'),
        );
      });
    }

    it("reached through the tenant's decorator of a dependency", async () => {
      const backend = new Backend();
      const builder = new ContainerBuilder();
      builder.registerFactory([], () => 'main').as(Database);
      holding(Database, same)(builder, backend.connect().cache);
      await expectApart(builder, backend, (container, tenant) =>
        container.beginScope((own) => own.registerDecorator(Database, [Database], () => tenant)),
      );
    });

    it("reached through the container's decorator of a service that the tenant registers", async () => {
      const backend = new Backend();
      const builder = new ContainerBuilder();
      const Decorator = salesReading((inner) => inner.total());
      builder.registerDecorator(Report, Decorator, [Report]).interceptedBy(backend.connect().cache);
      await expectApart(builder, backend, (container, tenant) =>
        container.beginScope((own) => own.registerInstance({ total: async () => tenant }).as(Report)),
      );
    });

    it('reached through ambient, where each tenant has a container', async () => {
      const backend = new Backend();
      const builder = new ContainerBuilder();
      builder.registerInstance('main').as(Database);
      holding(ambient(Database), (read) => read(), 'singleton')(builder, backend.connect().cache);
      const report = builder.build({ warnings: 'ignore' }).resolve(Report);
      for (const tenant of visits) {
        const own = new ContainerBuilder();
        own.registerInstance(tenant).as(Database);
        expect(await runInScope(own.build().beginScope(), () => report.total())).to.equal(tenant);
      }
    });

    it('while scopes that register nothing still share the result of a class with an ambient dependency', async () => {
      let runs = 0;
      const builder = new ContainerBuilder();
      builder.register(Repository, [Database]).scoped();
      builder.registerInstance('main').as(Database);
      const read = (repository: () => Repository) => `${repository().tenant} ${++runs}`;
      holding(ambient(Repository), read, 'singleton')(builder, new Backend().connect().cache);
      const container = builder.build({ warnings: 'throw' });
      for (const scope of [container.beginScope(), container.beginScope()])
        expect(await runInScope(scope, () => scope.resolve(Report).total())).to.equal('main 1');
    });
  });

  describe('where the tenant is given at the resolve', () => {
    const Plain = class {
      constructor(readonly tenant: string) {}
    };
    const tenant = argument('tenant');
    const ways: Record<string, Wiring> = {
      'the class itself': holding(tenant, (name) => name),
      'the service inside a decorator': (builder, cache) => {
        builder.register(Plain, [tenant as never]).as(Report as never);
        const Decorator = salesReading((inner) => inner.tenant);
        builder.registerDecorator(Report, Decorator, [Report]).interceptedBy(cache);
      },
      'the class inside a decorator': (builder, cache) => {
        holding(tenant, (name) => name)(builder, cache);
        builder.registerDecorator(Report, [Report], (inner) => ({ total: () => inner.total() }));
      },
      "a selector's choice": (builder, cache) => {
        builder.register(Sales, [tenant]).keyed(Report, 'only').interceptedBy(cache);
        builder.registerSelector(Report, [], () => 'only');
      },
      'the host of a mixin': (builder, cache) => {
        const Mixin = salesReading((owner) => owner.tenant);
        builder.register(Mixin, [host()]).interceptedBy(cache);
        builder
          .register(Plain, [tenant as never])
          .withMixin(Mixin)
          .as(Report);
      },
    };

    for (const [way, wire] of Object.entries(ways)) {
      it(`as a value for ${way}`, async () => {
        const builder = new ContainerBuilder();
        wire(builder, new Backend().connect().cache);
        const make = builder.build({ warnings: 'ignore' }).resolve(factory(Report));
        for (const name of visits) expect(await make({ tenant: name }).total()).to.equal(name);
      });
    }

    it('as a key, also where a decorator has the cache', async () => {
      for (const isDecorated of [false, true]) {
        const { cache } = new Backend().connect();
        const builder = new ContainerBuilder();
        const sales = builder.register(Sales, [serviceKey()]).keyed(Report, anyKey);
        const Decorator = salesReading((inner) => inner.total());
        (isDecorated ? builder.registerDecorator(Report, Decorator, [Report]) : sales).interceptedBy(cache);
        const container = builder.build({ warnings: 'ignore' });
        for (const name of visits) expect(await container.resolveKeyed(Report, name).total()).to.equal(name);
      }
    });
  });
});
