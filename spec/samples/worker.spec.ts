import { expect } from 'chai';
import { fields } from 'tenon-di';
import { Transaction } from '../../samples/worker/database.js';
import wireWorker from '../../samples/worker/wiring.js';
import { runWorker } from './worker-process.js';

describe('the worker sample', () => {
  it('has no problem, slip or advice in its wiring', () => {
    const { problems, warnings } = wireWorker().inspect();
    expect([...problems, ...warnings]).to.eql([]);
  });

  it("would not build if a tenant's service held a job's transaction", () => {
    const builder = wireWorker();
    builder
      .registerFactory([fields({ transaction: Transaction })], (held) => held)
      .as('report')
      .scoped('tenant');
    expect(builder.inspect().problems.map(({ code }) => code)).to.include('captive-dependency');
  });

  describe('when it is sent SIGTERM, with a keep-alive connection open and a job stuck', () => {
    let output: string;
    let exitCode: unknown;
    const eventsOf = (job: string) =>
      [...output.matchAll(new RegExp(`^job ${job}: (.*)$`, 'gm'))].map(([, event]) => event);

    before(async () => {
      await using worker = runWorker({ WORKER_SHUTDOWN_MS: '500', WORKER_TENANTS: 'acme,initech' });
      expect(await worker.post('globex/jobs?type=mail&customer=Ada')).to.equal(404);
      expect(await worker.post('acme/jobs')).to.equal(400);
      await worker.post('acme/jobs?type=charge&customer=Cy');
      await worker.post('initech/jobs?type=export&customer=Dee');
      await worker.printed(/acme\/1: failed/);
      await worker.post('acme/jobs?type=charge&customer=Bob');
      await worker.printed(/acme\/2: began/);
      expect(worker.openConnections()).to.equal(1);
      ({ output, exitCode } = await worker.terminate());
    });

    it('has started the pool before the server, and run each job in a transaction of its own', () => {
      expect(output).to.match(/^The pool is open\.\nListening on /);
      expect(eventsOf('acme/1')).to.eql(['began', 'rolled back', 'failed: The card was declined.']);
    });

    it('lets a running job commit, and rolls back the stuck one', () => {
      expect(eventsOf('acme/2')).to.eql(['began', 'committed: charged Bob']);
      expect(eventsOf('initech/1')).to.eql(['began', 'rolled back']);
    });

    it('closes the pool last, names what it gave up on, and exits with a failure', () => {
      expect(output).to.match(
        /\nThe pool is closed\.\nDisposal failed: Gave up after 500 ms on keepOpen\(\) work, in the scope "job"\.\nStopped\.\n$/,
      );
      expect(exitCode).to.equal(1);
    });
  });
});
