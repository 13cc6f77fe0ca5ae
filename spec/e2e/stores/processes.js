// The servers and applications that a check starts, none of which outlives it.
import { fork } from 'node:child_process';
import { once } from 'node:events';
import { createServer } from 'node:net';

// A call waits for the store for a second or so. The rest of this limit is for a busy machine.
const answerLimitMs = 20_000;

const children = [];
process.on('exit', () => children.forEach((child) => child.kill('SIGKILL')));

export function own(child) {
  children.push(child);
  return child;
}

export async function stop(child) {
  child.kill();
  await once(child, 'exit');
}

export function stopAll() {
  return Promise.all(children.filter((child) => child.exitCode === null && child.signalCode === null).map(stop));
}

export async function freePort() {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address();
  await once(server.close(), 'close');
  return port;
}

/** Gives a function that runs one command in a new process of app.js, and rejects if the answer is late. */
export async function startApp(...args) {
  const child = own(fork(new URL('./app.js', import.meta.url), args, { serialization: 'advanced' }));
  const death = once(child, 'exit').then(() => [{ error: new Error('The application has died.') }]);
  const answerWithin = (ms) => Promise.race([once(child, 'message', { signal: AbortSignal.timeout(ms) }), death]);
  await answerWithin(60_000);
  return async (...command) => {
    // A failure to send shows as the death or the silence of the application.
    child.send(command, () => {});
    const [{ result, error }] = await answerWithin(answerLimitMs);
    if (error) throw error;
    return result;
  };
}
