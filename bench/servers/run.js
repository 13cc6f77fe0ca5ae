// npm run bench:servers -- [fastify] [express] [--rounds 61] [--requests 1000] [--only tenon,awilix] [--against <dist>]
//
// Keeps one server process alive for each wiring, loads them in turn with short bursts on loopback, and compares the
// CPU time that each process spends on a request. Other work on the machine disturbs that far less than throughput.
import assert from 'node:assert/strict';
import { fork } from 'node:child_process';
import { once } from 'node:events';
import { cpus } from 'node:os';
import { resolve } from 'node:path';
import { parseArgs } from 'node:util';
import autocannon from 'autocannon';
import { wirings } from './wirings.js';

const allFrameworks = ['fastify', 'express'];
const connections = 10;
const warmUpRequests = 20_000;
const headers = { user: 'ada' };

const { values, positionals } = parseArgs({
  options: {
    rounds: { type: 'string', default: '61' },
    requests: { type: 'string', default: '1000' },
    only: { type: 'string', default: Object.keys(wirings).join() },
    against: { type: 'string' },
  },
  allowPositionals: true,
});
const frameworks = positionals.length ? positionals : allFrameworks;
const chosen = [...new Set(['hand', ...values.only.split(',')])];
const [rounds, requests] = [Number(values.rounds), Number(values.requests)];
if (
  !(Number.isInteger(rounds) && rounds > 0 && Number.isInteger(requests) && requests >= connections) ||
  frameworks.some((name) => !allFrameworks.includes(name)) ||
  chosen.some((name) => !Object.hasOwn(wirings, name))
) {
  console.error(
    `Give --rounds a whole number above 0, --requests one of at least ${connections}, ` +
      `frameworks from: ${allFrameworks.join(', ')}, and --only wirings from: ${Object.keys(wirings).join(', ')}.`,
  );
  process.exit(2);
}

/** Starts a server, and checks that it gives the answer that all must give. */
async function start(framework, { wiring, title = wirings[wiring].title, env }) {
  const child = fork(new URL('server.js', import.meta.url), [framework, wiring], { env: { ...process.env, ...env } });
  child.on('exit', (code) => assert.equal(code, 0, `The server of "${title}" failed.`));
  const [{ port }] = await once(child, 'message');
  const url = `http://127.0.0.1:${port}/orders/7`;
  const answer = await (await fetch(url, { headers })).json();
  assert.deepEqual(answer, { order: { id: '7', item: 'saw', amount: 60 }, user: 'ada' });
  return { title, child, url, samples: [] };
}

async function usageOf({ child }) {
  child.send('usage');
  return (await once(child, 'message'))[0];
}

/** The server's CPU time for one request of a burst, in microseconds. */
async function burst(server) {
  const before = await usageOf(server);
  const result = await autocannon({
    url: server.url,
    headers,
    connections,
    amount: requests,
    sampleInt: 10,
    bailout: 1,
  });
  const after = await usageOf(server);
  assert.equal(result['2xx'], requests, `"${server.title}" did not answer every request.`);
  assert.equal(after.opened - before.opened, requests, `"${server.title}" did not open a unit of work each time.`);
  assert.equal(after.disposed, after.opened, `"${server.title}" did not dispose every unit of work.`);
  return (after.microseconds - before.microseconds) / requests;
}

async function measure(framework) {
  const contenders = chosen.map((wiring) => ({ wiring }));
  if (values.against) {
    const env = { TENON_BENCH_DIST: resolve(values.against) };
    contenders.push({ wiring: 'tenon', title: 'Tenon, the other build', env });
  }
  const servers = await Promise.all(contenders.map((contender) => start(framework, contender)));
  for (let round = -Math.ceil(warmUpRequests / requests); round < rounds; round++) {
    for (const server of round % 2 ? servers.toReversed() : servers) {
      const sample = await burst(server);
      if (round >= 0) server.samples.push(sample);
    }
  }
  for (const { child } of servers) child.disconnect();
  return servers;
}

const quantile = (samples, share) => samples.toSorted((a, b) => a - b)[Math.round((samples.length - 1) * share)];

/** Each ratio is taken within one round, so that a slow spell of the machine cancels out. */
function rowOf(framework, { title, samples }, byHand) {
  const ratios = samples.map((sample, round) => sample / byHand.samples[round]);
  const [low, middle, high] = [0.25, 0.5, 0.75].map((share) => quantile(ratios, share).toFixed(2));
  return `| ${framework} | ${title} | ${quantile(samples, 0.5).toFixed(1)} µs | ${middle} | ${low} to ${high} |`;
}

console.log(`Node ${process.version}, ${process.platform} ${process.arch}, ${cpus().length} x ${cpus()[0].model}`);
console.log(`Medians of ${rounds} bursts of ${requests} requests over ${connections} connections\n`);
console.log('| Server | Wiring | CPU per request | Against hand wiring | Middle half of the ratios |');
console.log('| --- | --- | --- | --- | --- |');
for (const framework of frameworks) {
  const servers = await measure(framework);
  for (const server of servers) console.log(rowOf(framework, server, servers[0]));
}
