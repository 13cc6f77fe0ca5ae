import { type Clock, install } from '@sinonjs/fake-timers';
import { expect } from 'chai';
import { withScope } from 'tenon-di/fetch';
import { Cache, CacheInterceptor } from 'tenon-di/interceptors';
import { build } from '../../support/wiring.js';
import { cachedAsync, gated } from '../support/calls.js';

describe('a shared run that takes long', () => {
  let clock: Clock & { uninstall(): unknown };
  beforeEach(() => (clock = install({ toFake: ['setTimeout', 'clearTimeout', 'performance'] })));
  afterEach(() => clock.uninstall());

  for (const [seconds, boundMs] of [
    [2, 2000],
    [0, 10_000],
    [Infinity, 60_000],
  ] as const) {
    it(`ends after ${boundMs} ms where the method calls itself with the same key, and seconds is ${seconds}`, async () => {
      let runs = 0;
      class Tokens {
        @Cache({ seconds })
        async fetch(): Promise<string> {
          await Promise.resolve();
          return ++runs === 1 ? this.fetch() : 'token';
        }
      }
      const container = build((builder) =>
        builder.register(Tokens).interceptedBy(new CacheInterceptor()).enableClassInterception(),
      );
      let answer;
      void container
        .resolve(Tokens)
        .fetch()
        .then((token) => (answer = token));
      await clock.tickAsync(boundMs);
      expect([answer, runs, clock.countTimers()]).to.eql(['token', 2, 0]);
    });
  }

  it('is run again by one of those who wait, and the rest take the outcome that comes first', async () => {
    for (const first of [0, 1]) {
      const { runs, body } = gated();
      const find = cachedAsync({ seconds: 2 }, body);
      const calls = [find(), find(), find(), find()];
      await clock.tickAsync(3000);
      expect(runs).to.have.length(2);
      runs[first]!.open('first');
      expect(await Promise.all(calls.slice(2))).to.eql(['first', 'first']);
      expect(clock.countTimers()).to.equal(0);
    }
  });
});

describe('on a host with waitUntil', () => {
  it('a shared run is kept going after the request that began it has been answered', async () => {
    const { runs, body } = gated();
    const find = cachedAsync({}, body);
    const kept: Promise<unknown>[] = [];
    const handler = withScope(build(), () => (void find(), new Response(null, { status: 403 })));
    await handler(
      new Request('http://shop.test/'),
      {},
      { waitUntil: (work: Promise<unknown>) => void kept.push(work) },
    );
    const ended = Promise.all(kept).then(() => 'ended');
    expect(await Promise.race([ended, new Promise((resolve) => setImmediate(resolve, 'kept'))])).to.equal('kept');
    runs[0]!.open('rows');
    expect([await ended, await find()]).to.eql(['ended', 'rows']);
  });
});
