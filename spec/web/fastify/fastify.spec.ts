import { once } from 'node:events';
import { connect } from 'node:http2';
import type { AddressInfo } from 'node:net';
import { PassThrough, pipeline, Readable } from 'node:stream';
import { text } from 'node:stream/consumers';
import { expect } from 'chai';
import Fastify, { type FastifyInstance, type FastifyReply, type FastifyRequest } from 'fastify';
import { ContainerBuilder, type Container } from 'tenon-di';
import { handle, scopeOf, tenonPlugin } from 'tenon-di/fastify';
import { currentScope } from 'tenon-di/node';
import { get, open, outcomeOf, someTurns, until } from '../support/client.js';
import { afterOnError, type Framework } from '../support/framework.js';
import { describeRequestRules } from '../support/request-rules.js';
import { rows } from '../support/rows.js';

const loopback = { host: '127.0.0.1', port: 0 };

const fastify: Framework = {
  async listen({ before, between, routes, onError, ...options }) {
    const app = Fastify();
    if (before) app.addHook('onRequest', async (request, reply) => void (await before(request as never, reply)));
    await app.register(tenonPlugin, options as never);
    if (between) app.addHook('preHandler', async (request, reply) => void (await between(request as never, reply)));
    app.setErrorHandler((error: Error, request, reply) => {
      return afterOnError(onError?.(error, request as never), () => void reply.code(500).send(error.message));
    });
    for (const [path, handler] of Object.entries(routes)) app.all(path, handler as never);
    await app.listen(loopback);
    return { server: app.server, close: () => app.close() };
  },
  handle: handle as Framework['handle'],
  scopeOf: scopeOf as never,
  rawOf: (reply) => (reply as FastifyReply).raw,
  send: (reply, body, status = 200) => (reply as FastifyReply).code(status).send(body),
  stream: (reply, body) => (reply as FastifyReply).send(body) as never,
  generate: (reply, chunks) => (reply as FastifyReply).send(Readable.from(chunks)),
};

describe('Fastify 5', () => {
  describe('requests', () => describeRequestRules(fastify));

  describe('the plugin', () => {
    let app: FastifyInstance;
    let container: Container;
    let events: string[];

    class Controller {
      async show() {
        events.push('shown');
        return { ok: true };
      }
      async empty(_request: FastifyRequest, reply: FastifyReply) {
        reply.code(204);
      }
      hijack(_request: FastifyRequest, reply: FastifyReply) {
        reply.hijack();
        void someTurns().then(() => (events.push('shown'), reply.raw.end('raw')));
      }
      async linger(_request: FastifyRequest, reply: FastifyReply) {
        events.push('started');
        await once(reply.raw, 'close').then(someTurns);
        events.push('finished');
      }
      dispose() {
        events.push('disposed');
      }
    }

    const disposal = async () => {
      while (!events.includes('disposed')) await someTurns();
    };

    beforeEach(() => {
      const builder = new ContainerBuilder();
      builder.register(Controller).scoped();
      builder.registerFactory([], () => ({ dispose: () => Promise.reject(new Error('cannot close')) })).as('faulty');
      [app, container, events] = [Fastify(), builder.build(), []];
    });
    afterEach(() => app.close());

    it('sends what a method returns, nothing too, on routes in other plugins', async () => {
      app.register(tenonPlugin, { container });
      app.register(async (child) => void child.get('/', handle(Controller, 'show')));
      await app.get('/empty', handle(Controller, 'empty')).listen(loopback);
      expect(await get(app.server, '/')).to.deep.equal({ status: 200, body: '{"ok":true}' });
      expect(await get(app.server, '/empty')).to.deep.equal({ status: 204, body: '' });
    });

    it("gives setup the route's params", async () => {
      app.register(tenonPlugin, { container, setup: (_, { params }) => events.push(JSON.stringify(params)) });
      await app.get('/:version', handle(Controller, 'show')).listen(loopback);
      await get(app.server, '/v2');
      expect(events[0]).to.equal('{"version":"v2"}');
    });

    it('keeps the scope current and open in every later hook', async () => {
      const hooks = [
        'onRequest',
        'preParsing',
        'preValidation',
        'preHandler',
        'preSerialization',
        'onSend',
        'onResponse',
      ];
      await app.register(tenonPlugin, { container });
      for (const hook of hooks) {
        app.addHook(hook as 'onRequest', async (request) => {
          if (currentScope()!.resolve(Controller) === scopeOf(request).resolve(Controller)) events.push(hook);
          if (hook !== 'onResponse') await someTurns();
        });
      }
      await app.get('/', handle(Controller, 'show')).listen(loopback);
      await get(app.server, '/');
      await disposal();
      expect(events).to.deep.equal([...hooks.toSpliced(4, 0, 'shown'), 'disposed']);
    });

    it('keeps the scope through any number of async onResponse hooks that wait for nothing outside', async () => {
      await app.register(tenonPlugin, { container });
      for (let count = 0; count < 10; count++) {
        app.addHook('onResponse', async (request) => {
          await Promise.resolve();
          scopeOf(request).resolve(Controller);
          events.push('hook');
        });
      }
      await app.get('/', handle(Controller, 'show')).listen(loopback);
      await get(app.server, '/');
      await disposal();
      expect(events).to.deep.equal(['shown', ...Array(10).fill('hook'), 'disposed']);
    });

    it("answers with a factory's own error under plain handlers and hooks too", async () => {
      const builder = new ContainerBuilder();
      builder
        .registerFactory([], () => {
          throw Object.assign(new Error('Sign in first.'), { status: 401 });
        })
        .as('session');
      await app.register(tenonPlugin, { container: builder.build() });
      const useSession = (request: { raw: object }) => scopeOf(request).resolve('session');
      app.get('/sync', useSession).get('/async', async (request) => useSession(request));
      app.get('/hook', { preHandler: async (request) => useSession(request) }, () => 'let in');
      for (const path of ['/sync', '/async', '/hook']) {
        const answer = await app.inject(path);
        expect([answer.statusCode, answer.json().message], path).to.deep.equal([401, 'Sign in first.']);
      }
    });

    it("lists no tenant's key in its own 500 for a selector's unknown key", async () => {
      const builder = new ContainerBuilder();
      builder.registerScopeValue('tenant');
      for (const key of ['acme', 'zenith']) builder.registerInstance({ show: () => 'ok' }).keyed('shop', key);
      builder.registerSelector('shop', ['tenant'], (tenant) => tenant);
      await app.register(tenonPlugin, {
        container: builder.build(),
        setup: (scope, { headers }) => scope.provide('tenant', headers.tenant),
      });
      app.get('/handle', handle('shop', 'show')).get('/plain', (request) => scopeOf(request).resolve('shop'));
      for (const url of ['/handle', '/plain']) {
        expect((await app.inject({ url, headers: { tenant: 'acme' } })).statusCode).to.equal(200);
        // A near miss, so that a suggestion would show too.
        const { statusCode, body } = await app.inject({ url, headers: { tenant: 'acne' } });
        expect(statusCode).to.equal(500);
        expect(body)
          .to.include('shop')
          .and.not.match(/acme|zenith/);
      }
    });

    const bodies: Record<string, (chunks: AsyncIterable<Uint8Array>) => unknown> = {
      'a Node stream that an onSend hook pipes on': (chunks) => Readable.from(chunks),
      'a web stream': (chunks) => ReadableStream.from(chunks),
      'a Response': (chunks) => new Response(ReadableStream.from(chunks)),
    };
    for (const [kind, bodyOf] of Object.entries(bodies)) {
      it(`disposes the scope after a generator's clean-up when the client goes, in ${kind}`, async () => {
        async function cleanUp() {
          await someTurns();
          events.push(outcomeOf(() => currentScope()!.resolve(Controller) && 'cleaned') as string);
        }
        await app.register(tenonPlugin, { container, setup: (scope) => scope.resolve(Controller) });
        app.addHook('onSend', async (_request, _reply, payload) =>
          payload instanceof Readable ? pipeline(payload, new PassThrough(), () => {}) : payload,
        );
        await app.get('/', async () => bodyOf(rows(cleanUp))).listen(loopback);
        const [response] = await once(open(app.server, '/').end(), 'response');
        await once(response, 'data');
        response.destroy();
        await until(() => events.length === 2);
        expect(events).to.deep.equal(['cleaned', 'disposed']);
      });
    }

    it('sends all of a web stream, and the status and headers of a Response', async () => {
      const letters = () => ReadableStream.from(['a', 'b'].map((letter) => Buffer.from(letter)));
      await app.register(tenonPlugin, { container });
      app.get('/stream', async () => letters());
      app.get('/response', async () => new Response(letters(), { status: 201, headers: { made: 'yes' } }));
      expect((await app.inject('/stream')).body).to.equal('ab');
      const { statusCode, headers, body } = await app.inject('/response');
      expect([statusCode, headers.made, body]).to.deep.equal([201, 'yes', 'ab']);
    });

    it("leaves a hook's method the default value of a third parameter", async () => {
      class Guard {
        async check(_request: unknown, _reply: unknown, role = 'reader') {
          events.push(role);
        }
      }
      const builder = new ContainerBuilder();
      builder.register(Guard);
      await app.register(tenonPlugin, { container: builder.build() });
      await app.get('/', { preHandler: handle(Guard, 'check') as never }, () => 'ok').inject('/');
      expect(events).to.deep.equal(['reader']);
    });

    it('runs no route after setup has replied, while an onSend hook holds the reply back', async () => {
      app.register(tenonPlugin, { container, setup: (_scope, _request, reply) => void reply.code(401).send('no') });
      app.addHook('onSend', someTurns);
      await app.get('/', handle(Controller, 'show')).listen(loopback);
      expect(await get(app.server, '/')).to.deep.equal({ status: 401, body: 'no' });
      expect(events).to.deep.equal([]);
    });

    it('disposes the scope after a hijacked reply', async () => {
      await app.register(tenonPlugin, { container }).get('/', handle(Controller, 'hijack')).listen(loopback);
      expect((await get(app.server, '/')).body).to.equal('raw');
      await disposal();
      expect(events).to.deep.equal(['shown', 'disposed']);
    });

    it('disposes the scope after app.inject()', async () => {
      app.register(tenonPlugin, { container }).get('/', handle(Controller, 'show'));
      expect((await app.inject('/')).json()).to.deep.equal({ ok: true });
      await disposal();
      expect(events).to.deep.equal(['shown', 'disposed']);
    });

    it('gives each HTTP/2 stream a scope, which a cancelled method keeps', async () => {
      app = Fastify({ http2: true }) as never;
      app.register(tenonPlugin, { container });
      await app.get('/', handle(Controller, 'show')).get('/linger', handle(Controller, 'linger')).listen(loopback);
      const session = connect(`http://127.0.0.1:${(app.server.address() as AddressInfo).port}`);
      expect(await text(session.request({ ':path': '/' }))).to.equal('{"ok":true}');
      await disposal();
      const cancelled = session.request({ ':path': '/linger' });
      await until(() => events.includes('started'));
      cancelled.close();
      await until(() => events.length === 5);
      session.close();
      expect(events).to.deep.equal(['shown', 'disposed', 'started', 'finished', 'disposed']);
    });

    it("gives a disposal error to the request's logger", async () => {
      const lines: string[] = [];
      app = Fastify({ logger: { level: 'error', stream: { write: (line) => lines.push(line) } } });
      app.register(tenonPlugin, { container, setup: (scope) => scope.resolve('faulty') });
      await app.get('/', handle(Controller, 'show')).listen(loopback);
      await get(app.server, '/');
      await until(() => lines.length);
      const { reqId, err } = JSON.parse(lines[0]!);
      expect(reqId).to.equal('req-1');
      expect(err.message).to.include('cannot close');
    });

    it('refuses wrong options at start-up', async () => {
      const errorOf = (options: object) =>
        Fastify()
          .register(tenonPlugin, options as never)
          .ready()
          .then(String, (error: Error) => error.message);
      expect(await errorOf({})).to.include('builder.build()');
      expect(await errorOf({ container, setup: {} })).to.include('setup is not a function');
    });
  });
});
