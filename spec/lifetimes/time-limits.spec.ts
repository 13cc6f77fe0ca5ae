import { type Clock, install } from '@sinonjs/fake-timers';
import { expect } from 'chai';
import { owned, type TenonError } from 'tenon-di';
import { gate, probes } from '../support/fixtures.js';
import { build, expectWords, failure, reasonOf, rejection } from '../support/wiring.js';

const never = () => new Promise<never>(() => {});
const sleep = (ms: number) => new Promise((resolve) => setTimeout(resolve, ms));

describe('timeoutMs', () => {
  let clock: Clock & { uninstall(): void };
  let log: string[];
  beforeEach(() => void ([clock, log] = [install({ toFake: ['setTimeout', 'clearTimeout'] }), []]));
  afterEach(() => clock.uninstall());

  /** Lets time pass until nothing is left to wait for. Gives what the disposal gave up on, and when it ended. */
  async function outcomeOf(disposal: Promise<void>): Promise<[string[], number]> {
    const outcome = disposal
      .then(
        () => [],
        (error: AggregateError) => error.errors as TenonError[],
      )
      .then((errors): [string[], number] => [
        errors.map(({ code, message }) => (code === 'timed-out' ? /ms on (.*)\.$/.exec(message)![1] : message)),
        clock.now,
      ]);
    await clock.runAllAsync();
    return outcome;
  }

  describe('of start()', () => {
    it('rejects with what is still pending, and nothing begins afterwards', async () => {
      const { Server, Done } = probes();
      const container = build((b) => {
        b.register(Done).as('done').singleton();
        b.register(Server, ['pool']).as('server').singleton();
        b.registerAsyncFactory([], () => sleep(200))
          .as('pool')
          .singleton();
      });
      const failed = rejection('timed-out', container.start({ timeoutMs: 100 }));
      await clock.runAllAsync();
      expect((await failed).message).to.equal(
        'start() took more than 100 ms. Still pending:\n  the construction of pool\n  the construction of Server',
      );
      expect(Server.made).to.equal(0);
    });

    it('names a hook, which the next try waits for and does not run again', async () => {
      const container = build((b) =>
        b
          .registerInstance({})
          .as('server')
          .onStarted(() => (log.push('listen'), sleep(150))),
      );
      const failed = rejection('timed-out', container.start({ timeoutMs: 100 }));
      await clock.tickAsync(100);
      expectWords((await failed).message, 'the onStarted hook of server');
      expect(await outcomeOf(container.start({ timeoutMs: 100 }))).to.eql([[], 150]);
      expect(log).to.eql(['listen']);
    });

    it('leaves no timer behind', async () => {
      await build().start({ timeoutMs: 100 });
      expect(clock.countTimers()).to.equal(0);
    });
  });

  describe('of dispose()', () => {
    const withPool = (wire) => build((b) => [b.register(probes(log).Pool).as('pool').singleton(), wire(b)]);
    const stuck = {
      'the disposer of stuck': (b) => b.registerFactory(['pool'], () => ({ dispose: never })),
      'the onStopping hook of stuck': (b) => b.registerFactory(['pool'], () => ({})).onStopping(never),
      'the onStarted hook of stuck': (b) => b.registerFactory(['pool'], () => ({})).onStarted(never),
      'the construction of stuck': (b) => b.registerAsyncFactory(['pool'], never),
    };
    for (const [culprit, wire] of Object.entries(stuck)) {
      it(`gives up on ${culprit}, once, and disposes the rest`, async () => {
        const container = withPool((b) => wire(b).as('stuck').singleton());
        container.start().catch(() => {});
        await clock.tickAsync(0);
        expect(await outcomeOf(container.dispose({ timeoutMs: 100 }))).to.eql([[culprit], 100]);
        expect(log).to.eql(['Pool']);
      });
    }

    it('applies to each wait, not to their sum, and leaves no timer behind', async () => {
      const container = build((b) => b.registerFactory([], () => ({ dispose: () => sleep(90) })).as('slow'));
      for (let count = 0; count < 3; count++) container.resolve('slow');
      expect(await outcomeOf(container.dispose({ timeoutMs: 100 }))).to.eql([[], 270]);
      expect(clock.now).to.equal(270);
    });

    it('names the disposer inside an owned value, and not the wait for that value', async () => {
      const container = withPool((b) =>
        b
          .registerFactory(['pool'], () => ({}))
          .as('stuck')
          .onRelease(never),
      );
      container.resolve(owned('stuck'));
      expect(await outcomeOf(container.dispose({ timeoutMs: 100 }))).to.eql([['the disposer of stuck'], 100]);
    });

    it('gives up on keepOpen work, which then finds its scope disposed', async () => {
      const container = withPool((b) => b.register(probes(log).Work, ['pool']).as('work').scoped());
      const job = container.beginScope('job');
      job.resolve('work');
      const late = rejection(
        'scope-disposed',
        job.keepOpen(() => sleep(500).then(() => job.resolve('work'))),
      );
      const outcome = await outcomeOf(container.dispose({ timeoutMs: 100 }));
      expect(outcome).to.eql([['keepOpen() work, in the scope "job"'], 100]);
      expect(log).to.eql(['Work', 'Pool']);
      await late;
    });

    it('does not wait anew for each of many stuck requests', async () => {
      const container = build();
      for (let count = 0; count < 20; count++) void container.beginScope().keepOpen(never);
      const [culprits, end] = await outcomeOf(container.dispose({ timeoutMs: 1000 }));
      expect(culprits).to.have.length(20);
      expect(end).to.be.below(1100);
    });

    it('rejects those who wait for a construction, builds no consumer, and disposes the late result', async () => {
      for (const lifetime of ['singleton', 'transient']) {
        const { Orders, Late } = probes(log);
        const connected = gate();
        const container = build((b) => {
          b.registerAsyncFactory([], () => connected.opened.then(() => new Late()))
            .as('late')
            .withLifetime(lifetime);
          b.register(Orders, ['late']);
        });
        const waiting = rejection('scope-disposed', container.resolveAsync(Orders));
        expect((await outcomeOf(container.dispose({ timeoutMs: 100 })))[0]).to.eql(['the construction of late']);
        await waiting;
        connected.open();
        await clock.runAllAsync();
        expect([log.splice(0), Orders.made]).to.eql([['Late'], 0]);
        failure('scope-disposed', () => container.resolve('late'));
      }
    });

    it('bounds a disposal that began without a limit, in the scope or in a child, and tells both callers', async () => {
      const container = withPool((b) => b.registerFactory(['pool'], () => ({ dispose: never })).as('stuck'));
      const child = container.beginScope();
      child.resolve('stuck');
      const earlier = [reasonOf(child.dispose()), reasonOf(container.dispose())];
      await clock.tickAsync(1000);
      expect(await outcomeOf(container.dispose({ timeoutMs: 100 }))).to.eql([['the disposer of stuck'], 1100]);
      for (const reason of await Promise.all(earlier))
        expect(reason).to.have.nested.property('errors[0].code', 'timed-out');
    });

    it('reports it beside other failures, and lets a disposer fail late without harm', async () => {
      const container = build((b) => {
        b.registerInstance({})
          .as('broken')
          .onRelease(() => Promise.reject(new Error('Broken')));
        b.registerInstance([])
          .as('late')
          .onRelease(() => sleep(200).then(() => Promise.reject(new Error('Late'))));
      });
      expect(await outcomeOf(container.dispose({ timeoutMs: 100 }))).to.eql([['the disposer of late', 'Broken'], 100]);
    });

    it('sets no limit for Infinity', async () => {
      const container = build((b) =>
        b
          .registerInstance({})
          .as('slow')
          .onRelease(() => sleep(5000)),
      );
      expect(await outcomeOf(container.dispose({ timeoutMs: Infinity }))).to.eql([[], 5000]);
    });
  });

  it('is refused if it is misspelt or no number of milliseconds, and the scope stays open', async () => {
    const container = build((b) => b.registerInstance(1).as('one'));
    for (const options of [5000, { timeout: 5 }, { timeoutMs: '5' }, { timeoutMs: -1 }, { timeoutMs: NaN }]) {
      for (const method of ['start', 'dispose'])
        expectWords((await rejection('invalid-registration', container[method](options))).message, 'timeoutMs');
    }
    expect(container.resolve('one')).to.equal(1);
  });

  it('lets a bound dispose() serve as a listener', async () => {
    for (const argument of ['SIGTERM', 0, new Event('abort'), new Error('Closed'), null]) {
      await build((b) =>
        b
          .registerInstance({})
          .as('one')
          .onRelease(() => log.push('released')),
      ).dispose(argument);
    }
    expect(log).to.have.length(5);
  });
});
