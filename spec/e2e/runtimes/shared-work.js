// Work that one request begins and others wait for. Each user has a container, and so a singleton and a cache, to themselves.
import { ContainerBuilder } from 'tenon-di';
import { Cache, CacheInterceptor } from 'tenon-di/interceptors';
import { events, pause, untilReleased } from './signals.js';

class Rates {
  constructor(work) {
    this.work = work;
  }

  async today() {
    return this.work();
  }
}
Cache.on(Rates, 'today', { seconds: 60 });

/** It is built for each request once the singleton is there, and takes a timer, which belongs to one request. */
async function openSession(connection) {
  await pause(1);
  return connection;
}

function buildContainer(user) {
  let runs = 0;
  async function work() {
    const run = ++runs;
    await untilReleased(user);
    return `run ${run}`;
  }
  const builder = new ContainerBuilder();
  builder.registerAsyncFactory([], work).as('connection').singleton();
  builder.registerAsyncFactory(['connection'], openSession).as('session').scoped();
  builder.registerInstance(work).as('work');
  builder.register(Rates, ['work']).singleton().interceptedBy(new CacheInterceptor());
  return builder.build({ warnings: 'throw' });
}

const containers = new Map();

export function containerOf({ headers }) {
  const user = headers.get('user');
  if (!containers.has(user)) containers.set(user, buildContainer(user));
  return containers.get(user);
}

const kinds = {
  singleton: (scope) => scope.resolveAsync('connection'),
  'dependent-of-singleton': (scope) => scope.resolveAsync('session'),
  'cache-run': (scope) => scope.resolve(Rates).today(),
};

export async function answerWithSharedWork(scope, request) {
  const [, , , kind, isRefused] = new URL(request.url).pathname.split('/');
  const result = kinds[kind](scope);
  events.push(`${request.headers.get('user')} waiting`);
  if (isRefused) {
    result.catch(() => {});
    return new Response('refused', { status: 401 });
  }
  // Workers let only a request's own code read its body.
  return new Response(`${await result} for ${await request.text()}`);
}
