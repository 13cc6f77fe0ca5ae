/* eslint-disable @typescript-eslint/no-explicit-any */
import { expect } from 'chai';
import fc from 'fast-check';
import {
  all,
  BuildError,
  type ContainerBuilder,
  factory,
  fields,
  index,
  keyed,
  lazy,
  meta,
  optional,
  owned,
  Scope,
  token,
  type Token,
} from 'tenon-di';
import { ambient, runInScope } from 'tenon-di/ambient';
import { Cache, CacheInterceptor } from 'tenon-di/interceptors';
import { build } from '../../support/wiring.js';

/** Each service of a chain reads the one beneath it. The lowest knows the tenant, and the highest is cached. */
interface Reader {
  read(): string;
}
type Service = Token<Reader>;
type Way = (service: Service) => [dependency: any, get: (injected: any) => Reader];

const ways: Record<string, Way> = {
  plain: (service) => [service, (reader) => reader],
  keyed: (service) => [keyed(service, 'key'), (reader) => reader],
  optional: (service) => [optional(service), (reader) => reader],
  all: (service) => [all(service), (readers) => readers.at(-1)],
  lazy: (service) => [lazy(service), ({ value }) => value],
  factory: (service) => [factory(service), (make) => make()],
  owned: (service) => [owned(service), ({ value }) => value],
  index: (service) => [index(service), (readers) => readers.get('key')],
  fields: (service) => [fields({ service }), (given) => given.service],
  meta: (service) => [meta(service), ({ value }) => value],
  ambient: (service) => [ambient(service), (get) => get()],
  scope: (service) => [Scope, (scope) => scope.resolve(service)],
  'ambient scope': (service) => [ambient(Scope), (get) => get().resolve(service)],
  'ambient from a scope': (service) => [lazy(Scope), ({ value }) => value.resolve(ambient(service))()],
};

type Holder = (builder: ContainerBuilder, service: Service, dependency: any, get: (injected: any) => Reader) => any;

function readerClass(get: (injected: any) => Reader) {
  return class {
    constructor(public injected: unknown = undefined) {}
    read() {
      return get(this.injected).read();
    }
  };
}

const holders: Record<string, Holder> = {
  constructor: (builder, _, dependency, get) => builder.register(readerClass(get), [dependency]),
  property: (builder, _, dependency, get) =>
    builder.register(readerClass(get), []).withProperty('injected', dependency),
  hook: (builder, _, dependency, get) =>
    builder.register(readerClass(get), []).onActivated([dependency], (reader, value) => (reader.injected = value)),
  factory: (builder, _, dependency, get) =>
    builder.registerFactory([dependency], (value) => new (readerClass(get))(value)),
  'factory with no list': (builder, _, dependency, get) =>
    builder.registerFactory((scope) => new (readerClass(get))(scope.resolve(dependency))),
  mixin: (builder, _, dependency, get) =>
    builder.register(class {}).withMixin(readerClass(get), { dependencies: [dependency] }),
  interceptor(builder, _, dependency, get) {
    class Answering extends readerClass(get) {
      intercept() {
        return this.read();
      }
    }
    builder.register(Answering, [dependency]);
    return builder.register(readerClass(get), []).interceptedBy(Answering);
  },
  decorator(builder, service, dependency, get) {
    builder.registerDecorator(service, [service, dependency], (_inner, value) => new (readerClass(get))(value));
    return builder.register(readerClass(get), []);
  },
};

const Tenant = token<Reader>('Tenant');
const readerOf = (name: string): Reader => ({ read: () => name });

/** How a scope comes to know its tenant. */
const origins: Record<
  string,
  [declare: (builder: ContainerBuilder) => unknown, open: (root: Scope, name: string) => Scope]
> = {
  'a scope value': [
    (builder) => builder.registerScopeValue(Tenant).keyed(Tenant, 'key'),
    (root, name) => root.beginScope('tenant').provide(Tenant, readerOf(name)),
  ],
  "a child scope's registration": [
    (builder) => builder.registerInstance(readerOf('nobody')).as(Tenant).keyed(Tenant, 'key'),
    (root, name) =>
      root.beginScope('tenant', (own) => own.registerInstance(readerOf(name)).as(Tenant).keyed(Tenant, 'key')),
  ],
  "a child scope's decorator": [
    (builder) =>
      builder
        .registerFactory([], () => readerOf('nobody'))
        .as(Tenant)
        .keyed(Tenant, 'key'),
    (root, name) => root.beginScope('tenant', (own) => own.registerDecorator(Tenant, [Tenant], () => readerOf(name))),
  ],
};

const oneOf = (choices: object) => fc.constantFrom(...Object.keys(choices));
const lifetime = fc.constantFrom('transient', 'scoped', 'tenant', 'singleton');
const wirings = fc.record({
  origin: oneOf(origins),
  chain: fc.array(fc.record({ way: oneOf(ways), holder: oneOf(holders), lifetime }), { maxLength: 3 }),
  top: fc.record({ way: oneOf(ways), lifetime, isRegistered: fc.boolean(), isStored: fc.boolean() }),
});
type Wiring = typeof wirings extends fc.Arbitrary<infer T> ? T : never;

function living(registration: any, lifetime: string) {
  return lifetime === 'tenant' ? registration.scoped('tenant') : registration.withLifetime(lifetime);
}

/** What each visitor gets, with the cache or without. It is `undefined` if the build refuses the wiring. */
async function answersOf({ origin, chain, top }: Wiring, cache: CacheInterceptor | undefined) {
  const [declare, open] = origins[origin]!;
  const Report = token<{ total(): Promise<string> }>('Report');
  const wire = (builder: ContainerBuilder) => {
    declare(builder);
    let beneath = Tenant;
    for (const { way, holder, lifetime } of chain) {
      const service = token<Reader>('Link');
      living(holders[holder]!(builder, service, ...ways[way]!(beneath)), lifetime)
        .as(service)
        .keyed(service, 'key');
      beneath = service;
    }
    const [dependency, get] = ways[top.way]!(beneath);
    class Sales extends readerClass(get) {
      @Cache({ seconds: 60, ...(top.isStored && { name: 'sales' }) })
      async total() {
        return this.read();
      }
    }
    const registration = living(builder.register(Sales, [dependency]), top.lifetime).as(Report);
    if (cache && top.isRegistered) builder.registerInterceptor(cache);
    else if (cache) registration.interceptedBy(cache);
  };
  let root: Scope;
  try {
    root = build(wire, { warnings: 'ignore' });
  } catch (error) {
    if (error instanceof BuildError) return undefined;
    throw error;
  }
  const tenants = { acme: open(root, 'acme'), zenith: open(root, 'zenith') };
  const answers: [tenant: string, answer: string][] = [];
  // The later visits get the shortcuts, and come at the same time.
  for (const visitors of [['acme'], ['zenith'], ['acme', 'zenith', 'acme']] as const) {
    const visit = async (tenant: keyof typeof tenants): Promise<[string, string]> => {
      const request = tenants[tenant].beginScope();
      const answer = runInScope(request, async () => request.resolve(Report).total());
      return [tenant, await answer.catch(({ code }) => `${code}`)];
    };
    answers.push(...(await Promise.all(visitors.map(visit))));
  }
  return answers;
}

describe('in random wirings, where the tenant reaches a cached method by every kind of dependency', () => {
  it('the cache changes no answer, so no tenant gets the result of another', async () => {
    const reached = new Set<string>();
    const property = fc.asyncProperty(wirings, async (wiring) => {
      const expected = await answersOf(wiring, undefined);
      if (!expected) return;
      const cache = new CacheInterceptor({ store: new Map() });
      expect(await answersOf(wiring, cache)).to.eql(expected);
      if (!expected.every(([tenant, answer]) => tenant === answer)) return;
      const { origin, chain, top } = wiring;
      for (const kind of [origin, top.way, ...chain.flatMap(({ way, holder }) => [way, `in ${holder}`])])
        reached.add(kind);
    });
    await fc.assert(property, {
      seed: Number(process.env.TENANTS_SEED ?? 22),
      numRuns: Number(process.env.TENANTS_RUNS ?? 300),
    });
    const kinds = [origins, ways].flatMap(Object.keys).concat(Object.keys(holders).map((holder) => `in ${holder}`));
    expect([...reached]).to.have.members(kinds);
  });
});
