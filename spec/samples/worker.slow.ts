import { expect } from 'chai';
import { outputOf } from '../support/samples.js';
import { runWorker } from './worker-process.js';

describe('the worker sample', () => {
  it('plays its demo, and stops itself', async () => {
    expect(await outputOf('worker')).to.match(/^The pool is open\.\n[^]*Got SIGTERM\.\n[^]*Gave up[^]*\nStopped\.\n$/);
  });

  it('exits with success on SIGTERM when nothing is stuck, without waiting for a keep-alive connection', async () => {
    await using worker = runWorker({ WORKER_SHUTDOWN_MS: '3600000' });
    await worker.post('acme/jobs?type=mail&customer=Ada');
    await worker.printed(/acme\/1: began/);
    const { output, exitCode } = await worker.terminate();
    expect(output)
      .to.include('committed: mailed Ada')
      .and.match(/\nThe pool is closed\.\nStopped\.\n$/);
    expect(exitCode).to.equal(0);
  });

  it('closes its pool and fails if its port is taken', async () => {
    await using first = runWorker({});
    const [, port] = await first.printed(/Listening on .*:(\d+)\n/);
    await using second = runWorker({ WORKER_PORT: port });
    const { output, exitCode } = await second.ended;
    expect(output).to.match(/Starting Server failed: .*EADDRINUSE.*\nThe pool is closed\.\nStopped\.\n$/);
    expect(exitCode).to.equal(1);
  });
});
