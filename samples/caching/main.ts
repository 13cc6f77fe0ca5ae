import { PGlite } from '@electric-sql/pglite';
import { Keyv } from 'keyv';
import { type Container, ContainerBuilder, type Scope } from 'tenon-di';
import { CacheInterceptor, RetryInterceptor } from 'tenon-di/interceptors';
import { TransactionInterceptor } from 'tenon-di/transactions';
import { Checkout, Db, Orders } from './orders.js';
import * as queries from './queries.js';

const { Database, IPrices, IRates, ISales, PriceEditor, Tenant } = queries;

// In production each server is a process, and its store is `new Keyv(new KeyvRedis(url))`.
const store = new Keyv();

// PGlite is PostgreSQL inside this process. The manual has the drivers for pg, Kysely, Prisma and others.
await using postgres = await PGlite.create();
await postgres.exec('create table orders (item text)');
const transactions = new TransactionInterceptor({
  client: postgres,
  transaction: (work) => postgres.transaction(work),
  execute: (tx, sql) => tx.exec(sql),
});

function startServer(): Container {
  const builder = new ContainerBuilder();
  // Each interceptor finds the methods that have its marks. The first is the outermost.
  const cache = new CacheInterceptor({ store });
  builder.registerInterceptor(cache).registerInterceptor(RetryInterceptor).registerInterceptor(transactions);
  builder.registerInstance(cache);

  builder.register(Database).singleton();
  builder.registerScopeValue(Tenant);
  builder
    .registerTypes(queries)
    .where((Class) => Class.name.endsWith('Query'))
    .asImplementedInterfaces();
  builder.register(PriceEditor);

  builder.registerInstance(transactions.client).as(Db);
  builder.register(Orders);
  builder.register(Checkout);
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

console.log('A row that is rolled back is never served:');
for (const [item, amount] of [
  ['tea', 40],
  ['gold', 400],
] as const) {
  await request('acme', (scope) => scope.resolve(Checkout).buy(item, amount));
  for (let turn = 0; turn < 2; turn++) await request('acme', (scope) => scope.resolve(Orders).list());
}

console.log('A second server finds the price in the shared store:');
await request('acme', (scope) => scope.resolve(IPrices).priceOf('tea'), secondServer);

console.log('@Evict on the second server reaches the first:');
await request('acme', (scope) => scope.resolve(PriceEditor).raise('tea'), secondServer);
for (const item of ['tea', 'jam']) await request('acme', (scope) => scope.resolve(IPrices).priceOf(item));

console.log('Evicting all prices by hand:');
await secondServer.resolve(CacheInterceptor).evict('prices');
await request('acme', (scope) => scope.resolve(IPrices).priceOf('jam'));
