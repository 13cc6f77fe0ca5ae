import { expect } from 'chai';
import { anyKey, type Container, type ContainerBuilder, Scope } from 'tenon-di';
import { currentScope, runInScope } from 'tenon-di/ambient';
import { describeEachEngine } from '../support/engines.js';
import { gate, idle, probes, raise } from '../support/fixtures.js';
import { expectWords, failure, refusalOf, rejection, repeatedlyAsync } from '../support/wiring.js';

let log: string[];
const note = (event: string) => void log.push(event);

/** A singleton that tells of each step in its life. It is async if it has something to wait for. */
function service(builder: ContainerBuilder, name: string, needs: string[] = [], waitsFor?: () => Promise<unknown>) {
  const build = () => (note(`build ${name}`), {});
  const registration = waitsFor
    ? builder.registerAsyncFactory(needs, () => waitsFor().then(build))
    : builder.registerFactory(needs, build);
  return registration
    .as(name)
    .singleton()
    .onStopping(() => note(`stop ${name}`))
    .onRelease(() => note(`release ${name}`));
}

const started = (name: string) => () => note(`start ${name}`);

describeEachEngine('onStarted', (build) => {
  beforeEach(() => void (log = []));

  it('runs after everything is built, dependencies first, one at a time', async () => {
    const slowly = (name: string) => async () => (note(`start ${name}`), await idle(), note(`started ${name}`));
    await build((b) => {
      service(b, 'server', ['pool']).onStarted(slowly('server'));
      service(b, 'pool', [], idle).onStarted(slowly('pool')).onStarted(started('pool again'));
      service(b, 'other', ['server'], idle);
    }).start();
    expect(log.slice(0, 3)).to.eql(['build pool', 'build server', 'build other']);
    expect(log.slice(3)).to.eql(['start pool', 'started pool', 'start pool again', 'start server', 'started server']);
  });

  it('runs once, at start() and not at a resolve, however often start() is called', async () => {
    const container = build((b) => service(b, 'timer').as('alias').onStarted(started('timer')));
    container.resolve('timer');
    expect(log).to.eql(['build timer']);
    await Promise.all([container.start(), container.start()]);
    await container.start();
    expect(log).to.eql(['build timer', 'start timer']);
  });

  it('makes a second call of start() wait for the hook that the first began', async () => {
    const listening = gate();
    const container = build((b) => service(b, 'server').onStarted(() => listening.opened));
    void container.start();
    await idle();
    const second = container.start().then(() => note('second'));
    await idle();
    expect(log).not.to.include('second');
    listening.open();
    await second;
  });

  it('gets a registered instance, a keyed service and an intercepted one as they are', async () => {
    const got: unknown[] = [];
    const instance = { run() {} };
    await build((b) => {
      b.registerInstance(instance)
        .as('given')
        .onStarted((each) => got.push(each));
      b.registerFactory([], () => instance)
        .keyed('keyed', 1)
        .singleton()
        .onStarted((each) => got.push(each))
        .interceptedBy((call) => call.proceed());
    }).start();
    expect(got.map((each) => each === instance)).to.eql([true, true]);
  });

  it('does not wait for a singleton that is itself a promise', async () => {
    await build((b) => [b.registerInstance(gate().opened).as('never'), service(b, 'pool', [], idle)]).start();
    expect(log).to.eql(['build pool']);
  });

  it('is refused on what start() never builds', () => {
    const { Timer } = probes();
    for (const lifetime of ['transient', 'scoped'])
      expectWords(
        refusalOf((b) => b.register(Timer).withLifetime(lifetime).onStarted(idle)),
        'onStarted',
      );
    expectWords(
      refusalOf((b) => b.register(Timer).keyed(Timer, anyKey).singleton().onStarted(idle)),
      'anyKey',
    );
  });

  it("runs outside the caller's current scope, and in that of a child that owns it", async () => {
    const seen: unknown[] = [];
    const container = build((b) => {
      service(b, 'root').onStarted(() => seen.push(currentScope()));
      service(b, 'own')
        .scoped('tenant')
        .onStarted(() => seen.push(currentScope()));
    });
    const tenant = container.beginScope('tenant');
    await runInScope(container.beginScope(), () => container.start().then(() => tenant.start()));
    expect(seen).to.have.ordered.members([undefined, tenant]);
  });
});

describeEachEngine('start() of a child scope', (build) => {
  beforeEach(() => void (log = []));

  it('builds and starts the singletons of its configure and what is scoped to its tag, and nothing else', async () => {
    const container = build((b) => {
      service(b, 'root').onStarted(started('root'));
      service(b, 'plain').scoped();
      service(b, 'job').scoped('job');
      service(b, 'cache', [], idle).scoped('tenant').onStarted(started('cache'));
    });
    await repeatedlyAsync(async () => {
      const tenant = container.beginScope('tenant', (b) => void service(b, 'own').onStarted(started('own')));
      await tenant.start();
      expect(log.splice(0)).to.eql(['build own', 'build cache', 'start own', 'start cache']);
      await tenant.beginScope().start();
      expect(tenant.resolve('cache')).to.eql({});
      expect(log).to.eql([]);
    });
  });

  it('starts one for each scope', async () => {
    const container = build((b) => service(b, 'poller').scoped('tenant').onStarted(started('poller')));
    await repeatedlyAsync(() => container.beginScope('tenant').start());
    expect(log.filter((event) => event === 'start poller')).to.have.length(3);
  });

  it('leaves out an inherited registration that it has replaced', async () => {
    const container = build((b) => service(b, 'mailer').scoped('tenant').onStarted(started('mailer')));
    await container.beginScope('tenant', (b) => void b.registerInstance({}).replacing('mailer')).start();
    expect(log).to.eql([]);
  });

  it('builds what it registers for a tag that is above it', async () => {
    const tenant = build(() => {}).beginScope('tenant');
    await tenant.beginScope((b) => void service(b, 'own').scoped('tenant').onStarted(started('own'))).start();
    expect(log).to.eql(['build own', 'start own']);
  });
});

describeEachEngine('a start that fails', (build) => {
  beforeEach(() => void (log = []));

  it('begins nothing new, and leaves what was built to dispose(), consumers first', async () => {
    const [settings, broken] = [gate(), gate()];
    const container = build((b) => {
      service(b, 'pool').onStarted(started('pool'));
      service(b, 'orders', ['pool']);
      service(b, 'settings', [], () => settings.opened);
      service(b, 'server', ['settings']);
      service(b, 'broken', [], () => broken.opened);
    });
    const starting = container.start();
    // The server could be built before the failure has reached start().
    broken.fail(new Error('Down'));
    settings.open();
    expect((await rejection('activation-failed', starting)).path).to.eql(['broken']);
    await idle();
    expect(log.splice(0)).to.eql(['build pool', 'build orders', 'build settings']);
    await container.dispose();
    expect(log.slice(0, 3)).to.eql(['stop settings', 'stop orders', 'stop pool']);
  });

  it('begins nothing new after a constructor has thrown', async () => {
    const container = build((b) => {
      service(b, 'settings', [], idle);
      service(b, 'server', ['settings']);
      b.registerFactory([], () => raise(new Error('Down')))
        .as('broken')
        .singleton();
      service(b, 'later');
    });
    await rejection('activation-failed', container.start());
    await container.resolveAsync('settings');
    await idle();
    expect(log).to.eql(['build settings']);
  });

  it('still builds what another caller waits for', async () => {
    const settings = gate();
    const container = build((b) => {
      service(b, 'settings', [], () => settings.opened);
      service(b, 'orders', ['settings']);
      service(b, 'api', ['orders']);
      service(b, 'server', ['settings']);
      service(b, 'broken', [], () => Promise.reject(new Error('Down')));
    });
    const starting = container.start();
    const api = container.resolveAsync('api');
    await rejection('activation-failed', starting);
    settings.open();
    await api;
    expect(log).to.eql(['build settings', 'build orders', 'build api']);
  });

  it('lets a factory that is running resolve what it needs', async () => {
    const goOn = gate();
    const container = build((b) => {
      service(b, 'connection', [], idle).transient();
      service(b, 'step', ['connection']).transient();
      b.registerAsyncFactory((scope) => goOn.opened.then(() => scope.resolveAsync('step')))
        .as('migration')
        .singleton();
      service(b, 'broken', [], () => Promise.reject(new Error('Down')));
    });
    await rejection('activation-failed', container.start());
    goOn.open();
    await container.dispose();
    expect(log.slice(0, 2)).to.eql(['build connection', 'build step']);
  });

  it('can be tried again at once, however many services waited for the one that failed', async () => {
    let failures = 1;
    const container = build((b) => {
      service(b, 's0', [], async () => failures-- && raise(new Error('Down')));
      for (let level = 1; level < 30; level++) service(b, `s${level}`, [`s${level - 1}`]);
    });
    await container.start().catch(() => container.start());
    expect(log).to.have.length(30);
  });

  it('runs no hook after one that fails, and goes on from that one at the next try', async () => {
    const down = new Error('The port is taken.');
    let failures = 1;
    const container = build((b) => {
      service(b, 'pool').onStarted(started('pool'));
      service(b, 'server').onStarted(() => (failures-- ? raise(down) : note('start server')));
      service(b, 'timer').onStarted(started('timer'));
    });
    const error = await rejection('activation-failed', container.start());
    expect(error).to.deep.include({ cause: down, path: ['server'] });
    expect(log.splice(0).slice(3)).to.eql(['start pool']);
    await container.start();
    expect(log).to.eql(['start server', 'start timer']);
  });
});

describeEachEngine('a start that meets dispose()', (build) => {
  beforeEach(() => void (log = []));

  it('rejects, lets the migration finish before the pool stops, and builds no consumer', async () => {
    const migrated = gate();
    const container = build((b) => {
      service(b, 'pool').onStarted(started('pool'));
      service(b, 'migration', ['pool'], () => migrated.opened);
      service(b, 'consumer', ['migration']);
    });
    const starting = container.start();
    const disposal = container.dispose();
    await rejection('scope-disposed', starting);
    await idle();
    expect(log.splice(0)).to.eql(['build pool']);
    migrated.open();
    await disposal;
    expect(log).to.eql(['build migration', 'stop migration', 'stop pool', 'release migration', 'release pool']);
  });

  it("waits for the hook that is running, a child's too, and runs no other", async () => {
    const listening = gate();
    const container = build((b) => {
      service(b, 'pool');
      service(b, 'server', ['pool'])
        .scoped('tenant')
        .onStarted(() => listening.opened.then(started('server')));
      service(b, 'timer').scoped('tenant').onStarted(started('timer'));
    });
    const starting = container.beginScope('tenant').start();
    await idle();
    log = [];
    const disposal = container.dispose();
    await rejection('scope-disposed', starting);
    await idle();
    listening.open();
    await disposal;
    expect(log.slice(0, 4)).to.eql(['start server', 'stop pool', 'stop timer', 'stop server']);
  });

  it('builds nothing more once a constructor has called dispose()', async () => {
    const container: Container = build((b) => {
      service(b, 'check').onActivated(() => void container.dispose());
      service(b, 'server');
    });
    await rejection('scope-disposed', container.start());
    await container.dispose();
    expect(log).to.eql(['build check', 'stop check', 'release check']);
  });

  it('ends if a hook awaits dispose()', async () => {
    const container: Container = build((b) =>
      service(b, 'once').onStarted(() => idle().then(() => container.dispose())),
    );
    await rejection('scope-disposed', container.start());
    await container.dispose();
    expect(log).to.eql(['build once', 'stop once', 'release once']);
  });

  it('cannot be tried again while the disposal waits', async () => {
    const container = build((b) => [service(b, 'migration', [], idle), service(b, 'consumer', ['migration'])]);
    const retried = container.start().catch(() => container.start());
    await Promise.all([container.dispose(), rejection('scope-disposed', retried)]);
    expect(log).not.to.include('build consumer');
  });

  it("rejects in a child while an ancestor's onStopping hooks run", async () => {
    const container = build((b) => [service(b, 'pool').onStopping(idle), service(b, 'timer').scoped('tenant')]);
    await container.start();
    const tenant = container.beginScope('tenant');
    await Promise.all([container.dispose(), rejection('scope-disposed', tenant.start())]);
    expect(log).not.to.include('build timer');
  });

  it('rejects if it comes afterwards', async () => {
    const container = build((b) => service(b, 'pool'));
    await container.dispose();
    await rejection('scope-disposed', container.start());
  });
});

describeEachEngine('a resolve that cannot wait, during start()', (build) => {
  beforeEach(() => void (log = []));
  const wire = (b: ContainerBuilder) => [service(b, 'pool', [], idle), service(b, 'orders', ['pool'])];

  it('names the async registration, and says to await the start', async () => {
    const container = build(wire);
    const starting = container.start();
    const error = failure('async-required', () => container.resolve('orders'));
    expectWords(error.message, 'pool must be awaited', 'start() has not finished. Await it');
    expect(error.path).to.eql(['orders', 'pool']);
    await starting;
    expect(container.resolve('orders')).to.eql({});
  });

  it('tells a factory to list the dependency, which then works', async () => {
    const withApi = (needs, create) => build((b) => [wire(b), b.registerFactory(needs, create).as('api').singleton()]);
    const error = await rejection('async-required', withApi([Scope], (scope) => scope.resolve('orders')).start());
    expectWords(error.message, 'pool must be awaited', 'api -> orders -> pool', 'list this as a dependency');
    await withApi([Scope, 'pool'], (scope) => scope.resolveAsync('orders')).start();
    await withApi(['orders'], (orders) => orders).start();
  });
});
