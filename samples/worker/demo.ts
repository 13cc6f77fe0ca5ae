import { setTimeout as sleep } from 'node:timers/promises';

/** Plays the clients, and then the orchestrator that stops the process while two jobs are running. */
export async function playDemo(url: string): Promise<void> {
  const post = async (path: string): Promise<string> => (await fetch(`${url}/${path}`, { method: 'POST' })).text();
  await post('acme/jobs?type=mail&customer=Ada');
  await post('globex/jobs?type=charge&customer=Cy');
  await sleep(200);
  await post('globex/jobs?type=export&customer=Dee');
  await post('acme/jobs?type=charge&customer=Bob');
  await sleep(50);
  process.kill(process.pid, 'SIGTERM');
}
