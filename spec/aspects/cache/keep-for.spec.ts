import { expect } from 'chai';
import { Cache, CacheInterceptor } from 'tenon-di/interceptors';
import { wrap } from '../../interception/support/wrapping.js';
import { rejection } from '../../support/wiring.js';
import { cachedAsync, useClock } from '../support/calls.js';
import { Backend } from './support/stores.js';

const places = {
  'in memory': () => new CacheInterceptor(),
  'in a store': () => new Backend().connect().cache,
  'in a store that lets nothing expire': () => new CacheInterceptor({ store: new Map() }),
};

describe('keepFor', () => {
  const clock = useClock();

  for (const [place, connect] of Object.entries(places)) {
    function tokens() {
      let runs = 0;
      const keepFor = ({ seconds }: { seconds: number }) => seconds;
      const find = cachedAsync({ name: 'tokens', keepFor }, (seconds) => ({ seconds, run: ++runs }), connect());
      return async (seconds: unknown) => ((await find(seconds)) as { run: number }).run;
    }

    it(`keeps each result for its own time, and at most for seconds, ${place}`, async () => {
      const runOf = tokens();
      const ask = async () => [await runOf(10), await runOf(Infinity)];
      await ask();
      clock.advance(9);
      expect(await ask()).to.eql([1, 2]);
      clock.advance(1);
      expect(await ask()).to.eql([3, 2]);
      clock.advance(50);
      expect(await ask()).to.eql([4, 5]);
    });

    it(`keeps nothing for 0 or a time that has passed, ${place}`, async () => {
      const runOf = tokens();
      expect([await runOf(0), await runOf(0), await runOf(-5), await runOf(-5)]).to.eql([1, 2, 3, 4]);
    });

    it(`refuses what is no number, ${place}`, async () => {
      for (const seconds of [undefined, NaN, '5']) {
        expect((await rejection('invalid-registration', tokens()(seconds))).message).to.include('keepFor');
      }
    });
  }

  it('still lets concurrent calls share a result that is not kept', async () => {
    const find = cachedAsync({ keepFor: () => 0 });
    expect([...(await Promise.all([find(), find()])), await find()]).to.eql([1, 1, 2]);
  });

  it('serves a sync method, with the instance as this', () => {
    class Users {
      runs = 0;
      secondsIfFound = 5;
      @Cache({
        seconds: 60,
        keepFor(this: Users, run: number | undefined) {
          return run ? this.secondsIfFound : 0;
        },
      })
      find() {
        return this.runs++ || undefined;
      }
    }
    const users = wrap(new Users(), new CacheInterceptor());
    expect([users.find(), users.find(), users.find()]).to.eql([undefined, 1, 1]);
  });
});
