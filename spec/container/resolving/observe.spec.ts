import { type Clock, install } from '@sinonjs/fake-timers';
import { expect } from 'chai';
import { type Container, factory, index, lazy, type Observation, owned } from 'tenon-di';
import { describeEachEngine } from '../../support/engines.js';
import { probes, raise } from '../../support/fixtures.js';
import { failure, rejection, repeatedly, repeatedlyAsync, type Wiring } from '../../support/wiring.js';

describeEachEngine('observe', (build) => {
  let seen: Observation[];
  let clock: Clock & { uninstall(): void };
  beforeEach(() => void ([seen, clock] = [[], install({ toFake: ['setTimeout', 'performance'] })]));
  afterEach(() => clock.uninstall());

  const observed = (wire: Wiring) => build(wire, { observe: (each) => seen.push(each) });
  const times = () => Object.fromEntries(seen.splice(0).map(({ name, ms }) => [name, ms]));
  const sleep = (ms: number) => new Promise((resolve) => setTimeout(resolve, ms));
  const taking = (ms: number) => () => ({ at: clock.tick(ms) });

  it('is told of each construction, with the scope that owns it, and of nothing that is only handed on', () => {
    const { Pool, Work, Orders } = probes();
    const container = observed((b) => {
      b.registerInstance({}).as('settings');
      b.registerScopeValue('user');
      b.register(Pool, ['settings']).singleton();
      b.register(Work, [Pool, 'user']).scoped();
      b.register(Orders, [Work, Work]).keyed('orders', 1);
      b.registerSelector('orders', [], () => 1);
    });
    container.resolve(Pool);
    expect(seen.splice(0)).to.eql([{ name: 'Pool', lifetime: 'singleton', scope: container, ms: 0 }]);
    repeatedly(() => {
      const scope = container.beginScope().provide('user', {});
      scope.resolve('orders');
      expect(seen.map((each) => each.scope)).to.have.members([scope, scope]);
      expect(seen.splice(0).map(({ name, lifetime }) => `${name} ${lifetime}`)).to.eql([
        'Work scoped',
        'Orders transient',
      ]);
    });
  });

  it('is told on every way of resolving', async () => {
    const { Part } = probes();
    const container = observed((b) => b.register(Part).asSelf().keyed(Part, 1));
    await repeatedlyAsync(async () => {
      await container.resolveAsync(Part);
      await container.resolve(index(Part)).getAsync(1);
      container.resolveKeyed(Part, 1);
      container.resolve(factory(Part))();
      container.resolve(owned(Part));
      container.beginScope(() => {}).resolve(lazy(Part)).value; // eslint-disable-line @typescript-eslint/no-unused-expressions
    });
    expect([seen.length, Part.made]).to.eql([18, 18]);
  });

  it('counts hooks in ms, and leaves out arguments, properties and what a factory resolves itself', () => {
    const container = observed((b) => {
      b.registerFactory([], taking(100)).as('part');
      b.registerFactory(['part'], taking(1)).as('listed').withProperty('other', 'part').onActivated(taking(2));
      b.registerFactory((scope) => [clock.tick(4), scope.resolve('listed'), clock.tick(4)]).as('asking');
    });
    repeatedly(() => {
      container.resolve('asking');
      expect(times()).to.eql({ part: 100, listed: 3, asking: 8 });
    });
  });

  it("counts a factory's own waiting, and not its waiting for dependencies", async () => {
    const container = observed((b) => {
      b.registerAsyncFactory([], () => sleep(100))
        .as('pool')
        .singleton();
      b.registerAsyncFactory(['pool'], () => sleep(10))
        .as('listed')
        .singleton();
      b.registerAsyncFactory(async (scope) => [await sleep(1), await scope.resolveAsync('listed'), await sleep(2)])
        .as('asking')
        .singleton();
    });
    await Promise.all([container.start(), clock.runAllAsync()]);
    expect(times()).to.eql({ pool: 100, listed: 10, asking: 3 });
  });

  it('is told what a construction threw, and nothing of consumers that never began', async () => {
    const error = new Error('Down');
    const container = observed((b) => {
      b.registerFactory([], () => raise(error)).as('sync');
      b.registerAsyncFactory([], () => Promise.reject(error)).as('async');
      b.registerFactory(['sync'], () => ({})).as('consumer');
    });
    failure('activation-failed', () => container.resolve('consumer'));
    await rejection('activation-failed', container.resolveAsync('async'));
    expect(seen.map((each) => [each.name, each.error])).to.eql([
      ['sync', error],
      ['async', error],
    ]);
  });

  it('changes no resolve when it throws or rejects, and its error is logged', async () => {
    const { error } = console;
    const logged: unknown[] = [];
    console.error = (_, cause) => void logged.push(cause);
    try {
      for (const observe of [() => raise('thrown'), async () => raise('rejected')]) {
        expect(await build((b) => b.registerFactory([], () => 1).as('one'), { observe }).resolveAsync('one')).to.equal(
          1,
        );
      }
    } finally {
      console.error = error;
    }
    expect(logged).to.eql(['thrown', 'rejected']);
  });

  it('may resolve a logger without being told of that', () => {
    const { Logger, Orders } = probes();
    const observe = (each: Observation) => void (container.resolve(Logger), seen.push(each));
    const container: Container = build((b) => [b.register(Logger), b.register(Orders)], { observe });
    container.resolve(Orders);
    expect(seen.map(({ name }) => name)).to.eql(['Orders']);
  });
});
