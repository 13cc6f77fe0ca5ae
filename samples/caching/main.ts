import { Keyv } from 'keyv';
import { type Container, ContainerBuilder, type Scope } from 'tenon-di';
import { CacheInterceptor, RetryInterceptor } from 'tenon-di/interceptors';
import * as queries from './queries.js';
import { Checkout, Logger, Transaction, Transactional } from './transactions.js';

const { Database, IPrices, IRates, ISales, PriceEditor, Tenant } = queries;

// In production each server is a process, and its store is `new Keyv(new KeyvRedis(url))`.
const store = new Keyv();

function startServer(): Container {
  const builder = new ContainerBuilder();
  builder.register(Database).singleton();
  builder.registerScopeValue(Tenant);
  // One cache serves all the queries, which are transient, and the editor that evicts their entries.
  builder.registerInstance(new CacheInterceptor({ store }));
  builder
    .registerTypes(queries)
    .where((Class) => Class.name.endsWith('Query'))
    .asImplementedInterfaces()
    .interceptedBy(CacheInterceptor, RetryInterceptor);
  builder.register(PriceEditor).interceptedBy(CacheInterceptor);

  builder.register(Logger).singleton();
  builder.register(Transaction).scoped();
  builder.register(Checkout).interceptedBy(Transactional);
  return builder.build({ warnings: 'throw' });
}

await using firstServer = startServer();
await using secondServer = startServer();

async function request(tenant: string, work: (scope: Scope) => Promise<string>, server = firstServer): Promise<void> {
  await using scope = server.beginScope().provide(Tenant, tenant);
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

console.log('A second server finds the price in the shared store:');
await request('acme', (scope) => scope.resolve(IPrices).priceOf('tea'), secondServer);

console.log('@Evict on the second server reaches the first:');
await request('acme', (scope) => scope.resolve(PriceEditor).raise('tea'), secondServer);
for (const item of ['tea', 'jam']) await request('acme', (scope) => scope.resolve(IPrices).priceOf(item));

console.log('Evicting all prices by hand:');
await secondServer.resolve(CacheInterceptor).evict('prices');
await request('acme', (scope) => scope.resolve(IPrices).priceOf('jam'));
