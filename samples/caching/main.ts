import { ContainerBuilder, type Scope } from 'tenon-di';
import { CacheInterceptor, RetryInterceptor } from 'tenon-di/interceptors';
import * as queries from './queries.js';
import { Checkout, Logger, Transaction, Transactional } from './transactions.js';

const { Database, IPrices, IRates, ISales, Tenant } = queries;

const builder = new ContainerBuilder();
builder.register(Database).singleton();
builder.registerScopeValue(Tenant);
// As a singleton, the cache outlives the queries, which are transient.
builder.register(CacheInterceptor).singleton();
builder
  .registerTypes(queries)
  .where((Class) => Class.name.endsWith('Query'))
  .asImplementedInterfaces()
  .interceptedBy(CacheInterceptor, RetryInterceptor);

builder.register(Logger).singleton();
builder.register(Transaction).scoped();
builder.register(Checkout).interceptedBy(Transactional);

await using container = builder.build();

async function request(tenant: string, work: (scope: Scope) => Promise<string>): Promise<void> {
  await using scope = container.beginScope().provide(Tenant, tenant);
  console.log(`  ${tenant} gets: ${await work(scope).catch(String)}`);
}

console.log('@Cache on the implementation:');
for (const item of ['tea', 'tea', 'jam']) await request('acme', (scope) => scope.resolve(IPrices).priceOf(item));

console.log("Cache and Retry on the interface's token, with two concurrent requests:");
await Promise.all(['acme', 'zenith'].map((tenant) => request(tenant, (scope) => scope.resolve(IRates).rateOf('EUR'))));

console.log('Keyed by tenant:');
for (const tenant of ['acme', 'zenith', 'acme']) await request(tenant, (scope) => scope.resolve(ISales).salesIn(2025));

console.log('An interceptor with a logger and a scoped transaction:');
for (const amount of [40, 400]) await request('acme', (scope) => scope.resolve(Checkout).pay(amount));
