// Each adapter is a file of its own, and all must agree with `tenon-di/ambient` and `tenon-di/node` on the current scope.
const assert = require('node:assert/strict');
const { once } = require('node:events');
const { createServer, get } = require('node:http');
const { text } = require('node:stream/consumers');
const { ContainerBuilder } = require('tenon-di');
const { currentScope } = require('tenon-di/ambient');

assert.equal(require('tenon-di/node').currentScope, currentScope);

const container = new ContainerBuilder().build();
const currentTag = () => String(currentScope()?.tag);

/** Serves one request on loopback, and gives the body of the answer. */
async function ask(listener) {
  const server = createServer(listener).listen(0, '127.0.0.1');
  await once(server, 'listening');
  const [response] = await once(get({ host: '127.0.0.1', port: server.address().port, agent: false }), 'response');
  server.close();
  return text(response);
}

const adapters = {
  express({ requestScope }) {
    const app = require('express')().use(requestScope(container));
    return ask(app.get('/', (_request, response) => response.send(currentTag())));
  },
  async fastify({ tenonPlugin }) {
    const app = require('fastify')().register(tenonPlugin, { container });
    app.get('/', async () => currentTag());
    return (await app.inject('/')).body;
  },
  async hono({ requestScope }) {
    const { Hono } = require('hono');
    const app = new Hono().use(requestScope(container)).get('/', (context) => context.text(currentTag()));
    return (await app.request('/')).text();
  },
  koa({ requestScope }) {
    const Koa = require('koa');
    const app = new Koa().use(requestScope(container)).use((context) => (context.body = currentTag()));
    return ask(app.callback());
  },
  async fetch({ withScope }) {
    const handler = withScope(container, () => new Response(currentTag()));
    return (await handler(new Request('http://localhost/'))).text();
  },
};

async function main() {
  for (const [name, serve] of Object.entries(adapters)) {
    // One of Fastify's dependencies is an ES module that it requires, so it loads only where Node allows that.
    if (name === 'fastify' && !process.features.require_module) continue;
    assert.equal(await serve(require(`tenon-di/${name}`)), 'request', `tenon-di/${name} set no current scope`);
  }
}

main();
