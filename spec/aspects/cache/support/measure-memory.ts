// The child process of bounds.slow.ts: runs the workload named on the command line, and prints by how many bytes the
// heap grew after its first tenth. Needs --expose-gc.
import { setImmediate as nextTurn } from 'node:timers/promises';
import { ContainerBuilder, token } from 'tenon-di';
import { runInScope } from 'tenon-di/ambient';
import { Cache, CacheInterceptor, Evict } from 'tenon-di/interceptors';

class Users {
  find(id: unknown) {
    return id;
  }
  hang(id: number) {
    return new Promise(() => {});
  }
  save(id: number) {}
  async findStored(id: number) {
    return id;
  }
}
const tags = (id: number) => ['users', `user:${id}`];
Cache.on(Users, 'find', { seconds: 60, tags: (id: unknown) => (typeof id === 'number' ? tags(id) : []) });
Cache.on(Users, 'hang', { seconds: 60, tags });
Cache.on(Users, 'findStored', { seconds: 60, tags, name: 'users' });
Evict.on(Users, 'save', { tags: (id: number) => `other:${id}` });

function start(cache = new CacheInterceptor()) {
  const builder = new ContainerBuilder();
  builder.register(Users).interceptedBy(cache);
  return builder.build().resolve(Users);
}

const users = start();
const store = { get() {}, set: () => false, delete: () => false };
const failing = start(new CacheInterceptor({ store, maxEntries: 100, onStoreError() {} }));

const Session = token<number[]>('Session');
class Profile {
  constructor(readonly session: number[]) {}
  async size() {
    return this.session.length;
  }
}
Cache.on(Profile, 'size', { seconds: 60 });
const builder = new ContainerBuilder();
builder.registerScopeValue(Session);
builder.register(Profile, [Session]).scoped().interceptedBy(new CacheInterceptor());
const container = builder.build({ warnings: 'ignore' });

async function request() {
  const scope = container.beginScope().provide(Session, Array(10_000).fill(0));
  await runInScope(scope, () => scope.resolve(Profile).size());
}

const workloads: Record<string, [rounds: number, step: (id: number) => unknown]> = {
  tags: [500_000, (id) => (users.find(id), users.save(id))],
  hanging: [50_000, (id) => void users.hang(id)],
  outage: [5000, (id) => (failing.save(id), failing.findStored(id))],
  scopes: [500, request],
  huge: [10, () => void users.find(Array.from({ length: 10 }, () => hugeArray))],
};
const name = process.argv[2]!;
const hugeArray = Array(name === 'huge' ? 5_000_000 : 0).fill(1);

async function heapUsed() {
  gc!();
  await nextTurn();
  gc!();
  return process.memoryUsage().heapUsed;
}

const [rounds, step] = workloads[name]!;
let before = 0;
for (let id = 0; id < rounds; id++) {
  const pending = step(id);
  if (pending) await pending;
  if (id === rounds / 10) before = await heapUsed();
}
console.log((await heapUsed()) - before);
// Last, so that the caches are alive at each measurement.
for (const each of [users, failing]) each.find(0);
