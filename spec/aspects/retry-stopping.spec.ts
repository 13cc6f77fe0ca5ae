import { getEventListeners } from 'node:events';
import { PassThrough, Readable } from 'node:stream';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { expect } from 'chai';
import { Retry, RetryInterceptor } from 'tenon-di/interceptors';
import { rejectionOf, wrap } from '../interception/support/wrapping.js';

const timers = () => process.getActiveResourcesInfo().filter((kind) => kind === 'Timeout').length;

function gatewayClass(delayMs: number) {
  class Gateway {
    runs = 0;
    @Retry({ attempts: 3, delayMs })
    async send(...args: unknown[]): Promise<never> {
      throw `failure ${++this.runs}`;
    }
  }
  return Gateway;
}
const failing = (delayMs: number) => wrap(new (gatewayClass(delayMs))(), new RetryInterceptor());

describe('RetryInterceptor stops', () => {
  const waysToPass: Record<string, (signal: AbortSignal) => unknown> = {
    'an argument': (signal) => signal,
    'an option': (signal) => ({ request: { signal } }),
    'a Request': (signal) => new Request('http://localhost', { signal }),
  };
  for (const [what, pass] of Object.entries(waysToPass)) {
    it(`waiting when the signal in ${what} is aborted, and rejects with its reason`, async () => {
      const [gateway, controller] = [failing(3_600_000), new AbortController()];
      const call = rejectionOf(gateway.send('text', pass(controller.signal)));
      await nextTurn();
      const timersInWait = timers();
      controller.abort('gave up');
      expect([await call, gateway.runs, timers()]).to.eql(['gave up', 1, timersInWait - 1]);
    });
  }

  it("with the attempt's own error, if the signal is aborted by then", async () => {
    expect(await rejectionOf(failing(3_600_000).send(AbortSignal.abort()))).to.equal('failure 1');
  });

  it('listening to a signal that was never aborted', async () => {
    const { signal } = new AbortController();
    expect(await rejectionOf(failing(0).send(signal))).to.equal('failure 3');
    expect(getEventListeners(signal, 'abort')).to.eql([]);
  });

  const usedUp: Record<string, () => unknown> = {
    'a Node stream': () => Readable.from(['body']),
    'a web stream': () => new Blob(['body']).stream(),
    'a stream to write to': () => new WritableStream(),
    'a transform stream': () => new TransformStream(),
    'an iterator': () => [1].values(),
    'a Request with a body': () => new Request('http://localhost', { method: 'PUT', body: 'body' }),
    'a stream in an option': () => ({ parts: [{ body: new PassThrough() }] }),
    'a stream in a field of a class': () =>
      new (class Upload {
        body = new PassThrough();
      })(),
  };
  for (const [what, make] of Object.entries(usedUp)) {
    it(`at the first error, with ${what} among the arguments`, async () => {
      expect(await rejectionOf(failing(0).send('name', make()))).to.equal('failure 1');
    });
  }

  it('only at the last attempt, with arguments that can be read again', async () => {
    const loop: unknown[] = [];
    loop.push(loop);
    const client = new (class Client {
      connection = { socket: new PassThrough() };
    })();
    const args = [Buffer.from('body'), new Blob(['body']), new FormData(), new Set([1]), Array(2 ** 31), loop, client];
    expect(await rejectionOf(failing(0).send(...args, new Request('http://localhost')))).to.equal('failure 3');
  });
});
