import { expect } from 'chai';
import { anyKey, factory, lazy, owned, Scope, serviceKey } from 'tenon-di';
import { describeEachEngine } from '../support/engines.js';
import { Card, gate, idle, IPayments, probes, raise } from '../support/fixtures.js';
import { failure, reasonOf, refusalOf, rejection, repeatedly, repeatedlyAsync } from '../support/wiring.js';
import { graphOf } from '../support/drawing.js';

describeEachEngine('onStopping', (build) => {
  let log: string[];
  beforeEach(() => (log = []));
  const note = (text) => () => void log.push(text);
  const slowly = (text) => async () => (await idle(), log.push(text));

  /** Uses and disposes three scopes in turn, each of which must leave this in the log. */
  function expectOfEachScope(container, use, expected) {
    return repeatedlyAsync(async () => {
      const scope = container.beginScope();
      await use(scope);
      await scope.dispose();
      expect(log.splice(0)).to.eql(expected);
    });
  }

  it('awaits each hook, newest instance first, before anything is disposed', () => {
    const { Pool, Worker } = probes(log);
    const container = build((builder) => {
      builder.register(Pool).scoped().onStopping(note('stop Pool'));
      builder.register(Worker, [Pool]).scoped().onStopping(slowly('stop Worker')).onStopping(note('stop Worker again'));
    });
    const expected = ['stop Worker', 'stop Worker again', 'stop Pool', 'Worker', 'Pool'];
    return expectOfEachScope(container, (scope) => scope.resolve(Worker), expected);
  });

  it('runs for each transient that the scope built, and not for what was never built', () => {
    const { Timer, Unused } = probes();
    const container = build((builder) => {
      builder.register(Timer).onStopping(note('Timer'));
      builder.register(Unused).scoped().onStopping(note('Unused'));
    });
    return expectOfEachScope(container, (scope) => [scope.resolve(Timer), scope.resolve(Timer)], ['Timer', 'Timer']);
  });

  it("runs a singleton's hook once, when the container is disposed, whichever scope built it", async () => {
    const { Worker } = probes();
    const container = build((builder) => builder.register(Worker).singleton().onStopping(note('stop')));
    await expectOfEachScope(container, (scope) => scope.resolve(Worker), []);
    await Promise.all([container.dispose(), container.dispose()]);
    await container.dispose();
    expect(log).to.eql(['stop']);
  });

  it('runs once for each key of an anyKey registration', () => {
    const { Queue } = probes();
    const container = build((builder) =>
      builder
        .register(Queue, [serviceKey()])
        .keyed(Queue, anyKey)
        .scoped()
        .onStopping(({ args }) => log.push(...args)),
    );
    const use = (scope) => ['mail', 'sms', 'mail'].map((key) => scope.resolveKeyed(Queue, key));
    return expectOfEachScope(container, use, ['sms', 'mail']);
  });

  it('runs for a registered instance and a provided value, resolved or not', async () => {
    const container = build((builder) => {
      builder
        .registerInstance({ name: 'server' })
        .as('server')
        .onStopping(({ name }) => log.push(name));
      builder.registerScopeValue('socket').onStopping((name) => log.push(name));
    });
    await expectOfEachScope(container, (scope) => scope.provide('socket', 'unread'), ['unread']);
    await expectOfEachScope(container, (scope) => scope.provide('socket', 'read').resolve('socket'), ['read']);
    await container.dispose();
    expect(log).to.eql(['server']);
  });

  it('runs for an externally owned instance, and before onRelease', () => {
    const { Lent, Pooled } = probes(log);
    const container = build((builder) => {
      builder.register(Lent).externallyOwned().onStopping(note('stop Lent'));
      builder.register(Pooled, [Lent]).onRelease(note('release Pooled')).onStopping(note('stop Pooled'));
    });
    const expected = ['stop Pooled', 'stop Lent', 'release Pooled'];
    return expectOfEachScope(container, (scope) => scope.resolve(Pooled), expected);
  });

  it('gets the real instance, beneath interceptors and decorators', () => {
    const stop = (payments) => log.push(payments.pay());
    const container = build((builder) => {
      builder
        .register(Card)
        .as(IPayments)
        .interceptedBy(() => 'intercepted')
        .onStopping(stop);
      builder.registerDecorator(IPayments, [IPayments], (inner) => ({ pay: () => 'decorator' })).onStopping(stop);
    });
    return expectOfEachScope(container, (scope) => scope.resolve(IPayments), ['decorator', 'card']);
  });

  it('does not run for an instance whose activation failed, which is still disposed', () => {
    const { Worker } = probes(log);
    const container = build((builder) =>
      builder
        .register(Worker)
        .onStopping(note('stop'))
        .onActivatedAsync(async () => raise(new Error('No queue.'))),
    );
    return expectOfEachScope(container, (scope) => rejection('activation-failed', scope.resolveAsync(Worker)), [
      'Worker',
    ]);
  });

  it('goes on after a hook throws or rejects, and reports all failures together', async () => {
    const { First, Second } = probes(log);
    const [thrown, rejected] = [new Error('thrown'), new Error('rejected')];
    const container = build((builder) => {
      builder.register(First).onStopping(async () => raise(rejected));
      builder
        .register(Second, [First])
        .onStopping(() => raise(thrown))
        .onStopping(note('next hook'));
    });
    await repeatedlyAsync(async () => {
      const scope = container.beginScope();
      scope.resolve(Second);
      const error = await reasonOf(scope.dispose());
      expect(error).to.be.instanceOf(AggregateError);
      expect(error.errors).to.have.ordered.members([thrown, rejected]);
      expect(log.splice(0)).to.eql(['next hook', 'Second', 'First']);
    });
  });

  it('can resolve, and what it builds is stopped and disposed too', () => {
    const { Worker, Report, Mailer } = probes(log);
    const container = build((builder) => {
      builder.register(Report).onStopping(note('stop Report'));
      builder.registerAsyncFactory([], async () => new Mailer()).as(Mailer);
      builder.register(Worker, [Scope, lazy(Report)]).onStopping(async ({ args: [scope, report] }) => {
        await idle();
        void report.value;
        await scope.resolveAsync(Mailer);
      });
    });
    const expected = ['stop Report', 'Mailer', 'Report', 'Worker'];
    return expectOfEachScope(container, (scope) => scope.resolve(Worker), expected);
  });

  it('can begin scopes and dispose them, and one that it leaves open is disposed for it', () => {
    const { Worker, Job } = probes(log);
    const container = build((builder) => {
      builder.register(Job).scoped();
      builder.register(Worker, [Scope]).onStopping(async ({ args: [scope] }) => {
        await idle();
        const last = scope.beginScope();
        last.resolve(Job);
        await last.dispose();
        log.push('drained');
        scope.beginScope((more) => more.register(Card)).resolve(Job);
      });
    });
    return expectOfEachScope(container, (scope) => scope.resolve(Worker), ['Job', 'drained', 'Job', 'Worker']);
  });

  it('keeps running jobs and their scopes usable until it ends, and nothing after that', async () => {
    await repeatedlyAsync(async () => {
      const { Pool, Transaction, Worker } = probes(log);
      const drained = gate();
      const container = build((builder) => {
        builder.register(Pool).singleton();
        builder.register(Transaction, [Pool]).scoped();
        builder
          .register(Worker, [Pool])
          .singleton()
          .onStopping(() => drained.opened);
      });
      await container.start();
      const jobs = [container.beginScope(), container.beginScope(), container.beginScope()];
      const disposal = container.dispose();
      await idle();
      for (const job of jobs) job.resolve(Transaction);
      expect(log).to.eql([]);
      drained.open();
      await disposal;
      expect(log.splice(0)).to.eql(['Transaction', 'Transaction', 'Transaction', 'Worker', 'Pool']);
      failure('scope-disposed', () => jobs[0].resolve(Transaction));
    });
  });

  it("runs a scope's own hooks before its descendants', and all of them before any disposal", () => {
    const { Outer, Inner, Innermost } = probes(log);
    const container = build((builder) => {
      for (const Class of [Outer, Inner, Innermost]) builder.register(Class).onStopping(note(`stop ${Class.name}`));
    });
    const use = (scope) => {
      scope.resolve(Outer);
      const child = scope.beginScope();
      child.resolve(Inner);
      child.beginScope().resolve(Innermost);
    };
    const expected = ['stop Outer', 'stop Inner', 'stop Innermost', 'Innermost', 'Inner', 'Outer'];
    return expectOfEachScope(container, use, expected);
  });

  it('runs when the child scope that registered it is disposed, and not again with the parent', async () => {
    const { Worker } = probes(log);
    const container = build(() => {});
    await repeatedlyAsync(async () => {
      const child = container.beginScope((builder) => builder.register(Worker).singleton().onStopping(note('stop')));
      child.beginScope().resolve(Worker);
      await child.dispose();
      expect(log.splice(0)).to.eql(['stop', 'Worker']);
    });
    await container.dispose();
    expect(log).to.eql([]);
  });

  it('runs for an owned value when that is disposed', async () => {
    const { Job } = probes(log);
    const container = build((builder) => builder.register(Job).scoped().onStopping(slowly('stop')));
    await repeatedlyAsync(async () => {
      await container
        .resolve(factory(owned(Job)))()
        .dispose();
      expect(log.splice(0)).to.eql(['stop', 'Job']);
    });
  });

  it('runs for an instance that was still being built when disposal began', async () => {
    const { Worker } = probes(log);
    const container = build((builder) =>
      builder
        .registerAsyncFactory([], async () => (await idle(), new Worker()))
        .as(Worker)
        .onStopping(note('stop')),
    );
    await expectOfEachScope(container, (scope) => void scope.resolveAsync(Worker), ['stop', 'Worker']);
  });

  it('can end the work that keepOpen holds the scope for', () => {
    const container = build((builder) =>
      builder
        .registerFactory([], gate)
        .as('signal')
        .scoped()
        .onStopping(({ open }) => open()),
    );
    const use = (scope) => void scope.keepOpen(() => scope.resolve('signal').opened.then(note('work ended')));
    return expectOfEachScope(container, use, ['work ended']);
  });

  it('can dispose its own scope without waiting for itself', () => {
    const { Worker } = probes(log);
    const container = build((builder) =>
      builder.register(Worker, [Scope]).onStopping(async ({ args: [scope] }) => {
        await idle();
        await scope.dispose();
        log.push('stopped');
      }),
    );
    return expectOfEachScope(container, (scope) => scope.resolve(Worker), ['stopped', 'Worker']);
  });

  it("makes a child's own dispose() wait for a hook that the parent's disposal began", async () => {
    const { Job } = probes(log);
    const container = build((builder) => builder.register(Job).onStopping(slowly('stop')));
    await repeatedlyAsync(async () => {
      const parent = container.beginScope();
      const child = parent.beginScope();
      child.resolve(Job);
      const disposal = parent.dispose();
      await child.dispose();
      expect(log.splice(0)).to.eql(['stop', 'Job']);
      await disposal;
      expect(log).to.eql([]);
    });
  });

  it("keeps the parent's instances until a hook that the child's own disposal began has ended", async () => {
    const { Job, Pool } = probes(log);
    const container = build((builder) => {
      builder.register(Pool).scoped('outer');
      builder.register(Job, [Scope]).onStopping(async ({ args: [scope] }) => {
        await idle();
        scope.resolve(Pool);
        log.push('stop');
      });
    });
    await repeatedlyAsync(async () => {
      const parent = container.beginScope('outer');
      const child = parent.beginScope();
      child.resolve(Job);
      await Promise.all([child.dispose(), parent.dispose()]);
      expect(log.splice(0)).to.eql(['stop', 'Job', 'Pool']);
    });
  });

  it('runs once for an object that a factory gives many times', async () => {
    const shared = {};
    const container = build((builder) =>
      builder
        .registerFactory([], () => shared)
        .as('shared')
        .onStopping(note('stop')),
    );
    await expectOfEachScope(container, (scope) => repeatedly(() => scope.resolve('shared')), ['stop']);
  });
});

describe('onStopping at build', () => {
  it('advises against a transient that only the root would stop', () => {
    const { warnings } = graphOf((builder) => builder.register(Card).onStopping(() => {}));
    expect(warnings.map(({ code }) => code)).to.eql(['disposable-transient']);
  });

  it('names the call when it is given no function, or a list as the activation hooks take', () => {
    for (const args of [[], ['stop'], [[Card], () => {}], [() => {}, [Card]]]) {
      expect(refusalOf((builder) => builder.register(Card).onStopping(...args))).to.match(/^onStopping\(\) /);
    }
  });
});
