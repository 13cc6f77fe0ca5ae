// One process of an application whose cache is in a store. It answers the calls that check.js sends it.
import { readFile, writeFile } from 'node:fs/promises';
import { ContainerBuilder } from 'tenon-di';
import { Cache, CacheInterceptor, Evict } from 'tenon-di/interceptors';

const [name, storeModule, url, databaseFile, errorMode] = process.argv.slice(2);

class Prices {
  async find(item) {
    const price = BigInt(await readFile(databaseFile, 'utf8'));
    return { item, price, readBy: name, since: new Date(0), stock: new Map([['north', new Set([1, undefined])]]) };
  }

  async archive(item) {
    return this.find(item);
  }

  async change(item, price) {
    await writeFile(databaseFile, String(price));
    return 'changed';
  }
}
const tags = (item) => [`item:${item}`];
Cache.on(Prices, 'find', { seconds: 600.0005, name: 'prices', tags });
Cache.on(Prices, 'archive', { seconds: 8 * 86_400, name: 'archive', tags });
Evict.on(Prices, 'change', { tags });

// Like most applications, it adds no listener for the store's errors.
const { storeAt } = await import(storeModule);
const store = storeAt(url, errorMode === 'throwing');
const errors = [];
let timeouts = 0;
function onStoreError(error) {
  errors.push(error.message);
  if (/did not answer within/.test((error.cause ?? error).message)) timeouts++;
}
const cache = new CacheInterceptor({ store, onStoreError });

const builder = new ContainerBuilder();
builder.register(Prices).interceptedBy(cache);
const prices = builder.build({ warnings: 'throw' }).resolve(Prices);

const commands = {
  find: prices.find,
  archive: prices.archive,
  change: prices.change,
  evict: (tag) => cache.evict(tag),
  clear: () => cache.clear(),
  countTimeouts: () => timeouts,
  takeErrors: () => errors.splice(0),
};

process.on('message', async ([command, ...args]) => {
  try {
    process.send({ result: await commands[command](...args) });
  } catch (error) {
    process.send({ error });
  }
});
process.on('disconnect', () => process.exit());
process.send({ result: 'ready' });
