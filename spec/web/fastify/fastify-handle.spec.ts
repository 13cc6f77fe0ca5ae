import { once } from 'node:events';
import { connect } from 'node:http2';
import type { AddressInfo } from 'node:net';
import websocket, { type WebSocket } from '@fastify/websocket';
import { expect } from 'chai';
import Fastify, { type FastifyInstance, type FastifyReply, type FastifyRequest } from 'fastify';
import { ContainerBuilder, type Container } from 'tenon-di';
import { currentScope } from 'tenon-di/ambient';
import { handle, scopeOf, tenonPlugin } from 'tenon-di/fastify';
import Client from 'ws';
import { get, someTurns, until } from '../support/client.js';

describe("Fastify's handle", () => {
  const loopback = { host: '127.0.0.1', port: 0 };
  let app: FastifyInstance;
  let container: Container;
  let events: string[];

  class Controller {
    show() {
      events.push('shown');
      return { ok: true };
    }
    check() {
      events.push('checked');
    }
    async checkSlowly() {
      await someTurns();
      events.push('checked');
    }
    checkWithDone(request: FastifyRequest, _reply: FastifyReply, done: (error?: Error) => void) {
      void someTurns().then(() => {
        events.push('checked');
        done(request.headers.refuse ? new Error('refused') : undefined);
      });
    }
    refuse(_request: FastifyRequest, reply: FastifyReply) {
      reply.code(401).send('no');
    }
    async refuseSlowly(request: FastifyRequest, reply: FastifyReply) {
      await someTurns();
      this.refuse(request, reply);
    }
    shout(_request: FastifyRequest, _reply: FastifyReply, payload: string) {
      return payload.toUpperCase();
    }
    report(error: Error, _request: FastifyRequest, reply: FastifyReply) {
      reply.code(418).send(error.message);
    }
    fail() {
      throw new Error('broken');
    }
    echo(socket: WebSocket, request: FastifyRequest) {
      const isInScope = () => currentScope() === scopeOf(request) && currentScope()!.resolve(Controller) === this;
      socket.on('message', (message: Buffer) => socket.send(`${message} ${isInScope()}`));
      socket.on('close', () => events.push(`closed ${isInScope()}`));
    }
    subscribe(_request: FastifyRequest, reply: FastifyReply) {
      reply.hijack();
      reply.raw.writeHead(200, { 'Content-Type': 'text/event-stream' });
    }
    dispose() {
      events.push('disposed');
    }
  }

  const disposal = () => until(() => events.includes('disposed'));
  const show = handle(Controller, 'show');

  beforeEach(async () => {
    const builder = new ContainerBuilder();
    builder.register(Controller).scoped();
    builder
      .registerAsyncFactory([], () => Promise.reject(Object.assign(new Error('Sign in.'), { status: 401 })))
      .as('guarded');
    [app, container, events] = [Fastify(), builder.build(), []];
    await app.register(tenonPlugin, { container });
    await app.register(websocket);
  });
  afterEach(() => app.close());

  it("answers with the status of a factory's error, and names no service", async () => {
    const response = await app.get('/', handle('guarded', 'show')).inject('/');
    expect(response.json()).to.deep.equal({ statusCode: 401, error: 'Unauthorized', message: 'Sign in.' });
  });

  describe('as a hook', () => {
    const hooks = [
      'onRequest',
      'preParsing',
      'preValidation',
      'preHandler',
      'preSerialization',
      'onSend',
      'onResponse',
    ];
    for (const hook of hooks) {
      for (const method of ['check', 'checkSlowly'] as const) {
        it(`lets the request go on after ${method}() in ${hook}`, async () => {
          await app.get('/', { [hook]: handle(Controller, method) }, show).listen(loopback);
          expect((await app.inject('/')).json()).to.deep.equal({ ok: true });
          await disposal();
          const steps =
            hooks.indexOf(hook) <= hooks.indexOf('preHandler') ? ['checked', 'shown'] : ['shown', 'checked'];
          expect(events).to.deep.equal([...steps, 'disposed']);
        });
      }
    }

    it('keeps the scope from one onResponse hook to the next', async () => {
      const check = handle(Controller, 'checkSlowly');
      await app.get('/', { onResponse: [check, check] }, show).listen(loopback);
      await get(app.server, '/').then(disposal);
      expect(events).to.deep.equal(['shown', 'checked', 'checked', 'disposed']);
    });

    it('waits for a method that takes done, and passes its error on', async () => {
      app.get('/', { preHandler: handle(Controller, 'checkWithDone') }, show);
      expect((await app.inject({ url: '/', headers: { refuse: 'yes' } })).json().message).to.equal('refused');
      await app.inject('/');
      expect(events.filter((event) => event !== 'disposed')).to.deep.equal(['checked', 'checked', 'shown']);
    });

    for (const method of ['refuse', 'refuseSlowly'] as const) {
      it(`runs no route after ${method}() has replied, while an onSend hook holds the reply back`, async () => {
        app.get('/', { preHandler: handle(Controller, method), onSend: someTurns }, show);
        expect((await app.inject('/')).statusCode).to.equal(401);
        await container.dispose();
        expect(events).to.deep.equal(['disposed']);
      });
    }

    it('gets the payload, and may replace it', async () => {
      app.get('/', { onSend: handle(Controller, 'shout') as never }, show);
      expect((await app.inject('/')).body).to.equal('{"OK":TRUE}');
    });
  });

  describe('as an error handler', () => {
    it('gets the error', async () => {
      app.setErrorHandler(handle(Controller, 'report')).get('/', handle(Controller, 'fail'));
      expect(await app.inject('/')).to.include({ statusCode: 418, body: 'broken' });
    });

    it('passes on an error that came before the request had a scope', async () => {
      app = Fastify().register(tenonPlugin, { container: () => Promise.reject(new Error('No such tenant.')) }) as never;
      app.setErrorHandler(handle(Controller, 'report')).get('/', show);
      expect((await app.inject('/')).json().message).to.equal('No such tenant.');
    });
  });

  describe('on a WebSocket route', () => {
    const connections: Record<string, (address: string) => Promise<WebSocket>> = {
      'a real connection': async (address) => {
        const socket = new Client(address);
        await once(socket, 'open');
        return socket;
      },
      'app.injectWS()': () => app.injectWS('/'),
    };
    for (const [kind, connectTo] of Object.entries(connections)) {
      it(`keeps the scope open and current until the socket closes, on ${kind}`, async () => {
        const socket = await connectTo(
          await app.get('/', { websocket: true }, handle(Controller, 'echo')).listen(loopback),
        );
        await someTurns();
        socket.send('hello');
        expect(String(await once(socket, 'message'))).to.include('hello true');
        expect(events).to.deep.equal([]);
        socket.terminate();
        await disposal();
        expect(events).to.deep.equal(['closed true', 'disposed']);
      });

      it(`closes the socket, and disposes the scope, if the method fails, on ${kind}`, async () => {
        await connectTo(await app.get('/', { websocket: true }, handle(Controller, 'fail')).listen(loopback));
        await until(() => app.websocketServer.clients.size === 0).then(someTurns);
        expect(events).to.deep.equal(['disposed']);
      });

      it(`disposes the scope of a plain handler when the socket closes, on ${kind}`, async () => {
        app.get('/', { websocket: true }, (_, request) => void scopeOf(request).resolve(Controller));
        const socket = await connectTo(await app.listen(loopback));
        await someTurns();
        expect(events).to.deep.equal([]);
        socket.terminate();
        await disposal();
      });
    }
  });

  it('ends the scope of an HTTP/2 HEAD request to a hijacked event stream', async () => {
    app = Fastify({ http2: true }) as never;
    await app.register(tenonPlugin, { container }).get('/', handle(Controller, 'subscribe')).listen(loopback);
    const session = connect(`http://127.0.0.1:${(app.server.address() as AddressInfo).port}`);
    await once(session.request({ ':path': '/', ':method': 'HEAD' }).resume(), 'close');
    await container.dispose();
    session.close();
    expect(events).to.deep.equal(['disposed']);
  });
});
