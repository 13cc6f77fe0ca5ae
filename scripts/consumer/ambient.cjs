// The adapters and `tenon-di/node` are separate files, and must still agree on which scope is the current one.
const assert = require('node:assert/strict');
const { once } = require('node:events');
const { get } = require('node:http');
const express = require('express');
const { ContainerBuilder } = require('tenon-di');
const { requestScope } = require('tenon-di/express');
const { tenonPlugin } = require('tenon-di/fastify');
const { currentScope } = require('tenon-di/node');

async function main() {
  const container = new ContainerBuilder().build();

  const expressApp = express().use(requestScope(container));
  expressApp.get('/', (_request, response) => response.set('tag', currentScope()?.tag).end());
  const server = expressApp.listen(0, '127.0.0.1');
  await once(server, 'listening');
  const [response] = await once(get({ host: '127.0.0.1', port: server.address().port, agent: false }), 'response');
  response.resume();
  server.close();
  assert.equal(response.headers.tag, 'request');

  // One of Fastify's dependencies is an ES module that it requires, so it loads only where Node allows that.
  if (!process.features.require_module) return;
  const fastifyApp = require('fastify')().register(tenonPlugin, { container });
  fastifyApp.get('/', async () => currentScope()?.tag);
  assert.equal((await fastifyApp.inject('/')).body, 'request');
}

main();
