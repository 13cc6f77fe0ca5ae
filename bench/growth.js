// Shows that three wirings grow in step with their size: each is built small and ten times as large, in a 256 MB heap.
// Usage: node bench/growth.js, after `npm run build`
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { entryUrl } from './tenon-build.js';
import { heapInUse } from './timing.js';

const { ContainerBuilder, index } = await import(entryUrl('index'));
const { Cache, CacheInterceptor } = await import(entryUrl('interceptors'));

const range = (length) => Array.from({ length }, (_, number) => number);
const newClass = () =>
  class {
    constructor(...needs) {
      this.needs = needs;
    }
    find() {
      return {};
    }
  };

/** Each takes a factor for its size, and gives its title and the work to measure. What the work returns is kept alive. */
const cases = {
  cache(factor) {
    const classes = range(2000 * factor).map(newClass);
    const isCached = (number) => number % 10 === 9;
    classes.forEach((Class, number) => isCached(number) && Cache.on(Class, 'find', { seconds: 60 }));
    const work = () => {
      const builder = new ContainerBuilder();
      builder.registerScopeValue('user');
      builder.registerInterceptor(new CacheInterceptor());
      classes.forEach((Class, number) => {
        // Each reaches most of those before it, and no chain is long.
        const needs =
          number < 50 ? [] : [number >> 1, (number * 7919) % (number - (number >> 3)), number - 1 - (number >> 4)];
        builder
          .register(
            Class,
            needs.map((each) => classes[each]),
          )
          .singleton();
      });
      const container = builder.build();
      const cached = container.resolve(classes.at(-1));
      assert.equal(cached.find(), cached.find());
      return container;
    };
    return [`${classes.length} classes, a tenth with @Cache`, work];
  },

  index(factor) {
    const [consumers, keys] = [range(200 * factor).map(newClass), range(10_000 * factor)];
    const Plugin = newClass();
    const work = () => {
      const builder = new ContainerBuilder();
      for (const key of keys) builder.register(Plugin, []).keyed('plugin', key);
      for (const Class of consumers) builder.register(Class, [index('plugin')]);
      const container = builder.build();
      for (const Class of consumers) assert(container.resolve(Class).needs[0].get(keys.length - 1) instanceof Plugin);
      return container;
    };
    return [`${consumers.length} consumers of an index with ${keys.length} keys`, work];
  },

  tenants(factor) {
    const classes = range(500 * factor).map(newClass);
    const builder = new ContainerBuilder();
    builder.registerInstance('standard').as('theme');
    // A tree of services, in which one leaf needs what each tenant overrides.
    classes.forEach((Class, number) => {
      const needs = number === classes.length - 1 ? ['theme'] : classes.slice(number * 4 + 1, number * 4 + 5);
      builder.register(Class, needs).scoped();
    });
    const container = builder.build();
    const work = () =>
      range(200).map((tenant) => {
        const scope = container.beginScope((own) => own.registerInstance(`theme ${tenant}`).as('theme'));
        const request = scope.beginScope();
        request.resolve(classes[0]);
        assert.deepEqual(request.resolve(classes.at(-1)).needs, [`theme ${tenant}`]);
        return scope;
      });
    return [`200 tenants with configure, over ${classes.length} services`, work];
  },
};

const [name, factor] = process.argv.slice(2);
if (name) {
  const [title, work] = cases[name](Number(factor));
  const [heap, start] = [heapInUse(), process.cpuUsage()];
  globalThis.kept = work();
  const { user, system } = process.cpuUsage(start);
  const megabytes = (heapInUse() - heap) / 2 ** 20;
  console.log(
    `${title.padEnd(50)}${((user + system) / 1000).toFixed(0).padStart(7)} ms of CPU${megabytes.toFixed(1).padStart(8)} MB`,
  );
} else {
  for (const each of Object.keys(cases)) {
    for (const size of ['1', '10']) {
      execFileSync(process.execPath, ['--expose-gc', '--max-old-space-size=256', process.argv[1], each, size], {
        stdio: 'inherit',
      });
    }
  }
}
