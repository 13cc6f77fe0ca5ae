import { type ChildProcess, spawn } from 'node:child_process';
import { once } from 'node:events';
import { expect } from 'chai';
import wireWorker from '../../samples/worker/wiring.js';
import { commandFor, cwd, outputOf } from '../support/samples.js';

/** What happens to each job, in the order in which the sample's queue repeats them. */
const stories = [
  ['began', 'committed: mailed Ada'],
  ['began', 'committed: charged Bob'],
  ['began', 'rolled back', 'failed: The card was declined.'],
  ['began', 'rolled back', 'failed: Nothing handles jobs of the type "fax".'],
];

/** For each job, by its number, the lines about it. */
function jobsIn(output: string): Map<number, string[]> {
  const jobs = new Map<number, string[]>();
  for (const [, id, event] of output.matchAll(/^job (\d+): (.*)$/gm)) jobs.set(+id, [...(jobs.get(+id) ?? []), event]);
  return jobs;
}

describe('the worker sample', () => {
  it('has no problem, slip or advice in its wiring', () => {
    const { problems, warnings } = wireWorker().inspect();
    expect([...problems, ...warnings]).to.eql([]);
  });

  it('stops itself when nobody else does', async () => {
    expect(await outputOf('worker')).to.match(/^The pool is open\.\n[^]*Got SIGTERM\.\n[^]*\nStopped\.\n$/);
  });

  describe('when it is sent SIGTERM', () => {
    let worker: ChildProcess;
    let output = '';
    let exit: unknown[];
    let afterSignal: string;

    before(async () => {
      worker = spawn(process.execPath, [...commandFor('worker'), '--serve'], {
        cwd,
        stdio: ['ignore', 'pipe', 'inherit'],
      });
      worker.stdout!.on('data', (chunk) => {
        output += chunk;
        if (!worker.killed && output.includes('job 5: began')) worker.kill('SIGTERM');
      });
      exit = await once(worker, 'close');
      afterSignal = output.split('Got SIGTERM.\nTaking no more jobs.\n')[1];
      expect(afterSignal, output).to.be.a('string');
    });
    after(() => worker.kill('SIGKILL'));

    it('has given each job to the handler for its type, in a transaction of its own, and seen it to its end', () => {
      const jobs = jobsIn(output);
      expect(jobs.size).to.be.at.least(5);
      for (const [id, events] of jobs) expect(events, `job ${id}`).to.eql(stories[(id - 1) % stories.length]);
    });

    it('finishes the two jobs that are running, and begins no other', () => {
      expect(jobsIn(afterSignal).size).to.equal(2);
      expect(afterSignal).not.to.include('began');
    });

    it('closes the pool last, and exits by itself', () => {
      expect(afterSignal).to.match(/^(job .*\n)+The pool is closed\.\nStopped\.\n$/);
      expect(exit).to.eql([0, null]);
    });
  });
});
