import { checkShape } from './shape.js';
import { entryUrl } from './tenon-build.js';
import { heapInUse, sink, time, timeAsync } from './timing.js';

const peers = ['inversify', 'inversify-jit', 'awilix', 'tsyringe', 'typed-inject', 'inferdi'];
const containers = ['tenon', ...peers];
const everyone = ['hand', ...containers];
const everyoneAndJit = ['hand', 'tenon', 'tenon-jit', ...peers];
const wrappers = ['decorator', 'tenon', 'proxy'];
const keys = ['card', 'invoice'];

const packages = { tenon: entryUrl('index'), inferdi: '@inferdi/inferdi' };

async function load(name, contender) {
  const app = await import(`./build/${name}.js`);
  const { wire } = await import(`./contenders/${contender}.js`);
  return { ...app, roots: app.components.filter(({ isRoot }) => isRoot), wire: () => wire(app) };
}

/** The operation of a steady-state scenario. It takes the roots in turn, and is checked on each before it is timed. */
async function operationOf(name, method, contender) {
  const { components, roots, wire } = await load(name, contender);
  const call = wire()[method];
  const provided = components.find(({ isProvided }) => isProvided);
  for (const root of roots) {
    for (let pass = 0; pass < 2; pass++) {
      checkShape(components, root, [await call(root, keys[0], provided), await call(root, keys[1], provided)], keys);
    }
  }
  return (turn) => call(roots[turn % roots.length], keys[(turn >> 3) & 1], provided);
}

const steady = (name, method) => async (contender) =>
  (method === 'resolve' ? time : timeAsync)(await operationOf(name, method, contender));

async function start(name, contender) {
  const { components, roots, wire } = await load(name, contender);
  const before = heapInUse();
  const begun = performance.now();
  const { resolve } = wire();
  for (const root of roots) sink[0] = resolve(root);
  const nanoseconds = (performance.now() - begun) * 1e6;
  const bytes = heapInUse() - before;
  checkShape(components, roots.at(-1), [sink[0], resolve(roots.at(-1))]);
  return { nanoseconds, bytes };
}

async function intercepted(contender, operationFor) {
  const { makerOf } = await import('./interception.js');
  return time(operationFor(makerOf(contender)));
}

async function scopedRequest(app, variant) {
  const { requestOf } = await import('./scoped-requests.js');
  return timeAsync(await requestOf(app, variant));
}

const againstPlain = (title, variant) => ({
  title,
  isTenonAlone: true,
  contenders: ['plain', variant],
  measure: (contender) => scopedRequest('priced10', contender),
});

/**
 * `measure` runs in a process of its own, and gives nanoseconds, or bytes if the scenario says so. In a scenario of
 * Tenon alone, the contenders are two variants, and the report gives the cost of the second against the first.
 */
export const scenarios = {
  request: { title: 'Request', contenders: everyoneAndJit, measure: steady('request', 'request') },
  keyed: { title: 'Request with a value and a key', contenders: everyoneAndJit, measure: steady('keyed', 'request') },
  graph: { title: 'Transient graph of 15', contenders: everyoneAndJit, measure: steady('graph', 'resolve') },
  wide: { title: 'Root with 10 parameters', contenders: everyoneAndJit, measure: steady('wide', 'resolve') },
  tree: { title: 'Tree of 2,047', contenders: everyoneAndJit, measure: steady('tree', 'resolve') },
  asyncTree: {
    title: 'Tree of 2,047, async leaves',
    contenders: ['tenon', 'inversify', 'inversify-jit'],
    measure: steady('asyncTree', 'resolveAsync'),
  },
  singleton: { title: 'Cached singleton', contenders: everyone, measure: steady('singletons50', 'resolve') },
  start: {
    title: 'Start with 1,000 singletons',
    contenders: everyone,
    isCold: true,
    measure: async (contender) => (await start('singletons1000', contender)).nanoseconds,
  },
  import: {
    title: 'Import',
    contenders: containers.filter((contender) => contender !== 'inversify-jit'),
    isCold: true,
    async measure(contender) {
      const begun = performance.now();
      if (contender === 'tsyringe') await import('reflect-metadata');
      sink[0] = await import(packages[contender] ?? contender);
      return (performance.now() - begun) * 1e6;
    },
  },
  call: {
    title: 'Intercepted call',
    contenders: wrappers,
    measure: (contender) =>
      intercepted(contender, (make) => {
        const instances = Array.from({ length: 8 }, (_, turn) => make(turn));
        return (turn) => instances[turn & 7].total(turn & 1023, 1);
      }),
  },
  instance: {
    title: 'Intercepted instance',
    contenders: wrappers,
    measure: (contender) => intercepted(contender, (make) => make),
  },
  firstCall: {
    title: 'Intercepted instance and one call',
    contenders: wrappers,
    measure: (contender) => intercepted(contender, (make) => (turn) => make(turn).total(turn & 1023, 1)),
  },
  interceptedRequest: againstPlain('Request with four intercepted scoped services', 'intercepted'),
  mixinRequest: againstPlain('Request with four intercepted scoped services, each with a mixin', 'mixin'),
  selfCallRequest: againstPlain('Request with four scoped services under class interception', 'selfCalls'),
  scaleRequest: {
    title: 'Request that uses four scoped services, by registrations',
    isTenonAlone: true,
    contenders: ['10', '2000'],
    measure: (count) => scopedRequest(`priced${count}`, 'plain'),
  },
  scaleTime: {
    title: 'Start, by registrations',
    isTenonAlone: true,
    contenders: ['1000', '10000'],
    isCold: true,
    measure: async (count) => (await start(`singletons${count}`, 'tenon')).nanoseconds,
  },
  scaleMemory: {
    title: 'Heap after start, by registrations',
    isTenonAlone: true,
    contenders: ['1000', '10000'],
    unit: 'bytes',
    measure: async (count) => (await start(`singletons${count}`, 'tenon')).bytes,
  },
  heap: {
    title: 'Heap, by disposed scopes',
    isTenonAlone: true,
    contenders: ['100000', '1000000'],
    unit: 'bytes',
    async measure(count) {
      const request = await operationOf('keyed', 'request', 'tenon');
      for (let turn = 0; turn < Number(count); turn++) sink[0] = await request(turn);
      const bytes = heapInUse();
      // The container is used once more, or it would have been collected before the reading.
      await request(0);
      return bytes;
    },
  },
};
