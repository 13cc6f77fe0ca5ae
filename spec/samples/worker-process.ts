import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { Agent, request } from 'node:http';
import { commandFor, cwd } from '../support/samples.js';

/** The worker sample in a process of its own, and a client that keeps its connection alive. */
export function runWorker(settings: Record<string, string>) {
  const child = spawn(process.execPath, [...commandFor('worker'), '--serve'], {
    cwd,
    env: { ...process.env, ...settings },
    stdio: ['ignore', 'pipe', 'inherit'],
  });
  const agent = new Agent({ keepAlive: true });
  let output = '';
  child.stdout.on('data', (chunk) => (output += chunk));
  const ended = once(child, 'close').then(([exitCode]) => ({ output, exitCode }));

  async function printed(pattern: RegExp): Promise<RegExpExecArray> {
    while (!pattern.test(output)) {
      const event = await Promise.race([once(child.stdout, 'data'), ended]);
      if (!Array.isArray(event)) throw new Error(`It ended before it printed ${pattern}:\n${output}`);
    }
    return pattern.exec(output)!;
  }

  return {
    ended,
    printed,
    /** Gives the status. */
    async post(path: string): Promise<number> {
      const [, url] = await printed(/Listening on (.*)\n/);
      const [response] = await once(request(`${url}/${path}`, { method: 'POST', agent }).end(), 'response');
      await once(response.resume(), 'end');
      return response.statusCode;
    },
    openConnections: () => Object.values(agent.freeSockets).flat().length,
    terminate: () => (child.kill('SIGTERM'), ended),
    async [Symbol.asyncDispose]() {
      agent.destroy();
      child.kill('SIGKILL');
      await ended;
    },
  };
}
