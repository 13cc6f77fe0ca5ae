import { once } from 'node:events';
import { request, type ClientRequest, type IncomingMessage, type RequestOptions, type Server } from 'node:http';
import type { AddressInfo } from 'node:net';
import { text } from 'node:stream/consumers';
import { setImmediate as nextTurn, setTimeout as sleep } from 'node:timers/promises';

export function addressOf(server: Server): { host: string; port: number } {
  return { host: '127.0.0.1', port: (server.address() as AddressInfo).port };
}

/** A request that the spec may hang up, and has yet to `end()`. */
export function open(server: Server, path: string, options: RequestOptions = {}): ClientRequest {
  return request({ ...addressOf(server), path, agent: false, ...options }).on('error', () => {});
}

export async function answerTo(sent: ClientRequest): Promise<{ status: number; body: string }> {
  const [response] = (await once(sent, 'response')) as [IncomingMessage];
  return { status: response.statusCode!, body: await text(response) };
}

export function get(server: Server, path: string, options?: RequestOptions): ReturnType<typeof answerTo> {
  return answerTo(open(server, path, options).end());
}

/** Waits for something that must happen. Mocha's timeout reports it if it does not. */
export async function until(condition: () => unknown): Promise<void> {
  while (!condition()) await sleep(1, undefined, { ref: false });
}

/** Gives something that must not happen yet every chance to. */
export async function someTurns(): Promise<void> {
  for (let turn = 0; turn < 10; turn++) await nextTurn();
}

/** A promise that the spec settles by hand. */
export function gate(): Promise<void> & { open(): void } {
  let open!: () => void;
  return Object.assign(new Promise<void>((resolve) => (open = resolve)), { open });
}

/** Runs the work, and gives it what is passed to `console.error` meanwhile. */
export async function withErrorLog(work: (logged: unknown[]) => Promise<void>): Promise<void> {
  const original = console.error;
  const logged: unknown[] = [];
  console.error = (...args) => logged.push(...args);
  try {
    await work(logged);
  } finally {
    console.error = original;
  }
}

/** What a function gives, or the code of its error. */
export function outcomeOf(read: () => unknown): unknown {
  try {
    return read();
  } catch (error) {
    return (error as { code?: string }).code;
  }
}
