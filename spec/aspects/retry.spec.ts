import { expect } from 'chai';
import { TenonError } from 'tenon-di';
import { Retry, RetryInterceptor, type RetryOptions } from 'tenon-di/interceptors';
import { recorder, rejectionOf, wrap } from '../interception/support/wrapping.js';

describe('RetryInterceptor', () => {
  const { setTimeout } = globalThis;
  let waits: number[];
  let inner: unknown[];
  beforeEach(() => {
    [waits, inner] = [[], []];
    globalThis.setTimeout = ((resume: () => void, ms: number) => (waits.push(ms), setImmediate(resume))) as never;
  });
  afterEach(() => (globalThis.setTimeout = setTimeout));

  function flaky(failures: number, options: RetryOptions) {
    class Gateway {
      runs = 0;
      @Retry(options)
      async send(text: string): Promise<string> {
        return this.unmarked(text);
      }
      @Retry(options)
      sync(): never {
        throw new Error(`failure ${++this.runs}`);
      }
      async unmarked(text: string): Promise<string> {
        if (++this.runs <= failures) throw new Error(`failure ${this.runs}`);
        return text;
      }
    }
    return wrap(new Gateway(), new RetryInterceptor(), recorder(inner));
  }

  it('runs the method, and the interceptors after it, until it succeeds', async () => {
    expect(await flaky(2, { attempts: 5 }).send('hello')).to.equal('hello');
    expect([inner.length, waits]).to.eql([3, [100, 200]]);
  });

  it('gives the last error when the attempts are used up, with no last wait', async () => {
    expect(await rejectionOf(flaky(9, { attempts: 2, delayMs: 5 }).send(''))).to.have.property('message', 'failure 2');
    expect(waits).to.eql([5]);
  });

  it('doubles the wait up to 30 seconds', async () => {
    await flaky(4, { attempts: Infinity, delayMs: 10_000 }).send('');
    expect(waits).to.eql([10_000, 20_000, 30_000, 30_000]);
  });

  it('spreads each wait over its second half, with jitter', async () => {
    await flaky(40, { attempts: Infinity, delayMs: 30_000, jitter: true }).send('');
    for (const wait of waits) expect(wait).to.be.within(15_000, 30_000);
    expect(new Set(waits).size).to.be.above(30);
  });

  it('refuses a jitter that is not a boolean', () => {
    expect(() => flaky(0, { attempts: 1, jitter: 0.5 as never }).send('')).to.throw(TenonError, /jitter as a boolean/);
  });

  it('stops at a failure that `when` declines', async () => {
    const asked: unknown[] = [];
    const when = (error: unknown, attempt: number) => asked.push(`${attempt}: ${error}`) < 2;
    expect(await rejectionOf(flaky(9, { attempts: 9, when }).send(''))).to.have.property('message', 'failure 2');
    expect(asked).to.eql(['1: Error: failure 1', '2: Error: failure 2']);
  });

  it('runs sync and unmarked methods once', async () => {
    const gateway = flaky(9, { attempts: 3 });
    expect(() => gateway.sync()).to.throw('failure 1');
    expect(await rejectionOf(gateway.unmarked(''))).to.have.property('message', 'failure 2');
  });

  it('refuses bad options, and takes those that it advises', async () => {
    for (const options of [{ attempts: 0 }, { attempts: 1.5 }, { delayMs: -1 }, { delayMs: 2 ** 31 }, { when: 1 }]) {
      const gateway = flaky(0, { attempts: 1, ...options } as never);
      expect(() => gateway.send('')).to.throw(TenonError, /@Retry on Subject.send has bad options/);
    }
    const advised = flaky(1, { attempts: 2, delayMs: 0, jitter: true, when: () => true });
    expect(await advised.send('hello')).to.equal('hello');
  });
});
