import { expect } from 'chai';
import { ContainerBuilder, TenonError } from 'tenon-di';
import { type Timing, TimingInterceptor } from 'tenon-di/interceptors';
import { rejectionOf } from '../interception/support/wrapping.js';

describe('TimingInterceptor', () => {
  class Worker {
    run<T>(work: () => T): T {
      now += 5;
      return work();
    }
  }
  const error = new RangeError();
  const timing = { className: 'Worker', method: 'run' };
  let now: number;
  let timings: Timing[];
  let worker: Worker;

  beforeEach(() => {
    [now, timings] = [100, []];
    performance.now = () => now;
    const builder = new ContainerBuilder();
    builder.register(Worker).interceptedBy(new TimingInterceptor((each) => timings.push(each)));
    worker = builder.build().resolve(Worker);
  });
  afterEach(() => Reflect.deleteProperty(performance, 'now'));

  it('reports class, method, duration and outcome of a sync call at once', () => {
    expect(worker.run(() => 7)).to.equal(7);
    expect(() =>
      worker.run(() => {
        throw error;
      }),
    ).to.throw(error);
    expect(timings).to.eql([
      { ...timing, durationMs: 5, outcome: 'success' },
      { ...timing, durationMs: 5, outcome: 'failure', error },
    ]);
  });

  it('reports after the promise settles', async () => {
    const results = [worker.run(async () => 7), rejectionOf(worker.run(() => Promise.reject(error)))];
    expect(timings).to.eql([]);
    now += 20;
    expect(await Promise.all(results)).to.eql([7, error]);
    expect(timings).to.eql([
      { ...timing, durationMs: 30, outcome: 'success' },
      { ...timing, durationMs: 25, outcome: 'failure', error },
    ]);
  });

  it('does not start a lazy thenable, and hands on a promise that has members of its own', async () => {
    const query = { then: () => expect.fail('The query was started.') };
    const cancellable = Object.assign(Promise.resolve(), { cancel() {} });
    expect([worker.run(() => query), worker.run(() => cancellable)]).to.have.ordered.members([query, cancellable]);
    await cancellable;
    expect(timings).to.have.length(2);
  });

  async function* asyncSteps(fails: boolean) {
    yield* steps(fails);
  }
  function* steps(fails: boolean) {
    now += 10;
    yield 1;
    if (fails) throw error;
    now += 10;
  }
  for (const [kind, generate] of Object.entries({ 'an async generator': asyncSteps, 'a generator': steps })) {
    it(`reports ${kind} once, when it throws, finishes or is closed`, async () => {
      const failing = worker.run(() => generate(true));
      expect([await failing.next(), timings]).to.eql([{ value: 1, done: false }, []]);
      expect(await rejectionOf((async () => failing.next())())).to.equal(error);
      await failing.next();
      for await (const step of worker.run(() => generate(false))) expect(step).to.equal(1);
      for await (const step of worker.run(() => generate(false))) if (step) break;
      await worker.run(() => generate(false)).return();
      expect(timings).to.eql([
        { ...timing, durationMs: 15, outcome: 'failure', error },
        ...[25, 15, 5].map((durationMs) => ({ ...timing, durationMs, outcome: 'success' })),
      ]);
    });
  }

  it('hands a generator what its caller sends and throws', () => {
    const echo = worker.run(function* (): Generator<unknown> {
      try {
        yield yield 'ready';
      } catch (caught) {
        return caught;
      }
    });
    expect([echo.next(), echo.next('sent'), echo.throw(error)].map(({ value }) => value)).to.eql([
      'ready',
      'sent',
      error,
    ]);
    expect([`${echo}`, timings[0]?.outcome]).to.eql(['[object Generator]', 'success']);
  });

  it('needs a function to report to', () => {
    expect(() => new TimingInterceptor(undefined as never)).to.throw(TenonError, /Pass a function/);
  });
});
